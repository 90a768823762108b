import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { is64Bit, type Reading, typeName, typesWithin } from "./library.js";

/**
 * Two functions are printed for each type, and both visit every field. `read` is timed and only adds values up.
 * `digest` is the checksum: it also weighs each value by its place, and takes in every character.
 */
type Walk = "read" | "digest" | "digestPlain";

/** A digest is a sum of small integers, so it is exact whatever the order of a map's entries. */
const DIGEST_HELPERS = `
function mix(place, value) {
  return ((Math.floor(Math.abs(value) * 1048576 % 16777213) + (value < 0 ? 7 : 1) + value % 8191 * 2 >>> 0) * (place % 65521 + 1)) % 16777213;
}
function digestText(text) {
  let sum = 0;
  for (let i = 0; i < text.length; i++) sum = (sum * 31 + text.charCodeAt(i)) % 16777213;
  return sum;
}`;

type TypeOf = (type: DescMessage) => string;

/** Prints `read<Type>` and `digest<Type>` for the roots and every type that they reach. */
export function printReaders(roots: DescMessage[], reading: Reading, typeOf?: TypeOf): string {
  return [
    DIGEST_HELPERS,
    printWalks("read", roots, reading, typeOf),
    printWalks("digest", roots, reading, typeOf),
  ].join("\n");
}

/** One walk. A program that prints `digestPlain` this way has the helpers from `printReaders`. */
export function printWalks(walk: Walk, roots: DescMessage[], reading: Reading, typeOf?: TypeOf): string {
  const printWalk = (type: DescMessage): string[] => [
    `function ${walk}${typeName(type)}(m${typeOf ? `: ${typeOf(type)}` : ""}) {`,
    "  let sum = 0, text;",
    ...type.fields.map((field) => {
      const statement = printField(walk, field, reading);
      return field.oneof ? `  if (${reading.isActive("m", field)}) { ${statement} }` : `  ${statement}`;
    }),
    "  return sum;",
    "}",
  ];
  return typesWithin(roots).flatMap(printWalk).join("\n");
}

function printField(walk: Walk, field: DescField, reading: Reading): string {
  const access = reading.field("m", field);
  const within = (loop: string): string =>
    `{ const all = ${access}; ${reading.guard ? `if (${reading.guard("all")}) ` : ""}${loop} }`;

  /** A statement that adds a value of the field's type to the sum. */
  function add(value: string, place: string): string {
    if (field.scalar === ScalarType.STRING) return addText(reading.string(value), place);
    if (field.scalar === ScalarType.BYTES) return addBytes(value, place);
    if (field.message) return addNumber(`${walk}${typeName(field.message)}(${value})`, place);
    if (field.scalar === ScalarType.BOOL) return addNumber(`(${value} ? 1 : 0)`, place);
    return addNumber(is64Bit(field.scalar) ? reading.int64(value) : value, place);
  }
  function addNumber(value: string, place: string): string {
    return walk === "read" ? `sum += ${value};` : `sum += mix(${place}, ${value});`;
  }
  function addBytes(value: string, place: string): string {
    const first = `if (data.length > 0) sum += data.length + ${reading.element("data", "0")};`;
    const all = `for (let j = 0; j < data.length; j++) ${addNumber(reading.element("data", "j"), `${place} + 41 * j`)}`;
    return `{ const data = ${value}; ${walk === "read" ? first : all} }`;
  }
  function addText(value: string, place: string): string {
    if (walk !== "read") return addNumber(`digestText(${value})`, place);
    // Taking a character makes an engine join a string that was built in pieces, as any real use would.
    return `text = ${value}; if (text !== "") sum += text.length + text.charCodeAt(0);`;
  }

  switch (field.fieldKind) {
    case "message":
      return `{ const child = ${access}; if (child) ${add("child", `${field.number}`)} }`;
    case "list": {
      const body = add(reading.element("all", "i"), `${field.number} + 37 * i`);
      return within(`for (let i = 0, n = all.length; i < n; i++) { ${body} }`);
    }
    case "map": {
      const { loop, key, value } = reading.entries("all");
      const textKey = field.mapKey === ScalarType.STRING;
      const place = textKey ? `digestText(${reading.string(key)})` : `+${key}`;
      const addKey = textKey ? addText(reading.string(key), "0") : addNumber(place, "0");
      return within(`${loop} { ${addKey} ${add(value, place)} }`);
    }
    default:
      return add(access, `${field.number}`);
  }
}
