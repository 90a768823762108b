// The values that a message holds directly: 32-bit integers, floats, doubles, enums and bools.

import { declares } from "../codec/scan.js";
import type { Context } from "../context.js";
import { BOOL, DOUBLE, type Field, FLOAT, UNBOUNDED } from "../message/table.js";
import { type Failure, INVALID_ARGUMENT, OK, OUT_OF_RANGE, type Status } from "../status.js";

/** The least number that rounds to a float's infinity. */
export const FLOAT_OVERFLOW = 3.4028235677973366e38;

export function checkNumber(field: Field, value: unknown): Status {
  if (typeof value !== (field.type === BOOL ? "boolean" : "number")) return INVALID_ARGUMENT;
  if (typeof value !== "number" || field.type === DOUBLE) return OK;
  if (field.type === FLOAT) return Math.abs(value) >= FLOAT_OVERFLOW && Math.abs(value) < Infinity ? OUT_OF_RANGE : OK;
  const whole = (value | 0) === value || value >>> 0 === value;
  return whole && value >= field.min && value <= field.max && (!field.closed || declares(field, value))
    ? OK
    : OUT_OF_RANGE;
}

/** Why a numeric setter refuses a value. */
export function refuse(value: unknown): Failure {
  return typeof value === "number" ? OUT_OF_RANGE : INVALID_ARGUMENT;
}

/** A checked value as its field holds it: a float is rounded, and an integer has no negative zero. */
export function normalize(ctx: Context, field: Field, value: unknown): unknown {
  if (field.type > FLOAT) return value === 0 ? 0 : value;
  if (field.type === DOUBLE) return value;
  ctx.$float[0] = value as number;
  return ctx.$float[0];
}

/** The value that `readScalar` left in the context. */
export function fromRegisters(ctx: Context, field: Field): number | boolean {
  if (field.type === BOOL) return ctx.$lo !== 0;
  if (field.type > FLOAT) return field.max > UNBOUNDED ? ctx.$lo >>> 0 : ctx.$lo;
  ctx.$low[0] = ctx.$lo;
  if (field.type === FLOAT) return ctx.$float[0]!;
  ctx.$high[0] = ctx.$hi;
  return ctx.$double[0]!;
}

/** Puts a field's number, bool or 64-bit value into the context, as `putScalar` takes it. */
export function toRegisters(ctx: Context, field: Field, value: unknown): void {
  if (field.type <= FLOAT) {
    (field.type === FLOAT ? ctx.$float : ctx.$double)[0] = value as number;
    ctx.$lo = ctx.$low[0]!;
    ctx.$hi = ctx.$high[0]!;
  } else {
    ctx.$lo = field.cell ? (value as { lo: number }).lo | 0 : (value as number) | 0;
    ctx.$hi = field.cell ? (value as { hi: number }).hi | 0 : 0;
  }
}

/** As `Object.is`, which not every engine has: NaN equals itself, and the two zeros differ, as they do on the wire. */
export function sameNumber(a: unknown, b: unknown): boolean {
  // biome-ignore lint/suspicious/noSelfCompare: the test for NaN that every engine has
  return a === b ? a !== 0 || 1 / a === 1 / (b as number) : a !== a && b !== b;
}

export function isIndex(value: unknown): value is number {
  return typeof value === "number" && value >>> 0 === value;
}
