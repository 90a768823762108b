// A struct's layout in the form that generated code gives to the runtime: see runtime/struct/layout.ts.

import { createHash } from "node:crypto";
import { stemOf } from "../../runtime/message/facts.js";
import {
  BASE,
  BOUND,
  CHECKED,
  COUNT,
  DEPTH,
  ENCODED_SIZE,
  EXTRAS,
  FILLS_ZEROS,
  FIRST_CHAR,
  HAS_FIXED_BYTES,
  HAS_FIXED_COUNT,
  HAS_TWO_WORDS,
  IS_BOOL,
  IS_CHILD,
  IS_CLOSED,
  IS_ENUM,
  IS_EXPLICIT,
  IS_IN_ENTRY,
  IS_MAP,
  IS_NARROW,
  IS_PACKED,
  IS_REAL,
  IS_REPEATED,
  IS_REQUIRED,
  IS_SIGNED,
  IS_TEXT,
  IS_UNCHECKED,
  IS_ZIGZAG,
  KIND,
  MARK_AT,
  MARKS,
  NUMBER,
  OFFSET,
  SIZE,
} from "../../runtime/struct/layout.js";
import { childOf } from "./fields.js";
import { closedValuesOf, factsOf, rangeOf } from "./scalars.js";
import type { FieldModel, MessageModel, OneofModel } from "./types.js";
import { maxCountOf } from "./wire-size.js";

export interface StructTable {
  readonly table: string;
  readonly names: string;
  /** What follows those two in the layout, up to the extras: children, and the values of closed enums. */
  readonly referents: readonly (MessageModel | readonly number[])[];
  /** By index among the names, the stems that are not the usual ones. */
  readonly stems: ReadonlyMap<number, string>;
}

/** The index in a layout of its first referent. */
const FIRST_REFERENT = 2;

/** `hasOtherExtras` says that the layout will end in extras even if it has no stems. */
export function structTableOf(message: MessageModel, hasOtherExtras: boolean): StructTable {
  const { layout, worstCase, oneofs, checked } = message;
  if (!layout || !worstCase.bounded) throw new Error(`${message.name} has no layout`);
  const referents: (MessageModel | readonly number[])[] = [];
  const refer = (referent: MessageModel | readonly number[]): number =>
    FIRST_REFERENT + (referents.includes(referent) ? referents.indexOf(referent) : referents.push(referent) - 1);

  const rows = layout.slots.map(({ field, offset, markAt }, i) => {
    const referent = childOf(field) ?? closedValuesOf(field);
    const row: number[] = [];
    row[KIND] = kindOf(field);
    row[OFFSET] = offset;
    row[NUMBER] = field.number - (layout.slots[i - 1]?.field.number ?? 0) - 1;
    row[BOUND] = referent ? refer(referent) : ((field.bounds.maxBytes ?? field.bounds.intBits)?.value ?? 0);
    row[MARK_AT] = markAt;
    row[COUNT] = field.shape === "singular" ? 0 : maxCountOf(field)!;
    return row;
  });

  const members = [...layout.slots.map(({ field }) => field), ...oneofs];
  const usualStem = (member: FieldModel | OneofModel): string =>
    stemOf(member.name).slice(0, "members" in member ? -"Case".length : undefined);
  const stems = new Map(
    members.flatMap((member, i) => (member.stem === usualStem(member) ? [] : [[i, member.stem] as const])),
  );

  const header: number[] = [];
  header[SIZE] = layout.words;
  header[MARKS] = layout.marks;
  header[ENCODED_SIZE] = worstCase.encodedSize;
  header[DEPTH] = layout.depth;
  header[CHECKED] = checked ? 1 : 0;
  header[EXTRAS] = hasOtherExtras || stems.size > 0 ? FIRST_REFERENT + referents.length : 0;
  return {
    table: [header, ...rows].map(rowText).join(""),
    names: members.map(({ name }) => name).join(" "),
    referents,
    stems,
  };
}

/** A short digest of all that the layout of a struct takes for granted about one that lies inside it. */
export function stampOf(message: MessageModel): string {
  const { layout, worstCase, checked } = message;
  const facts = [
    layout!.words,
    layout!.depth,
    worstCase.bounded && worstCase.encodedSize,
    checked,
    featuresOf(message),
  ];
  return createHash("sha256").update(facts.join()).digest("hex").slice(0, 6);
}

/** The parts of the runtime that a struct, or one inside it, needs: see runtime/struct/features.ts. */
export function featuresOf(message: MessageModel): string[] {
  const inside = new Set([message]);
  for (const { fields } of inside) for (const field of fields) inside.add(childOf(field) ?? message);
  const fields = [...inside].flatMap((each) => each.fields);
  const needs: Record<string, (field: FieldModel) => unknown> = {
    $childHandle: childOf,
    $textHandle: (field) => factsOf(field).holder === "string",
    $bytesHandle: (field) => factsOf(field).holder === "bytes",
    $wideHandle: (field) => factsOf(field).holder === "wide",
    $listHandle: (field) => field.shape === "list",
    $mapHandle: (field) => field.shape === "map",
    $entries: (field) => field.shape === "map",
    $ranges: (field) => kindOf(field) & (IS_NARROW | IS_CLOSED),
    $oneofs: (field) => field.oneof,
  };
  return Object.keys(needs).filter((name) => fields.some(needs[name]!));
}

function kindOf(field: FieldModel): number {
  const { wire, holder, zigzag, bits } = factsOf(field);
  const { type, bounds, shape } = field;
  const flags: [number, unknown][] = [
    [IS_EXPLICIT, field.presence !== "implicit"],
    [IS_SIGNED, holder === "integer" || holder === "wide" ? rangeOf(field)[0] < 0n : false],
    [IS_CHILD, holder === "message"],
    [IS_TEXT, holder === "string"],
    [IS_BOOL, holder === "bool"],
    [IS_REAL, holder === "real"],
    [IS_ENUM, type.kind === "enum"],
    [IS_NARROW, bounds.intBits && !closedValuesOf(field)],
    [IS_REPEATED, shape !== "singular"],
    [IS_PACKED, field.packed],
    [IS_ZIGZAG, zigzag],
    [HAS_TWO_WORDS, bits === 64],
    [IS_MAP, shape === "map"],
    [IS_CLOSED, type.kind === "enum" && type.closed],
    [IS_REQUIRED, field.required],
    [IS_UNCHECKED, holder === "string" && type.kind === "scalar" && !type.verifyUtf8],
    [HAS_FIXED_BYTES, holder === "bytes" && bounds.fixedBytes],
    [FILLS_ZEROS, holder === "bytes" && bounds.fixedBytes === "orEmpty"],
    [IS_IN_ENTRY, field.presence === "always"],
    [HAS_FIXED_COUNT, shape === "list" && bounds.fixedCount],
  ];
  return flags.reduce((kind, [flag, isSet]) => (isSet ? kind | flag : kind), wire);
}

function rowText(row: readonly number[]): string {
  const columns = row.slice(0, Math.max(1, row.findLastIndex((value) => value !== 0) + 1));
  const codes = columns.flatMap((value, i) => {
    const digits = [...value.toString(BASE)].map((digit) => parseInt(digit, BASE));
    return digits.map((digit, j) => digit + (j < digits.length - 1 ? 0 : i < columns.length - 1 ? BASE : 2 * BASE));
  });
  return codes.map((code) => String.fromCharCode(FIRST_CHAR + code)).join("");
}
