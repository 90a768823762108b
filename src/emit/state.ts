// How straight-line code reads and changes a field's presence and default. `m` is the expression for the message.

import { LEN } from "../../runtime/protocol/types.js";
import { BITS_PER_WORD } from "../../runtime/tree/table.js";
import type { FieldModel, MessageModel } from "../model/index.js";
import { factsOf } from "../model/scalars.js";
import { type Lines, numeral, type Printer } from "./printer.js";

export function wordOf(field: FieldModel): string {
  return `$${Math.floor(field.bit / BITS_PER_WORD)}`;
}

export function maskOf(field: FieldModel): number {
  return 1 << (field.bit % BITS_PER_WORD);
}

export function maskOfAll(fields: readonly FieldModel[]): number {
  return fields.reduce((bits, field) => bits | maskOf(field), 0);
}

export function inOrderOfNumber(message: MessageModel): FieldModel[] {
  return message.fields.toSorted((a, b) => a.number - b.number);
}

export function presenceWords(message: MessageModel): string[] {
  return [...new Set(message.fields.filter((field) => field.presence === "bit").map(wordOf))];
}

/** The name of a local that stands for a word of presence bits. */
export function localFor(word: string, name: string = "present"): string {
  return name + word.slice(1);
}

/** The test for a field that has presence. `bits` is where its word of presence bits is read from. */
export function isPresent(m: string, field: FieldModel, bits: string = `${m}.${wordOf(field)}`): string {
  if (field.type.kind === "message") return `${m}.${field.name} !== undefined`;
  return field.oneof ? `${m}.${field.oneof.name} === "${field.name}"` : `(${bits} & ${maskOf(field)}) !== 0`;
}

/** The test that a singular field without presence is set. Given a `local`, it also leaves a number there. */
export function differsFromZero(field: FieldModel, local?: string): string {
  const property = `m.${field.name}`;
  const number = local ? `(${local} = ${property})` : property;
  switch (factsOf(field).holder) {
    case "integer":
      return `${number} !== 0`;
    case "real":
      return `${number} !== 0 || 1 / ${local ?? property} < 0`;
    case "bool":
      return property;
    case "wide":
      return `${property}.lo !== 0 || ${property}.hi !== 0`;
    default:
      return `${property}.$length > 0`;
  }
}

/** For an encoder: the test that a field is absent; undefined unless a bit or a oneof's case says so. */
export function isAbsent(field: FieldModel): string | undefined {
  if (field.oneof) return `m.${field.oneof.name} !== "${field.name}"`;
  return field.presence === "bit" ? `(${localFor(wordOf(field))} & ${maskOf(field)}) === 0` : undefined;
}

/** A bet that a message with many optional fields has few of them set, and those near each other. */
const GROUP_SIZE = 5;

/** Cuts fields into runs whose presence bits lie in one word. A field without a bit is a run of its own. */
export function presenceGroups(fields: readonly FieldModel[]): FieldModel[][] {
  const groups: FieldModel[][] = [];
  for (const field of fields) {
    const group = groups.at(-1);
    const joins = (other: FieldModel): boolean => other.presence === "bit" && wordOf(other) === wordOf(field);
    if (group && group.length < GROUP_SIZE && field.presence === "bit" && group.every(joins)) group.push(field);
    else groups.push([field]);
  }
  return groups;
}

/** Puts `body` behind one test of a group's presence bits, where the group is large enough for that to pay. */
export function ifAnyPresent(bits: string, group: readonly FieldModel[], body: Lines): Lines {
  if (group.length < 3 || group.some((field) => field.required)) return body;
  return [`if ((${bits} & ${maskOfAll(group)}) !== 0) {`, body, "}"];
}

export function markPresent(m: string, field: FieldModel): Lines {
  const { oneof, name } = field;
  if (!oneof) return field.presence === "bit" && `${m}.${wordOf(field)} |= ${maskOf(field)};`;
  return [
    `if (${m}.${oneof.name} !== undefined && ${m}.${oneof.name} !== "${name}") ${m}.clear${oneof.stem}();`,
    `${m}.${oneof.name} = "${name}";`,
  ];
}

/** The literal for a value that the message holds directly; undefined for one that an object holds. */
export function initialLiteral(p: Printer, field: FieldModel): string | undefined {
  if (field.shape !== "singular") return undefined;
  const { holder } = factsOf(field);
  if (holder === "message") return "undefined";
  if (holder === "bool") return String(field.initial ?? false);
  if (holder !== "integer" && holder !== "real") return undefined;
  const literal = numeral((field.initial as number | undefined) ?? 0);
  const declared =
    field.type.kind !== "enum" || field.type.enum.values.some(({ number }) => String(number) === literal);
  return declared || field.type.kind !== "enum" ? literal : `${literal} as ${p.reference(field.type.enum, true)}`;
}

/** Statements that put fields of `m` back to their defaults. Presence is left as it is. */
export function resetValues(p: Printer, fields: readonly FieldModel[]): string[] {
  const statements: string[] = [];
  const targets = new Map<string, string[]>();
  const assign = (target: string, value: string): void => {
    targets.set(value, [...(targets.get(value) ?? []), target]);
  };
  for (const field of fields) {
    const property = `m.${field.name}`;
    const literal = initialLiteral(p, field);
    if (literal !== undefined) assign(property, literal);
    else if (field.shape !== "singular") assign(`${property}.length`, "0");
    else if (factsOf(field).wire !== LEN) {
      const initial = (field.initial as bigint | undefined) ?? 0n;
      assign(`${property}.lo`, String(BigInt.asUintN(32, initial)));
      assign(`${property}.hi`, String(initial >> 32n));
    } else if (field.initial) statements.push(`${property}.$reset();`);
    else assign(`${property}.$length`, "0");
  }
  for (const [value, all] of targets) {
    for (let i = 0; i < all.length; i += LONGEST_CHAIN)
      statements.push(`${all.slice(i, i + LONGEST_CHAIN).join(" = ")} = ${value};`);
  }
  return statements;
}

/** How many properties one statement sets to the same value. More would make a long line. */
const LONGEST_CHAIN = 5;

/** The test that the message itself lacks a required field or has a short fixed list; undefined if it never can. */
export function isIncomplete(message: MessageModel): string | undefined {
  const tests = presenceWords(message).flatMap((word) => {
    const required = message.fields.filter(
      (field) => field.required && field.presence === "bit" && wordOf(field) === word,
    );
    const mask = maskOfAll(required);
    return mask === 0 ? [] : [`(m.${word} & ${mask}) !== ${mask}`];
  });
  for (const { name, required, presence, bounds } of message.fields) {
    if (required && presence === "child") tests.push(`m.${name} === undefined`);
    if (bounds.fixedCount) tests.push(`m.${name}.length % ${bounds.maxCount!.value} > 0`);
  }
  return tests.length > 0 ? tests.join(" || ") : undefined;
}

/** The test that a value is none of a closed enum's values, which are in rising order. */
export function isUndeclared(value: string, values: readonly number[]): string {
  const runs: [number, number][] = [];
  for (const each of values) {
    const run = runs.at(-1);
    if (run && run[1] === each - 1) run[1] = each;
    else runs.push([each, each]);
  }
  const gaps = runs.slice(1).map(([first], i) => `(${value} > ${runs[i]![1]} && ${value} < ${first})`);
  return [`${value} < ${values[0]}`, ...gaps, `${value} > ${values.at(-1)}`].join(" || ");
}
