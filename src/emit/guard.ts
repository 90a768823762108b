// Fields are read-only to TypeScript, but JavaScript can assign anything to them. So an encoder starts with a quick
// test of each field. The tests may suspect too much: the runtime's `isOverwritten` has the last word.

import { LEN } from "../../runtime/protocol/types.js";
import type { FieldModel, MessageModel } from "../model/index.js";
import { closedValuesOf, factsOf, rangeOf } from "../model/scalars.js";
import { type Lines, numeral, type Printer, wrapped } from "./printer.js";
import { inOrderOfNumber, isAbsent, isUndeclared } from "./state.js";

/** Any number whose square is below this fits a float. */
const FLOAT_SQUARE = "1e76";

/** The fields of one `if`. A chain of a thousand tests overflows the stack of TypeScript's compiler. */
const MOST_TESTS = 100;

/** A map's entry needs no test, since no program can reach it. */
export function guard(p: Printer, message: MessageModel): Lines {
  if (message.desc === undefined || message.fields.length === 0) return [];
  const tests = inOrderOfNumber(message).map((field, index) => suspicion(p, field, index));
  const end = `) && ${p.value("$isOverwritten")}(m)) return -1;`;
  const test = (start: string): Lines =>
    Array.from({ length: Math.ceil(tests.length / MOST_TESTS) }, (_, part) => {
      const lines = wrapped(tests.slice(part * MOST_TESTS, (part + 1) * MOST_TESTS), " ||");
      return lines.length === 1 ? start + lines[0] + end : [start, lines, end];
    });
  if (!tests.some((each) => each.includes(".$field !== "))) return test("if (m.$ctx.$guarded && (");
  // A local could hide the name of the class.
  const fields = `const fields = ${p.value("$fieldsOf")}((m.constructor as ${p.type("$Class")}).$table);`;
  return ["if (m.$ctx.$guarded) {", fields, test("if (("), "}"];
}

/** A test that holds if the property has a value that its setter would not have left there. */
function suspicion(p: Printer, field: FieldModel, index: number): string {
  const value = `m.${field.name}`;
  const { holder, wire, signed } = factsOf(field);
  if (field.shape === "singular" && holder === "message")
    return `(${value} !== undefined && ${value} !== m.$_${field.name})`;
  const absent = isAbsent(field);
  const either = (ifAbsent: string, ifPresent: string): string =>
    absent ? `(${absent} ? ${ifAbsent} : ${ifPresent})` : ifPresent;
  if (field.shape !== "singular" || wire === LEN) {
    const length = (field.initial as Uint8Array | undefined)?.length ?? 0;
    return either(`${value}.$length !== ${length}`, `${value}.$field !== fields[${index}]`);
  }
  if (holder === "wide") {
    const initial = (field.initial as bigint | undefined) ?? 0n;
    const changed = `${value}.lo !== ${BigInt.asUintN(32, initial)} || ${value}.hi !== ${initial >> 32n}`;
    // On V8, `instanceof` here would add a tenth to the time of encoding. It comes last, as it narrows the value's type.
    const tests = field.bounds.intBits ? [isOutside(`${value}.toNumber()`, field)] : [];
    tests.push(`${value}.constructor !== ${p.value(signed ? "Int64" : "Uint64")}`);
    return either(changed, tests.join(" || "));
  }
  const initial =
    holder === "bool" ? String(field.initial ?? false) : numeral((field.initial as number | undefined) ?? 0);
  const changed = Number.isNaN(field.initial) ? `${value} === ${value}` : `${value} !== ${initial}`;
  // Most fields with presence are at their default, and then take one comparison.
  return absent ? `(${changed} && (${absent} || ${isUnfit(value, field)}))` : isUnfit(value, field);
}

/** A test that holds for a value that a field of a number or a bool refuses, and for a few floats that it takes. */
export function isUnfit(value: string, field: FieldModel): string {
  const { holder, bits, signed } = factsOf(field);
  if (holder === "bool") return `typeof ${value} !== "boolean"`;
  if (holder === "real")
    return `typeof ${value} !== "number"${bits === 32 ? ` || ${value} * ${value} > ${FLOAT_SQUARE}` : ""}`;
  const tests = [`${signed ? `(${value} | 0)` : `${value} >>> 0`} !== ${value}`];
  const closed = closedValuesOf(field);
  if (closed) tests.push(isUndeclared(value, closed));
  if (field.bounds.intBits) tests.push(isOutside(value, field));
  return tests.join(" || ");
}

/** The test that a whole number of the field's type lies outside its narrower range. */
export function isOutside(value: string, field: FieldModel): string {
  const [min, max] = rangeOf(field);
  return `${factsOf(field).signed ? `${value} < ${min} || ` : ""}${value} > ${max}`;
}
