// A map is a list of entries in order of insertion, with a chained hash index woven through it. Each entry ends in two
// words: the entry before it in its chain, and the head of one bucket. The buckets in use are the first so many, a power of
// two that follows the count, so neither a look-up nor emptying the map costs anything in its bound. The word before
// the count holds the seed, which lets a map be copied into another context as it is.

import type { Memory } from "../host/host.js";
import type { Context } from "../memory/context.js";
import { type Input, sameBytes } from "../protocol/bytes.js";
import { hashKey } from "../protocol/key-index.js";
import { type Registers, readTag, skipValue } from "../protocol/scan.js";
import { VARINT } from "../protocol/types.js";
import { DEPTH_LIMIT, OUT_OF_RANGE } from "../status.js";
import { decode, readNumber } from "./decoder.js";
import {
  BOUND,
  COLUMNS,
  HAS_TWO_WORDS,
  IS_CHILD,
  IS_CLOSED,
  IS_TEXT,
  KEY_ROW,
  KIND,
  MAP_INDEX_WORDS,
  OFFSET,
  VALUE_ROW,
  WIRE,
} from "./layout.js";
import { childShape, defaultOf, type Shape } from "./shape.js";
import { isInRange } from "./values.js";
import { claim, sizeAt, unmarkAll, valueAt, valueCount } from "./words.js";

// The two words, from the end of their entry.
const CHAIN = -2;
const BUCKET = -1;

/** What the rest of struct storage does with a map. It finds this among the features. */
export interface EntryCodec {
  $decodeEntry: typeof decodeEntry;
  $fillEntry: typeof fillEntry;
  $indexLast: typeof indexLast;
}

export const $entries: EntryCodec = { $decodeEntry: decodeEntry, $fillEntry: fillEntry, $indexLast: indexLast };

/** Reads the entry from `pos` to `end`. */
function decodeEntry(
  ctx: Context,
  memory: Memory,
  shape: Shape,
  at: number,
  row: number,
  input: Input,
  pos: number,
  end: number,
  depth: number,
): number {
  const entry = childShape(shape, row);
  if (!scanKey(ctx, entry, input, pos, end, depth - 1)) return end;
  const index = findKey(memory, shape, at, row, input, ctx.$lo, ctx.$hi);
  const to = index < 0 ? claim(ctx, memory.$words, shape, at, row) : valueAt(shape, at, row, index);
  if (to < 0) return to;
  fillEntry(ctx, memory.$words, entry, to);
  pos = decode(ctx, memory, entry, to, input, pos, end, depth - 1, 0);
  if (pos < 0) return pos;
  if (index < 0) indexLast(ctx, memory, shape, at, row);
  // A message value takes a level even if the entry leaves it out.
  return entry.$rows[VALUE_ROW + KIND]! & IS_CHILD && depth < 2 ? DEPTH_LIMIT : pos;
}

/**
 * Finds an entry's key on the wire, and leaves a number's halves or a string's range in the registers. Returns false if
 * the value is one that a closed enum does not declare. Faults are left for the decoder to find.
 */
function scanKey(to: Registers, entry: Shape, input: Input, pos: number, end: number, depth: number): boolean {
  const kind = entry.$rows[KEY_ROW + KIND]!;
  let declared = true;
  let a = 0;
  let b = 0;
  while (pos >= 0 && pos < end) {
    pos = readTag(to, input, pos, end);
    if (pos < 0) break;
    const tag = to.$lo;
    if (tag !== (8 | (kind & WIRE))) {
      pos = skipValue(to, tag, input, pos, end, depth);
      if (tag === (16 | VARINT))
        declared = !(entry.$rows[VALUE_ROW + KIND]! & IS_CLOSED) || isInRange(entry, VALUE_ROW, to.$lo, 0);
    } else if (kind & IS_TEXT) {
      pos = skipValue(to, tag, input, pos, end, depth);
      if (pos < 0) break;
      a = pos - to.$lo;
      b = pos;
    } else {
      pos = readNumber(to, kind, input, pos, end);
      if (pos >= 0 && !isInRange(entry, KEY_ROW, to.$lo, to.$hi)) pos = OUT_OF_RANGE;
      a = to.$lo;
      b = kind & HAS_TWO_WORDS ? to.$hi : 0;
    }
  }
  to.$lo = a;
  to.$hi = b;
  return declared || pos < 0;
}

/** Gives an entry the default key and the default value, which are written like any other. */
export function fillEntry(ctx: Context, words: Int32Array, entry: Shape, at: number): void {
  unmarkAll(words, entry, at);
  for (let row = KEY_ROW; row <= VALUE_ROW; row += COLUMNS) {
    const to = claim(ctx, words, entry, at, row);
    words[to] = (defaultOf(entry, row) as number | undefined) ?? 0;
    if (entry.$rows[row + KIND]! & HAS_TWO_WORDS) words[to + 1] = 0;
  }
}

/** Puts the key of the entry at `at` into the registers, as `scanKey` does. A string's range is in the memory's bytes. */
export function loadKey(to: Registers, words: Int32Array, entry: Shape, at: number): void {
  const rows = entry.$rows;
  const kind = rows[KEY_ROW + KIND]!;
  at += rows[KEY_ROW + OFFSET]!;
  to.$lo = kind & IS_TEXT ? at * 4 + 4 : words[at]!;
  to.$hi =
    kind & IS_TEXT ? to.$lo + sizeAt(words, at, rows[KEY_ROW + BOUND]!) : kind & HAS_TWO_WORDS ? words[at + 1]! : 0;
}

/** The position of a key in a map, or -1. The key is a number's halves, or a range of `source`. */
export function findKey(
  memory: Memory,
  shape: Shape,
  at: number,
  row: number,
  source: Input,
  a: number,
  b: number,
): number {
  const words = memory.$words;
  const entry = childShape(shape, row);
  const isText = entry.$rows[KEY_ROW + KIND]! & IS_TEXT;
  const key = entry.$rows[KEY_ROW + OFFSET]!;
  let limit = valueCount(words, shape.$rows, at, row);
  if (limit === 0) return -1;
  // A chain only ever leads to earlier entries. Holding it to that keeps a damaged one from looping.
  for (let index = words[bucketOf(words, shape, at, row, limit, source, a, b)]!; index >= 0 && index < limit; ) {
    const from = valueAt(shape, at, row, index) + key;
    const isSame = isText
      ? words[from] === b - a && sameBytes(memory.bytes, from * 4 + 4, source, a, b - a)
      : words[from] === a && (!(entry.$rows[KEY_ROW + KIND]! & HAS_TWO_WORDS) || words[from + 1] === b);
    if (isSame) return index;
    limit = index;
    index = words[valueAt(shape, at, row, index + 1) + CHAIN]!;
  }
  return -1;
}

/** Where the head of a key's bucket lies, in a map of `count` entries. */
function bucketOf(
  words: Int32Array,
  shape: Shape,
  at: number,
  row: number,
  count: number,
  source: Input,
  a: number,
  b: number,
): number {
  const seed = words[at + shape.$rows[row + OFFSET]! - MAP_INDEX_WORDS]!;
  const hash = hashKey(seed, childShape(shape, row).$rows[KEY_ROW + KIND]! & IS_TEXT ? source : undefined, a, b);
  let buckets = 1;
  while (buckets * 2 <= count) buckets *= 2;
  return valueAt(shape, at, row, (hash & (buckets - 1)) + 1) + BUCKET;
}

/** Adds the last entry to the index. Each time that the count reaches a power of two, the index is made anew. */
export function indexLast(ctx: Context, memory: Memory, shape: Shape, at: number, row: number): void {
  const count = valueCount(memory.$words, shape.$rows, at, row);
  indexFrom(ctx, memory, shape, at, row, count & (count - 1) ? count - 1 : 0);
}

/** Adds the entries from `first` on to the index. From 0, it starts anew. */
export function indexFrom(ctx: Context, memory: Memory, shape: Shape, at: number, row: number, first: number): void {
  const words = memory.$words;
  const count = valueCount(words, shape.$rows, at, row);
  if (first === 0) {
    words[at + shape.$rows[row + OFFSET]! - MAP_INDEX_WORDS] = ctx.$seed;
    for (let i = 1; i <= count; i++) words[valueAt(shape, at, row, i) + BUCKET] = -1;
  }
  for (let index = first; index < count; index++) {
    loadKey(ctx, words, childShape(shape, row), valueAt(shape, at, row, index));
    const head = bucketOf(words, shape, at, row, count, memory.bytes, ctx.$lo, ctx.$hi);
    words[valueAt(shape, at, row, index + 1) + CHAIN] = words[head]!;
    words[head] = index;
  }
}
