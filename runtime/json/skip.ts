import { DEPTH_LIMIT, OK } from "../status.js";
import { CLOSE_ARRAY, CLOSE_OBJECT, COMMA, OPEN_ARRAY, OPEN_OBJECT, QUOTE, type Scanner } from "./scanner.js";

/** Where the value of "@type" lies, by where its object starts. */
export type TypePositions = Record<number, number | undefined>;

const IN_ARRAY = -1;

/**
 * Passes over one value, checking its syntax, and returns 0 or a failure. `levels` is how deep it may nest.
 *
 * Given `types`, it stops at the outermost object's "@type", and returns where the value of that lies. It notes those of
 * the inner objects on the way, so that no text is searched twice, however deeply `Any` nests.
 */
export function skipValue(scanner: Scanner, levels: number, types: TypePositions | undefined): number {
  const open: number[] = [];
  for (;;) {
    const code = scanner.$peek();
    let isFirst = code === OPEN_OBJECT || code === OPEN_ARRAY;
    let status = isFirst ? OK : skipScalar(scanner);
    if (status !== OK) return status;
    if (isFirst) {
      if (open.length >= levels) return scanner.$fail(DEPTH_LIMIT, "nested too deeply");
      open.push(code === OPEN_OBJECT ? scanner.$pos : IN_ARRAY);
      scanner.$pos++;
    }
    while (open.length > 0 && scanner.$take(open[open.length - 1] === IN_ARRAY ? CLOSE_ARRAY : CLOSE_OBJECT)) {
      open.pop();
      isFirst = false;
    }
    if (open.length === 0) return OK;
    const objectAt = open[open.length - 1]!;
    if (!isFirst && !scanner.$take(COMMA))
      return scanner.$expected(objectAt === IN_ARRAY ? '"," or "]"' : '"," or "}"');
    if (objectAt === IN_ARRAY) continue;
    status = scanner.$takeString("a key in double quotes", Infinity);
    const isType = status === OK && types && scanner.$byteLength === 5 && scanner.$stringValue() === "@type";
    status ||= scanner.$takeColon();
    if (status !== OK) return status;
    if (isType && open.length === 1) return scanner.$pos;
    if (isType && !isFirst) types[objectAt] ??= scanner.$pos;
  }
}

function skipScalar(scanner: Scanner): number {
  if (scanner.$peek() === QUOTE) return scanner.$takeString("a string", Infinity);
  const isWord = scanner.$takeWord("true") || scanner.$takeWord("false") || scanner.$takeWord("null");
  return isWord || scanner.$takeNumber() !== undefined ? OK : scanner.$expected("a value");
}
