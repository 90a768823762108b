// The straight-line decoder. It bets that fields arrive in order of number: after each one it tests for those that
// follow. Other tags go round the loop again, or to a switch. It reports no errors and undoes nothing, since the
// runtime's dry run over the input (plan.ts) finds out what went wrong.

import { I32, I64, LEN, START_GROUP, VARINT } from "../../runtime/protocol/types.js";
import type { FieldModel, MessageModel } from "../model/index.js";
import { closedValuesOf, factsOf, rangeOf, refusesWider } from "../model/scalars.js";
import type { Lines, Printer } from "./printer.js";
import { beginDecoding, endDecoding, markDecoded } from "./reset.js";
import { isIncomplete, isUndeclared } from "./state.js";
import { valueType } from "./types.js";

/** Interpreters try a switch's cases one by one, so a longer one than this is split by comparing the tag. */
const LONGEST_SWITCH = 7;

/** One form in which a field can stand on the wire. */
interface Case {
  readonly tag: number;
  readonly field: FieldModel;
}

export function decoder(p: Printer, message: MessageModel): Lines {
  const cases = message.fields.flatMap(casesOf).sort((a, b) => a.tag - b.tag);
  const predicted = cases.filter(isPredicted);
  const others = cases.filter((each) => !isPredicted(each));
  const incomplete = isIncomplete(message);
  const switches = !others.every(isUnpacked);
  const turn = [
    cases.length > 0 &&
      readTag(
        p,
        message.fields.some(({ number }) => number > 15),
      ),
    predicted.length > 0 && [
      "const first = pos;",
      predicted.map((each, index) => predict(p, each, index === predicted.length - 1)),
      "if (pos !== first) continue;",
    ],
    switches ? [readAnyValue(p, others.some(usesHigh)), dispatch(p, others)] : others.map(takeUnpacked),
  ];
  const reads = (wire: number): boolean => predicted.some(({ tag }) => (tag & 7) === wire);
  const locals = [
    ...(switches || reads(VARINT) || reads(LEN) ? ["value"] : []),
    ...([...predicted, ...(switches ? others : [])].some(usesHigh) ? ["high"] : []),
  ];
  return [
    "$decode(bytes, pos, end, depth, fresh) {",
    "if (depth < 0) return -1;",
    `const m = this, ${cases.length > 0 ? "ctx = m.$ctx, " : ""}last = end - 1;`,
    beginDecoding(p, message),
    "while (pos < last) {",
    cases.length === 0
      ? "const start = pos;"
      : `let start = pos, tag = bytes[pos]!${locals.map((local) => `, ${local}: number`).join("")};`,
    turn,
    `if ((pos = ${unknown(p, "start")}) < 0) break;`,
    "}",
    endDecoding(p, message),
    // What is left is a tag without a value: the end of a group, or an error.
    incomplete
      ? [
          `if (pos < end) return pos < 0 ? pos : ${unknown(p, "pos")};`,
          `if (${incomplete}) ctx.$suspect = true;`,
          "return 0;",
        ]
      : `return pos >= end ? 0 : pos < 0 ? pos : ${unknown(p, "pos")};`,
    "},",
  ];
}

function unknown(p: Printer, start: string): string {
  return `${p.value("$decodeUnknown")}(m, bytes, ${start}, end, depth)`;
}

/** Reads the rest of a long tag into `tag`, and leaves `pos` at its last byte. */
function readTag(p: Printer, hasLongTags: boolean): Lines {
  const beyondTwoBytes = " && ((tag += (bytes[++pos]! - 1) * 128) > 0x3fff || pos === last)";
  return [
    `if (tag > 127${hasLongTags ? beyondTwoBytes : ""}) {`,
    `pos = ${p.value("$longTag")}(ctx, bytes, start, end);`,
    "tag = ctx.$lo;",
    "}",
  ];
}

/**
 * Leaves a varint or a length in `value`. Two bytes are read in place, as interpreters pay dearly for a call.
 * `afterwards` deals with the negative position by which `finishVarint` reports a failure, or more than 31 bits.
 */
function readVarint(p: Printer, afterwards: Lines, onlyIf: string = ""): Lines {
  return [
    `if ((value = bytes[(pos += 2) - 1]!) > 127 && ${onlyIf}(value += (pos < end ? bytes[pos++]! - 1 : 127) * 128) > 0x3fff) {`,
    `value = ${p.value("$finishVarint")}(ctx, bytes, pos, end, value);`,
    afterwards,
    "}",
  ];
}

/** What follows a tag that is known. A value of a fixed width is left to the field's own code. */
function readValue(p: Printer, each: Case): Lines {
  const wire = each.tag & 7;
  if (wire === LEN) return readVarint(p, "if ((pos = ctx.$at) < 0) return -1;");
  if (wire !== VARINT) return [];
  const orFail = "if ((pos = ctx.$at) < 0 && (pos = ~pos) === 0) return -1;";
  return usesHigh(each) ? ["high = 0;", readVarint(p, [TAKE_HIGH, orFail])] : readVarint(p, orFail);
}

const TAKE_HIGH = "if (ctx.$at < 0) high = ctx.$hi;";

/** What follows any tag: a varint or a length if the tag says so, and otherwise one byte. */
function readAnyValue(p: Printer, needsHigh: boolean): Lines {
  const orFail = "if ((pos = ctx.$at) < 0 && ((pos = ~pos) === 0 || (tag & 2) !== 0)) return -1;";
  return [needsHigh && "high = 0;", readVarint(p, [needsHigh && TAKE_HIGH, orFail], "(tag & 5) === 0 && ")];
}

function usesHigh({ field, tag }: Case): boolean {
  const { holder } = factsOf(field);
  return (tag & 7) === VARINT && (holder === "wide" || holder === "bool" || refusesWider(field));
}

/** A test for each field would cost more than it saves in a oneof, among the many with long tags, or in a rare form. */
function isPredicted({ field, tag }: Case): boolean {
  const usual = field.packed ? LEN : factsOf(field).wire;
  return field.number < 16 && !field.oneof && (field.shape === "map" || ((tag & 7) === usual && usual !== START_GROUP));
}

/** One element of a packed list, as only old writers send it. */
function isUnpacked({ field, tag }: Case): boolean {
  return field.packed && (tag & 7) !== LEN;
}

/** Has the list read an unpacked element. A message whose other tags are all predicted then needs no switch. */
function takeUnpacked({ field, tag }: Case): Lines {
  const read = `if ((pos = m.${field.name}.$takeScalar(bytes, pos + 1, end, false)) < 0) return -1;`;
  return `if (tag === ${tag}) { ${read} continue; }`;
}

/** Reads a field if it comes next, and then the tag after it. */
function predict(p: Printer, each: Case, isLast: boolean): Lines {
  const { tag, field } = each;
  const undeclared = undeclaredTest(each);
  const repeats = field.shape !== "singular" && !field.packed;
  const body = take(p, each, 1);
  return [
    `${repeats ? "while" : "if"} (tag === ${tag}) { // ${field.name}`,
    undeclared && "if (pos !== first) start = pos;",
    readValue(p, each),
    undeclared
      ? [`if (${undeclared}) {`, `if ((pos = ${unknown(p, "start")}) < 0) return -1;`, "} else {", body, "}"]
      : body,
    repeats
      ? "tag = pos < last ? bytes[pos]! : 0;"
      : isLast
        ? "continue;"
        : "if (pos < last) tag = bytes[pos]!; else break;",
    "}",
  ];
}

/** The test that a closed enum does not declare the value, which makes it an unknown field. */
function undeclaredTest({ field, tag }: Case): string | undefined {
  const closed = (tag & 7) === VARINT ? closedValuesOf(field) : undefined;
  return closed && isUndeclared("value", closed);
}

/** A case that has read its occurrence goes on with the loop. What falls out of the switch is an unknown field. */
function dispatch(p: Printer, cases: readonly Case[]): Lines {
  if (cases.length > LONGEST_SWITCH) {
    const half = Math.ceil(cases.length / 2);
    const [low, high] = [cases.slice(0, half), cases.slice(half)];
    return [`if (tag < ${high[0]!.tag}) {`, dispatch(p, low), "} else {", dispatch(p, high), "}"];
  }
  const caseOf = (each: Case): Lines => {
    const undeclared = undeclaredTest(each);
    const label = `case ${each.tag}: { // ${each.field.name}`;
    return [label, undeclared && `if (${undeclared}) break;`, take(p, each, -1), "continue;", "}"];
  };
  return ["switch (tag) {", cases.map(caseOf), "}"];
}

function casesOf(field: FieldModel): Case[] {
  const { wire, holder } = factsOf(field);
  const canBePacked = field.shape === "list" && wire !== LEN && holder !== "message";
  return (canBePacked ? [wire, LEN] : [wire]).map((type) => ({ tag: (field.number << 3) | type, field }));
}

/**
 * Stores an occurrence. Its varint or length is in `value`. Without one, the value starts `ahead` bytes after `pos`.
 */
function take(p: Printer, { field, tag }: Case, ahead: number): Lines {
  const { wire, holder } = factsOf(field);
  const nested = (call: string): string => `if (value > end - pos || (pos = m.${field.name}.${call}) < 0) return -1;`;
  if (field.shape === "map") return nested("$takeEntry(bytes, pos, pos + value, depth, false)");
  if (holder === "message") return child(p, field);
  if (wire === LEN) return text(field);
  if ((tag & 7) === LEN) return nested("$takePacked(bytes, pos, pos + value, false)");
  if (wire === VARINT) return [checkVarint(field), storeScalar(p, field, "value", "high")];
  const room = `if ((pos += ${(wire === I32 ? 4 : 8) + ahead}) > end) return -1;`;
  return [room, storeScalar(p, field, wordBefore(wire === I64 ? 4 : 0), wordBefore(0))];
}

/** The four bytes that end `back` bytes before `pos`. Duktape takes ten times as long for a shift as for a product. */
function wordBefore(back: number): string {
  const [a, b, c, d] = [4, 3, 2, 1].map((offset) => `bytes[pos - ${back + offset}]!`);
  return `${a} + ${b} * 256 + ${c} * 65536 + (${d} << 24)`;
}

/** Declares `item`, the list's next element. */
function nextItem(field: FieldModel): string {
  const next = "list.length < list.$items.length ? list.$items[list.length++] : list.$append()";
  return `const list = m.${field.name}, item = ${next};`;
}

function child(p: Printer, field: FieldModel): Lines {
  const isGroup = factsOf(field).wire === START_GROUP;
  const isList = field.shape === "list";
  const rest = `depth - 1, ${isList ? "true" : `m.${field.name} === undefined`}`;
  return [
    !isGroup && "if (value > end - pos) return -1;",
    isList
      ? nextItem(field)
      : `const item = m.$_${field.name} ?? ${p.value("$spawn")}<${valueType(p, field)}>(m, ${field.number});`,
    isGroup
      ? `if (item === undefined || (pos = ${p.value("$decodeGroup")}(item, tag, bytes, pos - 1, end, ${rest})) < 0) return -1;`
      : `if (item === undefined || item.$decode(bytes, pos, (pos += value), ${rest}) !== 0) return -1;`,
    !isList && [markDecoded(field), `m.${field.name} = item;`],
  ];
}

function text(field: FieldModel): Lines {
  const fails = (cell: string): string => `(pos = ${cell}.$decode(bytes, pos, value, end)) < 0`;
  if (field.shape === "singular") return [markDecoded(field), `if (${fails(`m.${field.name}`)}) return -1;`];
  return [
    "if (value > end - pos) return -1;",
    nextItem(field),
    `if (item === undefined || ${fails("item")}) return -1;`,
  ];
}

/** Undoes zigzag in `value` and `high`, and checks their range. */
function checkVarint(field: FieldModel): Lines {
  if (closedValuesOf(field)) return [];
  const { zigzag, holder, signed } = factsOf(field);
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

/** `low` and `high` are expressions for the value's bits, as signed halves. */
function storeScalar(p: Printer, field: FieldModel, low: string, high: string): Lines {
  const { holder, signed, bits } = factsOf(field);
  const property = `m.${field.name}`;
  const unsigned = (half: string): string => `${half.includes(" ") ? `(${half})` : half} >>> 0`;
  if (field.shape === "list") {
    const halves = [holder === "bool" ? `${low} | ${high}` : low, bits === 64 ? high : "0"];
    return `if (${property}.$appendHalves(${halves.join(", ")}) !== 0) return -1;`;
  }
  const assign = (value: string): Lines => [markDecoded(field), `${property} = ${value};`];
  if (holder === "bool") return assign(`${low} !== 0 || ${high} !== 0`);
  if (field.type.kind === "enum") return assign(`${low} as ${valueType(p, field)}`);
  if (holder === "integer") return assign(signed ? low : unsigned(low));
  if (holder === "real") {
    const real = `ctx.${bits === 64 ? "$double" : "$float"}[0]!`;
    return [`ctx.$low[0] = ${low};`, bits === 64 && `ctx.$high[0] = ${high};`, assign(real)];
  }
  return [
    markDecoded(field),
    `${property}.lo = ${unsigned(low)};`,
    `${property}.hi = ${signed ? high : unsigned(high)};`,
  ];
}
