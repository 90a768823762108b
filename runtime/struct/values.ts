// What one value must satisfy, by its kind and bound. The decoder and the setters both ask here.

import type { Context } from "../memory/context.js";
import type { Input } from "../protocol/bytes.js";
import { wellFormedEnd } from "../protocol/unicode.js";
import { INVALID_ARGUMENT, OK, OUT_OF_RANGE, SIZE_LIMIT, type Status, WRONG_FIXED_SIZE } from "../status.js";
import {
  BOUND,
  HAS_FIXED_BYTES,
  HAS_TWO_WORDS,
  IS_BOOL,
  IS_CLOSED,
  IS_NARROW,
  IS_REAL,
  IS_SIGNED,
  IS_TEXT,
  IS_UNCHECKED,
  KIND,
} from "./layout.js";
import type { Shape } from "./shape.js";

/** Whether the value is a 64-bit integer. */
export function isWide(kind: number): boolean {
  return (kind & (HAS_TWO_WORDS | IS_REAL)) === HAS_TWO_WORDS;
}

/** Whether an integer, as its two halves, fits the bits of a narrow field. */
export function fitsBits(kind: number, bits: number, lo: number, hi: number): boolean {
  const sign = kind & IS_SIGNED ? lo >> 31 : 0;
  return (!(kind & HAS_TWO_WORDS) || hi === sign) && (lo ^ sign) >>> (bits - 1) <= (kind & IS_SIGNED ? 0 : 1);
}

/** Whether a value belongs in the field. One that a closed enum does not declare is an unknown field instead. */
export function isDeclared(shape: Shape, row: number, value: number): boolean {
  const rows = shape.$rows;
  return !(rows[row + KIND]! & IS_CLOSED) || (shape.$layout[rows[row + BOUND]!] as number[]).indexOf(value) >= 0;
}

export function checkLength(ctx: Context, kind: number, bound: number, length: number): Status {
  if (kind & HAS_FIXED_BYTES && length !== bound) return WRONG_FIXED_SIZE;
  return length > bound || length > ctx.maxStringBytes ? SIZE_LIMIT : OK;
}

export function isFitText(kind: number, bytes: Input, start: number, end: number): boolean {
  return (kind & (IS_TEXT | IS_UNCHECKED)) !== IS_TEXT || wellFormedEnd(bytes, start, end) === end;
}

/** The 32-bit integer, float, double, enum or bool that lies at a position; zero if that is negative. */
export function numberAt(ctx: Context, words: Int32Array, kind: number, at: number): number | boolean {
  const word = at < 0 ? 0 : words[at]!;
  if (kind & IS_BOOL) return word !== 0;
  if (at < 0 || !(kind & IS_REAL)) return kind & IS_SIGNED ? word : word >>> 0;
  ctx.$low[0] = word;
  if (!(kind & HAS_TWO_WORDS)) return ctx.$float[0]!;
  ctx.$high[0] = words[at + 1]!;
  return ctx.$double[0]!;
}

/** Checks such a number, and writes it at a position. */
export function storeNumber(
  ctx: Context,
  words: Int32Array,
  shape: Shape,
  row: number,
  to: number,
  value: unknown,
): Status {
  const kind = shape.$rows[row + KIND]!;
  if (typeof value !== (kind & IS_BOOL ? "boolean" : "number")) return INVALID_ARGUMENT;
  const number = +(value as number);
  if (kind & IS_REAL) {
    const real = kind & HAS_TWO_WORDS ? ctx.$double : ctx.$float;
    real[0] = number;
    words[to] = ctx.$low[0]!;
    if (kind & HAS_TWO_WORDS) words[to + 1] = ctx.$high[0]!;
    return Math.abs(number) < Infinity && Math.abs(real[0]) === Infinity ? OUT_OF_RANGE : OK;
  }
  words[to] = number | 0;
  const isWhole = (kind & IS_SIGNED ? number | 0 : number >>> 0) === number;
  const fits = !(kind & IS_NARROW) || fitsBits(kind, shape.$rows[row + BOUND]!, number | 0, 0);
  return isWhole && fits && isDeclared(shape, row, number) ? OK : OUT_OF_RANGE;
}
