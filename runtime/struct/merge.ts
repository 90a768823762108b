// A merge is rehearsed in the scratch room, and then the part of the input that proved good is decoded for real.

import { Memory } from "../host/host.js";
import { reportWrite } from "../memory/error.js";
import type { Input } from "../protocol/bytes.js";
import { DEPTH_LIMIT, INVALID_ARGUMENT, OK, type Status } from "../status.js";
import { empty, occupy, scratchOffset } from "./block.js";
import { check, isChecked } from "./check.js";
import { locate, memoryOf, wordsOf } from "./handle.js";
import {
  COLUMNS,
  FIRST_ROW,
  IS_CHILD,
  IS_MAP,
  IS_REPEATED,
  KIND,
  MAP_INDEX_WORDS,
  MARKS,
  OFFSET,
  SIZE,
} from "./layout.js";
import type { StructMessage } from "./message.js";
import { decodeAt, validateAt } from "./parse.js";
import { childShape, type Shape } from "./shape.js";
import { copyWords, isMarked, unmarkAll, valueAt, valueCount } from "./words.js";

/** Merges occurrence by occurrence. */
export function mergeOrCut(message: StructMessage, at: number, input: Input, start: number, end: number): Status {
  const offset = scratchOffset(message);
  mirror(memoryOf(message), message.$shape, at, offset);
  const status = decodeAt(message, at + offset, input, start, end);
  decodeAt(message, at, input, start, status === OK ? end : message.$ctx.$stoppedAt);
  return status || validateAt(message, at, end);
}

export function mergeOrRefuse(message: StructMessage, at: number, input: Input, start: number, end: number): Status {
  const memory = memoryOf(message);
  const shape = message.$shape;
  const offset = scratchOffset(message);
  // The check at the end looks into the elements that were there before.
  if (isChecked(shape)) copyWords(memory, at + offset, memory, at, shape.$rows[SIZE]!);
  else mirror(memory, shape, at, offset);
  return (
    decodeAt(message, at + offset, input, start, end) ||
    validateAt(message, at + offset, end) ||
    decodeAt(message, at, input, start, end)
  );
}

/** Replaces all that a message holds with the input, or changes nothing. */
export function replaceOrRefuse(message: StructMessage, input: Input, start: number, end: number): Status {
  message.$ctx.error.$begin(message.$shape);
  const at = occupy(message);
  if (at < 0) return at as Status;
  const scratch = at + scratchOffset(message);
  unmarkAll(wordsOf(message), message.$shape, scratch);
  const status = decodeAt(message, scratch, input, start, end);
  if (status !== OK) return status;
  empty(message);
  return decodeAt(message, at, input, start, end);
}

/** Copies into the scratch room all that can decide whether input fits: marks, counts and maps, but no other values. */
function mirror(memory: Memory, shape: Shape, at: number, offset: number): void {
  const rows = shape.$rows;
  copyWords(memory, at + offset, memory, at, rows[MARKS]!);
  for (let row = FIRST_ROW; row < rows.length; row += COLUMNS) {
    if (!isMarked(memory.$words, rows, at, row)) continue;
    const kind = rows[row + KIND]!;
    const from = at + rows[row + OFFSET]!;
    if (kind & IS_MAP) {
      const end = valueAt(shape, at, row, valueCount(memory.$words, rows, at, row));
      copyWords(memory, from - MAP_INDEX_WORDS + offset, memory, from - MAP_INDEX_WORDS, end - from + MAP_INDEX_WORDS);
    } else if (kind & IS_REPEATED) {
      memory.$words[from + offset] = memory.$words[from]!;
    } else if (kind & IS_CHILD) {
      mirror(memory, childShape(shape, row), from, offset);
    }
  }
}

/** Runs the writes of a merge from `source`. They use the scratch room, so a copy outside the block undoes a failure. */
export function mergeOrRestore(target: StructMessage, source: StructMessage, write: () => Status): Status {
  const { $ctx: ctx, $shape: shape } = target;
  const at = occupy(target);
  const from = locate(source);
  if (at < 0 || from === INVALID_ARGUMENT) return reportWrite(ctx, undefined, (at < 0 ? at : from) as Status);
  const memory = memoryOf(target);
  const size = shape.$rows[SIZE]!;
  const saved = new Memory(size * 4 + 8);
  copyWords(saved, 0, memory, at, size);
  // Each write checks its own value, but none of them sees how deep the result is.
  const isTooDeep = check(ctx, memoryOf(source).$words, shape, from, ctx.maxDepth, true) === DEPTH_LIMIT;
  const status = isTooDeep ? reportWrite(ctx, undefined, DEPTH_LIMIT) : write();
  if (status !== OK) copyWords(memory, at, saved, 0, size);
  return status;
}
