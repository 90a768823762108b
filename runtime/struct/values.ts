// What one value must satisfy, by its kind and bound. The decoder and the setters both ask here.

import type { Context } from "../memory/context.js";
import type { Input } from "../protocol/bytes.js";
import { wellFormedEnd } from "../protocol/unicode.js";
import { INVALID_ARGUMENT, OK, OUT_OF_RANGE, SIZE_LIMIT, type Status, WRONG_FIXED_SIZE } from "../status.js";
import { wordsOf } from "./handle.js";
import { HAS_FIXED_BYTES, HAS_TWO_WORDS, IS_BOOL, IS_REAL, IS_SIGNED, IS_TEXT, IS_UNCHECKED, KIND } from "./layout.js";
import type { StructMessage } from "./message.js";
import type { Shape } from "./shape.js";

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

/** The `Store` of such a number. */
export function storeNumber(near: StructMessage, shape: Shape, row: number, to: number, value: unknown): Status {
  const ctx = near.$ctx;
  const words = wordsOf(near);
  const kind = shape.$rows[row + KIND]!;
  if (typeof value !== (kind & IS_BOOL ? "boolean" : "number")) return INVALID_ARGUMENT;
  const number = +(value as number);
  let fits: boolean;
  if (kind & IS_REAL) {
    (kind & HAS_TWO_WORDS ? ctx.$double : ctx.$float)[0] = number;
    words[to] = ctx.$low[0]!;
    if (kind & HAS_TWO_WORDS) words[to + 1] = ctx.$high[0]!;
    // A finite number must not round to an infinity.
    fits = (kind & HAS_TWO_WORDS) !== 0 || Math.abs(ctx.$float[0]!) !== Infinity || ctx.$float[0] === number;
  } else {
    const word = number | 0;
    words[to] = word;
    fits = (kind & IS_SIGNED ? word : word >>> 0) === number && isInRange(shape, row, word, number < 0 ? -1 : 0);
  }
  return fits ? OK : OUT_OF_RANGE;
}

/** Whether an integer, given as its halves, is one that the field's `int_size` or closed enum admits. */
export function isInRange(shape: Shape, row: number, lo: number, hi: number): boolean {
  const ranges = shape.$features.$ranges;
  return !ranges || ranges(shape, row, lo, hi);
}
