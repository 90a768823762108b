// A struct's marks, counts and values, by position. `at` is the index of a struct's first word in its memory. Where it
// is negative there is no struct, and all of its fields read as absent.

import type { Memory } from "../host/host.js";
import type { Context } from "../memory/context.js";
import { COUNT_LIMIT } from "../status.js";
import {
  COUNT,
  HAS_TWO_WORDS,
  IS_CHILD,
  IS_EXPLICIT,
  IS_REPEATED,
  KIND,
  MARK,
  MARK_AT,
  MARKS,
  OFFSET,
} from "./layout.js";
import { childShape, type Shape, strideOf } from "./shape.js";

export function isMarked(words: Int32Array, rows: Int32Array, at: number, row: number): boolean {
  if (at < 0) return false;
  const marks = words[at + rows[row + MARK_AT]!]!;
  const mark = rows[row + MARK]!;
  return mark < 0 ? marks === mark : (marks & mark) !== 0;
}

/** Empties a struct. */
export function unmarkAll(words: Int32Array, shape: Shape, at: number): void {
  for (let end = at + shape.$rows[MARKS]!; end > at; ) words[--end] = 0;
}

/** A length or a count. A write through a stale view may have changed it, so it is never trusted past its bound. */
export function sizeAt(words: Int32Array, at: number, bound: number): number {
  return Math.min(words[at]! >>> 0, bound);
}

/** How many values a field would write: its elements, or 1 if it is set, or 0. */
export function valueCount(words: Int32Array, rows: Int32Array, at: number, row: number): number {
  if (!isMarked(words, rows, at, row)) return 0;
  const kind = rows[row + KIND]!;
  at += rows[row + OFFSET]!;
  if (kind & IS_REPEATED) return sizeAt(words, at, rows[row + COUNT]!);
  return kind & IS_EXPLICIT || words[at] || (kind & HAS_TWO_WORDS && words[at + 1]) ? 1 : 0;
}

/** Where a field's value lies; for a list or a map, the one at `index`. */
export function valueAt(shape: Shape, at: number, row: number, index: number): number {
  at += shape.$rows[row + OFFSET]!;
  return shape.$rows[row + KIND]! & IS_REPEATED ? at + 1 + index * strideOf(shape, row) : at;
}

/**
 * Marks a field, and returns where its next value goes: a list gains an element for it, or gives `COUNT_LIMIT`. A child
 * that was not there is emptied. Any other value is left for the caller to write.
 */
export function claim(ctx: Context, words: Int32Array, shape: Shape, at: number, row: number): number {
  const rows = shape.$rows;
  const kind = rows[row + KIND]!;
  const mark = rows[row + MARK]!;
  const markAt = at + rows[row + MARK_AT]!;
  const count = valueCount(words, rows, at, row);
  if (kind & IS_REPEATED) {
    if (count >= rows[row + COUNT]! || count >= ctx.maxElements) return COUNT_LIMIT;
    words[at + rows[row + OFFSET]!] = count + 1;
  }
  words[markAt] = mark < 0 ? mark : words[markAt]! | mark;
  at = valueAt(shape, at, row, count);
  if (kind & IS_CHILD && (kind & IS_REPEATED || count === 0)) unmarkAll(words, childShape(shape, row), at);
  return at;
}

/** Copies words. The ranges may overlap. */
export function copyWords(target: Memory, to: number, source: Memory, from: number, count: number): void {
  target.$copy(to * 4, source, from * 4, count * 4);
}
