// The straight-line decoder. It bets that fields arrive in order of number: after each one it tests for those that
// follow. Other tags go round the loop again, or to a switch. It reports no errors and undoes nothing:
// runtime/tree/codec/plan.ts explains why it need not.

import { I32, I64, LEN, START_GROUP, VARINT } from "../../runtime/protocol/types.js";
import type { FieldModel, MessageModel } from "../model/index.js";
import { closedValuesOf, factsOf, rangeOf, refusesWider } from "../model/scalars.js";
import { open } from "./accessors.js";
import type { Lines, Printer } from "./printer.js";
import { beginDecoding, endDecoding, markDecoded } from "./reset.js";
import { internals, isIncomplete, isUndeclared } from "./state.js";
import { valueType } from "./types.js";

/** Interpreters try a switch's cases one by one, so a longer one than this is split by comparing the tag. */
const LONGEST_SWITCH = 7;

interface Case {
  readonly tag: number;
  readonly field: FieldModel;
  /** Starts with the varint or length after the tag, or else the next byte, in `value`. */
  readonly body: Lines;
}

export function decoder(p: Printer, message: MessageModel): Lines {
  const cases = message.fields.flatMap((field) => casesOf(p, field)).sort((a, b) => a.tag - b.tag);
  const predicted = cases.filter(isPredicted);
  const others = cases.filter((each) => !isPredicted(each));
  const incomplete = isIncomplete("m", message);
  return [
    `$decode(bytes: ${p.type("$Input")}, pos: number, end: number, depth: number, fresh: boolean): number {`,
    "if (depth < 0) return -1;",
    open(p, message),
    beginDecoding(p, message),
    "for (const last = end - 1; pos < last; ) {",
    "const start = pos;",
    cases.length > 0 && readTag(p),
    predicted.length > 0 && [
      "const first = pos;",
      predicted.map((each, index) => predict(p, each, index === predicted.length - 1)),
      "if (pos !== first) continue;",
    ],
    others.length > 0 && [readValue(p, undefined, others.some(usesHigh)), dispatch(others)],
    `pos = ${unknown(p, "start")};`,
    "if (pos < 0) break;",
    "}",
    endDecoding(p, message),
    // What is left is a tag without a value: the end of a group, or an error.
    `if (pos < end) return pos < 0 ? pos : ${unknown(p, "pos")};`,
    incomplete && `if (${incomplete}) m.$ctx.$suspect = true;`,
    "return 0;",
    "}",
  ];
}

function unknown(p: Printer, start: string): string {
  return `${p.value("$decodeUnknown")}(this, bytes, ${start}, end, depth)`;
}

/** Leaves the tag in `tag`, and `pos` at its last byte. */
function readTag(p: Printer): Lines {
  return [
    "let tag = bytes[pos]!;",
    "let value: number;",
    "if (tag > 127) {",
    "tag += (bytes[++pos]! - 1) * 128;",
    "if (tag > 0x3fff) {",
    `pos = ${p.value("$readTag")}(m.$ctx, bytes, start, end) - 1;`,
    "tag = m.$ctx.$lo;",
    "}",
    ["if (pos < 0 || pos === last) {", "pos = start;", "break;", "}"],
    "}",
  ];
}

/** Leaves a varint or a length in `value` and `high`, or else the next byte. Without `wire`, it asks the tag. */
function readValue(p: Printer, wire: number | undefined, needsHigh: boolean): Lines {
  const isBad = wire === undefined ? "pos === 0 || (tag & 2) !== 0" : "pos === 0";
  const beyond31Bits =
    wire === LEN
      ? "if (pos < 0) return -1;"
      : needsHigh || wire === undefined
        ? ["if (pos < 0) {", "pos = ~pos;", `if (${isBad}) return -1;`, needsHigh && "high = m.$ctx.$hi;", "}"]
        : "if (pos < 0 && (pos = ~pos) === 0) return -1;";
  return [
    needsHigh && "let high = 0;",
    "value = bytes[pos + 1]!;",
    "pos += 2;",
    (wire === undefined || wire === VARINT || wire === LEN) && [
      `if (value > 127${wire === undefined ? " && (tag & 5) === 0" : ""}) {`,
      "value += (pos < end ? bytes[pos++]! - 1 : 127) * 128;",
      "if (value > 0x3fff) {",
      `value = ${p.value("$finishVarint")}(m.$ctx, bytes, pos, end, value);`,
      "pos = m.$ctx.$at;",
      beyond31Bits,
      "}",
      "}",
    ],
  ];
}

function usesHigh({ field, tag }: Case): boolean {
  const { holder, wire } = factsOf(field);
  return (tag & 7) !== LEN && (holder === "wide" || holder === "bool" || refusesWider(field) || wire === I64);
}

/** A test for each field would cost more than it saves in a oneof, among the many with long tags, or in a rare form. */
function isPredicted({ field, tag }: Case): boolean {
  const usual = field.packed ? LEN : factsOf(field).wire;
  return field.number < 16 && !field.oneof && (field.shape === "map" || ((tag & 7) === usual && usual !== START_GROUP));
}

function repeats({ field }: Case): boolean {
  return field.shape !== "singular" && !field.packed;
}

/** Reads a field if it comes next, and then the tag after it. */
function predict(p: Printer, each: Case, isLast: boolean): Lines {
  const { tag, field, body } = each;
  const undeclared = undeclaredTest(each);
  const next = repeats(each)
    ? "tag = pos < last ? bytes[pos]! : 0;"
    : isLast
      ? "continue;"
      : ["if (pos >= last) break;", "tag = bytes[pos]!;"];
  return [
    `${repeats(each) ? "while" : "if"} (tag === ${tag}) { // ${field.name}`,
    undeclared && "const from = pos === first ? start : pos;",
    readValue(p, tag & 7, usesHigh(each)),
    undeclared
      ? [`if (${undeclared}) {`, `pos = ${unknown(p, "from")};`, "if (pos < 0) return -1;", "} else {", body, "}"]
      : body,
    next,
    "}",
  ];
}

/** The test that a closed enum does not declare the value, which makes it an unknown field. */
function undeclaredTest({ field, tag }: Case): string | undefined {
  const closed = (tag & 7) === VARINT ? closedValuesOf(field) : undefined;
  return closed && isUndeclared(closed);
}

/** A case that has read its occurrence goes on with the loop. What falls out of the switch is an unknown field. */
function dispatch(cases: readonly Case[]): Lines {
  if (cases.length > LONGEST_SWITCH) {
    const half = Math.ceil(cases.length / 2);
    return [
      `if (tag < ${cases[half]!.tag}) {`,
      dispatch(cases.slice(0, half)),
      "} else {",
      dispatch(cases.slice(half)),
      "}",
    ];
  }
  const caseOf = (each: Case): Lines => {
    const undeclared = undeclaredTest(each);
    const label = `case ${each.tag}: { // ${each.field.name}`;
    return [label, undeclared && `if (${undeclared}) break;`, each.body, "continue;", "}"];
  };
  return ["switch (tag) {", cases.map(caseOf), "}"];
}

function casesOf(p: Printer, field: FieldModel): Case[] {
  const { wire, holder } = factsOf(field);
  const at = (type: number, body: Lines): Case => ({ tag: (field.number << 3) | type, field, body });
  const nested = (call: string): Lines => [
    "if (value > end - pos) return -1;",
    `pos = ${internals(p, "m", field)}.${call};`,
    "if (pos < 0) return -1;",
  ];
  if (field.shape === "map") return [at(LEN, nested("$takeEntry(bytes, pos, pos + value, depth, false)"))];
  if (holder === "message") return [at(wire, child(p, field))];
  if (wire === LEN) return [at(LEN, text(p, field))];
  const single = at(wire, [readScalar(field), storeScalar(p, field)]);
  return field.shape === "list" ? [single, at(LEN, nested("$takePacked(bytes, pos, pos + value, false)"))] : [single];
}

/** Declares `item`, the list's next element. */
function nextItem(p: Printer, field: FieldModel): Lines {
  return [
    `const list = ${internals(p, "m", field).slice(1, -1)};`,
    "const item = list.length < list.$items.length ? list.$items[list.length++] : list.$append();",
  ];
}

function child(p: Printer, field: FieldModel): Lines {
  const isGroup = factsOf(field).wire === START_GROUP;
  const isList = field.shape === "list";
  const fresh = isList ? "true" : `m.${field.name} === undefined`;
  return [
    !isGroup && "if (value > end - pos) return -1;",
    isList
      ? nextItem(p, field)
      : `const item = m.$_${field.name} ?? ${p.value("$spawn")}<${valueType(p, field)}>(this, ${field.number});`,
    isGroup
      ? [
          `pos = item === undefined ? -1 : ${p.value("$decodeGroup")}(item, tag, bytes, pos - 1, end, depth - 1, ${fresh});`,
          "if (pos < 0) return -1;",
        ]
      : [
          `if (item === undefined || item.$decode(bytes, pos, pos + value, depth - 1, ${fresh}) !== 0) return -1;`,
          "pos += value;",
        ],
    !isList && [markDecoded(field), `m.${field.name} = item;`],
  ];
}

function text(p: Printer, field: FieldModel): Lines {
  if (field.shape === "singular") {
    return [markDecoded(field), `pos = m.${field.name}.$decode(bytes, pos, value, end);`, "if (pos < 0) return -1;"];
  }
  return [
    "if (value > end - pos) return -1;",
    nextItem(p, field),
    "pos = item === undefined ? -1 : item.$decode(bytes, pos, value, end);",
    "if (pos < 0) return -1;",
  ];
}

/** Leaves the value's bits in `value` and `high`, with zigzag undone and the range checked. */
function readScalar(field: FieldModel): Lines {
  const { wire, zigzag, holder, signed } = factsOf(field);
  if (wire !== VARINT) {
    // Duktape takes ten times as long for a shift as for a product.
    const upper = (back: number): string =>
      `bytes[pos - ${back + 3}]! * 256 + bytes[pos - ${back + 2}]! * 65536 + (bytes[pos - ${back + 1}]! << 24)`;
    return [
      `if ((pos += ${wire === I32 ? 3 : 7}) > end) return -1;`,
      `value += ${upper(wire === I32 ? 0 : 4)};`,
      wire === I64 && `high = bytes[pos - 4]! + ${upper(0)};`,
    ];
  }
  if (closedValuesOf(field)) return [];
  const [min, max] = rangeOf(field);
  const outside = [signed ? `value < ${min} || value > ${max}` : `value >>> 0 > ${max}`];
  if (holder === "wide") outside.push(`high !== ${signed ? "value >> 31" : 0}`);
  if (refusesWider(field)) outside[0] = `high !== ${signed && !zigzag ? "value >> 31" : 0}`;
  return [
    zigzag && holder !== "wide" && "value = (value >>> 1) ^ -(value & 1);",
    zigzag &&
      holder === "wide" && [
        "const sign = -(value & 1);",
        "value = ((value >>> 1) | (high << 31)) ^ sign;",
        "high = (high >>> 1) ^ sign;",
      ],
    field.bounds.intBits && `if (${outside.join(" || ")}) return -1;`,
  ];
}

function storeScalar(p: Printer, field: FieldModel): Lines {
  const { holder, signed, bits } = factsOf(field);
  if (field.shape === "list") {
    const halves = [holder === "bool" ? "value | high" : "value", bits === 64 ? "high" : "0"];
    return `if (${internals(p, "m", field)}.$appendHalves(${halves.join(", ")}) !== 0) return -1;`;
  }
  const assign = (value: string): Lines => [markDecoded(field), `m.${field.name} = ${value};`];
  if (holder === "bool") return assign("value !== 0 || high !== 0");
  if (holder === "integer")
    return assign(field.type.kind === "enum" ? `value as ${valueType(p, field)}` : signed ? "value" : "value >>> 0");
  if (holder === "real") {
    return [
      "const ctx = m.$ctx;",
      "ctx.$low[0] = value;",
      bits === 64 && "ctx.$high[0] = high;",
      assign(`ctx.${bits === 64 ? "$double" : "$float"}[0]!`),
    ];
  }
  return [
    markDecoded(field),
    `const wide = ${internals(p, "m", field).slice(1, -1)};`,
    "wide.lo = value >>> 0;",
    `wide.hi = ${signed ? "high" : "high >>> 0"};`,
  ];
}
