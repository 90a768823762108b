// Tests of JavaScript numbers that need no schema.

import { type Failure, INVALID_ARGUMENT, OUT_OF_RANGE } from "../status.js";

/** The largest integer that Hermes keeps without a box. */
export const SMALL_INTEGER = 0xfffffff;

/** The least number that rounds to a float's infinity. */
export const FLOAT_OVERFLOW = 3.4028235677973366e38;

/** Why a numeric setter refuses a value. */
export function refuse(value: unknown): Failure {
  return typeof value === "number" ? OUT_OF_RANGE : INVALID_ARGUMENT;
}

/** As `Object.is`, which not every engine has: NaN equals itself, and the two zeros differ, as they do on the wire. */
export function sameNumber(a: unknown, b: unknown): boolean {
  // biome-ignore lint/suspicious/noSelfCompare: the test for NaN that every engine has
  return a === b ? a !== 0 || 1 / a === 1 / (b as number) : a !== a && b !== b;
}

export function isIndex(value: unknown): value is number {
  return typeof value === "number" && value >>> 0 === value;
}
