// The straight-line encoder. It writes from the last field to the first: runtime/protocol/put.ts says why.

import { END_GROUP, I32, LEN, VARINT } from "../../runtime/protocol/types.js";
import type { FieldModel, MessageModel } from "../model/index.js";
import { factsOf, tagBytes } from "../model/scalars.js";
import { flatten, type Lines, type Printer } from "./printer.js";
import {
  ifAnyPresent,
  internals,
  isIncomplete,
  isPresent,
  localFor,
  presenceGroups,
  presenceWords,
  wordOf,
} from "./state.js";

export function encoder(p: Printer, message: MessageModel): Lines {
  const incomplete = isIncomplete("this", message);
  const groups = presenceGroups([...message.fields].sort((a, b) => b.number - a.number));
  const fields = flatten(
    groups.map((group) =>
      ifAnyPresent(
        localFor(wordOf(group[0]!)),
        group,
        group.map((field) => writeField(p, field)),
      ),
    ),
  );
  return [
    `$encode(bytes: Uint8Array, view: ${p.type("$DataView")}, pos: number, floor: number, depth: number): number {`,
    `if (depth < 0${incomplete ? ` || ${incomplete}` : ""}) return -1;`,
    fields.some((line) => line.startsWith("value = ")) && "let value: number;",
    presenceWords(message).map((word) => `const ${localFor(word)} = this.${word};`),
    "if (this.$unknown !== undefined) pos = this.$unknown.$encode(bytes, view, pos, floor);",
    fields,
    "return pos;",
    "}",
  ];
}

function writeField(p: Printer, field: FieldModel): Lines {
  const property = `this.${field.name}`;
  const { holder, wire } = factsOf(field);
  if (field.shape !== "singular") {
    const list = internals(p, "this", field);
    if (holder !== "message")
      return `if (${property}.length > 0) pos = ${list}.$encode(bytes, view, pos, floor, depth);`;
    return [`for (let i = ${list}.length - 1; i >= 0; i--) {`, writeChild(p, field, `${list}.$items[i]!`), "}"];
  }
  if (holder === "message") return [`if (${isPresent("this", field)}) {`, writeChild(p, field, property), "}"];
  const isNumber = holder === "integer" || holder === "real";
  const load = isNumber && `value = ${property};`;
  const write =
    wire === LEN
      ? [`pos = ${property}.$encode(bytes, view, pos, floor);`, writeTag(field, LEN)]
      : writeScalar(p, field, property);
  if (field.presence === "always") return [load, write];
  if (field.presence !== "implicit")
    return [`if (${isPresent("this", field, localFor(wordOf(field)))}) {`, load, write, "}"];
  return [load, `if (${differsFromZero(field, property)}) {`, write, "}"];
}

function differsFromZero(field: FieldModel, property: string): string {
  switch (factsOf(field).holder) {
    case "integer":
      return "value !== 0";
    case "real":
      return "value !== 0 || 1 / value < 0";
    case "bool":
      return property;
    case "wide":
      return `${property}.lo !== 0 || ${property}.hi !== 0`;
    default:
      return `${property}.$length > 0`;
  }
}

/** Takes room for a tag and `room` bytes after it, and writes the tag. It also catches an earlier failure. */
function writeTag(field: FieldModel, wire: number, room: number = 0): Lines {
  const bytes = tagBytes(field.number, wire);
  return [`if ((pos -= ${bytes.length + room}) < floor) return -1;`, storeBytes(bytes)];
}

function storeBytes(bytes: readonly number[]): Lines {
  return bytes.map((byte, i) => `bytes[pos${i === 0 ? "" : ` + ${i}`}] = ${byte};`);
}

/** Writes `value` and its tag. One- and two-byte varints are written inline, and the rest by `slow`. */
function writeVarint(field: FieldModel, wire: number, slow: string, fits: (bits: number) => string = isBelow): Lines {
  const bytes = tagBytes(field.number, wire);
  const after = bytes.length;
  return [
    `if (${fits(7)}) {`,
    `if ((pos -= ${after + 1}) < floor) return -1;`,
    `bytes[pos + ${after}] = value;`,
    `} else if (${fits(14)}) {`,
    `if ((pos -= ${after + 2}) < floor) return -1;`,
    `bytes[pos + ${after}] = (value & 127) | 128;`,
    `bytes[pos + ${after + 1}] = value >> 7;`,
    `} else if ((pos = ${slow} - ${after}) < floor) {`,
    "return -1;",
    "}",
    storeBytes(bytes),
  ];
}

/** For a value that is never negative. Interpreters compare faster than they shift. */
function isBelow(bits: number): string {
  return `value < ${2 ** bits}`;
}

function hasOnlyBits(bits: number): string {
  return `value >>> ${bits} === 0`;
}

function writeChild(p: Printer, field: FieldModel, child: string): Lines {
  const encode = `pos = ${child}.$encode(bytes, view, pos, floor, depth - 1);`;
  const { wire } = factsOf(field);
  if (wire !== LEN) return [writeTag(field, END_GROUP), encode, writeTag(field, wire)];
  return [
    "value = pos;",
    encode,
    "value -= pos;",
    writeVarint(field, LEN, `${p.value("$putUint32")}(bytes, pos, floor, value)`),
  ];
}

function writeScalar(p: Printer, field: FieldModel, property: string): Lines {
  const { wire, holder, signed, zigzag, bits } = factsOf(field);
  const after = `pos + ${tagBytes(field.number, wire).length}`;
  if (holder === "bool")
    return [
      writeTag(field, wire, 1),
      `bytes[${after}] = ${field.presence === "implicit" ? 1 : `${property} ? 1 : 0`};`,
    ];
  if (holder === "real") return [writeTag(field, wire, bits / 8), `view.setFloat${bits}(${after}, value, true);`];
  if (wire === I32) return [writeTag(field, wire, 4), `view.setInt32(${after}, value, true);`];
  if (wire !== VARINT) {
    return [
      writeTag(field, wire, 8),
      `view.setInt32(${after}, ${property}.lo, true);`,
      `view.setInt32(${after} + 4, ${property}.hi, true);`,
    ];
  }
  const put = (name: string, ...halves: string[]): string =>
    `${p.value(name)}(bytes, pos, floor, ${halves.join(", ")})`;
  if (holder === "wide") {
    const halves = [`${property}.lo | 0`, `${property}.hi | 0`];
    if (zigzag) return [`pos = ${put("$putSint64", ...halves)};`, writeTag(field, wire)];
    const fits = (bits: number): string => `${isBelow(bits)} && ${property}.hi === 0`;
    return [`value = ${property}.lo;`, writeVarint(field, wire, put("$putUint64", "value | 0", halves[1]!), fits)];
  }
  if (zigzag) {
    return ["value = (value << 1) ^ (value >> 31);", writeVarint(field, wire, put("$putUint32", "value"), hasOnlyBits)];
  }
  if (signed) return writeVarint(field, wire, put("$putUint64", "value", "value >> 31"), hasOnlyBits);
  return writeVarint(field, wire, put("$putUint32", "value | 0"));
}
