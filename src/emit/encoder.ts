// The straight-line encoder. It writes from the last field to the first, so that a child's length is known when its
// prefix is written. A failure is a negative position, which every later step passes on.

import { END_GROUP, I32, LEN, VARINT } from "../../runtime/protocol/types.js";
import type { FieldModel, MessageModel } from "../model/index.js";
import { factsOf, tagBytes } from "../model/scalars.js";
import { guard } from "./guard.js";
import { flatten, type Lines, type Printer } from "./printer.js";
import {
  differsFromZero,
  ifAnyPresent,
  inOrderOfNumber,
  isIncomplete,
  isPresent,
  localFor,
  presenceGroups,
  presenceWords,
  wordOf,
} from "./state.js";

export function encoder(p: Printer, message: MessageModel): Lines {
  const incomplete = isIncomplete(message);
  const groups = presenceGroups(inOrderOfNumber(message).reverse());
  const fields = flatten(
    groups.map((group) =>
      ifAnyPresent(
        localFor(wordOf(group[0]!)),
        group,
        group.map((field) => writeField(p, field)),
      ),
    ),
  );
  const locals = ["m = this", ...presenceWords(message).map((word) => `${localFor(word)} = m.${word}`)];
  if (fields.some((line) => /^(if \(\()?value = /.test(line))) locals.push("value: number");
  return [
    "$encode(bytes, view, pos, floor, depth) {",
    `let ${locals.join(", ")};`,
    `if (depth < 0${incomplete ? ` || ${incomplete}` : ""}) return -1;`,
    guard(p, message),
    "if (m.$unknown !== undefined) pos = m.$unknown.$encode(bytes, view, pos, floor);",
    fields,
    "return pos;",
    "},",
  ];
}

function writeField(p: Printer, field: FieldModel): Lines {
  const property = `m.${field.name}`;
  const { holder, wire } = factsOf(field);
  if (field.shape !== "singular") {
    if (holder !== "message")
      return `if (${property}.length > 0) pos = ${property}.$encode(bytes, view, pos, floor, depth);`;
    // A map's `$items` is a getter, so it is read once.
    const [start, item] =
      field.shape === "map" ? [`entries = ${property}.$items, `, "entries[i]!"] : ["", `${property}.$items[i]!`];
    return [`for (let ${start}i = ${property}.length - 1; i >= 0; i--) {`, writeChild(p, field, item), "}"];
  }
  if (holder === "message") return [`if (${isPresent("m", field)}) {`, writeChild(p, field, property), "}"];
  const write =
    wire === LEN ? writeTagBefore(field, LEN, `${property}.$encode(bytes, view, pos, floor)`) : writeScalar(p, field);
  if (field.presence === "implicit") return [`if (${differsFromZero(field, "value")}) {`, write, "}"];
  const load = (holder === "integer" || holder === "real") && `value = ${property};`;
  if (field.presence === "always") return [load, write];
  return [`if (${isPresent("m", field, localFor(wordOf(field)))}) {`, load, write, "}"];
}

/** Takes room for a tag and `room` bytes after it, and writes the tag. */
function writeTag(field: FieldModel, wire: number, room: number = 0): Lines {
  const bytes = tagBytes(field.number, wire);
  return [`if ((pos -= ${bytes.length + room}) < floor) return -1;`, storeBytes(bytes)];
}

/** Writes a tag before what a call writes. */
function writeTagBefore(field: FieldModel, wire: number, call: string): Lines {
  const bytes = tagBytes(field.number, wire);
  return [`if ((pos = ${call} - ${bytes.length}) < floor) return -1;`, storeBytes(bytes)];
}

function storeBytes(bytes: readonly number[]): string {
  return bytes.map((byte, i) => `bytes[pos${i === 0 ? "" : ` + ${i}`}] = ${byte};`).join(" ");
}

/** Writes `value` and its tag. Varints of one and two bytes are written in place, and the rest by the call `slow`. */
function writeVarint(field: FieldModel, wire: number, slow: string, fits: (bits: number) => string = isBelow): Lines {
  const after = tagBytes(field.number, wire).length;
  const twoBytes = `bytes[pos + ${after}] = (value & 127) | 128; bytes[pos + ${after + 1}] = value >> 7;`;
  const [longer, tag] = flatten(writeTagBefore(field, wire, slow));
  return [
    `if (${fits(7)} && (pos -= ${after + 1}) >= floor) bytes[pos + ${after}] = value;`,
    `else if (${fits(14)} && (pos -= ${after + 2}) >= floor) { ${twoBytes} }`,
    `else ${longer}`,
    tag,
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
  const encode = `${child}.$encode(bytes, view, pos, floor, depth - 1)`;
  const { wire } = factsOf(field);
  if (wire !== LEN) return [writeTag(field, END_GROUP), writeTagBefore(field, wire, encode)];
  return [
    `value = pos - (pos = ${encode});`,
    writeVarint(field, LEN, `${p.value("$putUint32")}(bytes, pos, floor, value)`),
  ];
}

function writeScalar(p: Printer, field: FieldModel): Lines {
  const { wire, holder, signed, zigzag, bits } = factsOf(field);
  const property = `m.${field.name}`;
  const after = tagBytes(field.number, wire).length;
  if (holder === "bool") {
    const byte = field.presence === "implicit" ? 1 : `${property} ? 1 : 0`;
    return [writeTag(field, wire, 1), `bytes[pos + ${after}] = ${byte};`];
  }
  if (holder === "real") return [writeTag(field, wire, bits / 8), `view.setFloat${bits}(pos + ${after}, value, true);`];
  if (wire === I32) return [writeTag(field, wire, 4), `view.setInt32(pos + ${after}, value, true);`];
  if (wire !== VARINT) {
    return [
      writeTag(field, wire, 8),
      `view.setInt32(pos + ${after}, ${property}.lo, true);`,
      `view.setInt32(pos + ${after + 4}, ${property}.hi, true);`,
    ];
  }
  const put = (name: string, ...halves: string[]): string =>
    `${p.value(name)}(bytes, pos, floor, ${halves.join(", ")})`;
  if (holder === "wide") {
    const halves = [`${property}.lo | 0`, `${property}.hi | 0`];
    if (zigzag) return writeTagBefore(field, wire, put("$putSint64", ...halves));
    const fits = (bits: number): string => `${isBelow(bits)} && ${property}.hi === 0`;
    return [`value = ${property}.lo;`, writeVarint(field, wire, put("$putUint64", "value | 0", halves[1]!), fits)];
  }
  if (zigzag) {
    return ["value = (value << 1) ^ (value >> 31);", writeVarint(field, wire, put("$putUint32", "value"), hasOnlyBits)];
  }
  if (signed) return writeVarint(field, wire, put("$putUint64", "value", "value >> 31"), hasOnlyBits);
  return writeVarint(field, wire, put("$putUint32", "value | 0"));
}
