// A map is a list of entries, with a chained hash index woven through it. Each entry ends in two words: the next entry in
// its chain, and the head of one bucket. The buckets in use are the first so many, a power of two that follows the count,
// so neither a look-up nor emptying the map costs anything in its bound. The word before the count holds the seed, which
// lets a map be copied into another context as it is. The entries lie in order of insertion until a key is deleted: see
// entry-links.ts.

import type { Memory } from "../host/host.js";
import { MAY_DELETE_KEYS } from "../host/program.js";
import type { Context } from "../memory/context.js";
import { type Input, sameBytes } from "../protocol/bytes.js";
import { hashKey } from "../protocol/key-index.js";
import { type Registers, readTag, skipValue } from "../protocol/scan.js";
import { VARINT } from "../protocol/types.js";
import { DEPTH_LIMIT, OUT_OF_RANGE } from "../status.js";
import { decode, readNumber } from "./decoder.js";
import { MARK_BITS, orderLast, POSITION_BITS, positionOf, SEED_BITS, seedAt } from "./entry-links.js";
import {
  BOUND,
  COLUMNS,
  HAS_TWO_WORDS,
  IS_CHILD,
  IS_CLOSED,
  IS_TEXT,
  KEY_ROW,
  KIND,
  OFFSET,
  VALUE_ROW,
  WIRE,
} from "./layout.js";
import { childShape, defaultOf, type Shape } from "./shape.js";
import { isInRange } from "./values.js";
import { claim, sizeAt, valueAt, valueCount } from "./words.js";

// The two words, from the end of their entry.
const CHAIN = -2;
const BUCKET = -1;

/** What the rest of struct storage does with a map. It finds this among the features. */
export interface EntryCodec {
  $decodeEntry: typeof decodeEntry;
  $fillEntry: typeof fillEntry;
  $indexLast: typeof indexLast;
  $positionOf: typeof positionOf;
}

export const $entries: EntryCodec = {
  $decodeEntry: decodeEntry,
  $fillEntry: fillEntry,
  $indexLast: indexLast,
  $positionOf: positionOf,
};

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
  words[at]! &= ~MARK_BITS;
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
  const count = valueCount(words, shape.$rows, at, row);
  if (count === 0) return -1;
  let index = words[bucketOf(words, shape, at, row, count, source, a, b)]! & POSITION_BITS;
  // Counting the steps keeps a damaged chain from looping.
  for (let steps = 0; index < count && steps < count; steps++) {
    const from = valueAt(shape, at, row, index) + key;
    const isSame = isText
      ? words[from] === b - a && sameBytes(memory.bytes, from * 4 + 4, source, a, b - a)
      : words[from] === a && (!(entry.$rows[KEY_ROW + KIND]! & HAS_TWO_WORDS) || words[from + 1] === b);
    if (isSame) return index;
    index = words[chainOf(shape, at, row, index)]! & POSITION_BITS;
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
  const seed = words[seedAt(shape, at, row)]! & SEED_BITS;
  const hash = hashKey(seed, childShape(shape, row).$rows[KEY_ROW + KIND]! & IS_TEXT ? source : undefined, a, b);
  // All the bits below the count's highest.
  let mask = count >> 1;
  for (let shift = 1; shift < 32; shift *= 2) mask |= mask >> shift;
  return valueAt(shape, at, row, (hash & mask) + 1) + BUCKET;
}

/** Adds the last entry to the index. Each time that the count reaches a power of two, the index is made anew. */
export function indexLast(ctx: Context, memory: Memory, shape: Shape, at: number, row: number): void {
  const count = valueCount(memory.$words, shape.$rows, at, row);
  if (MAY_DELETE_KEYS) orderLast(memory.$words, shape, at, row, count - 1);
  if (count & (count - 1)) chain(ctx, memory, shape, at, row, count - 1);
  else indexAll(ctx, memory, shape, at, row);
}

/** Makes the index anew. */
export function indexAll(ctx: Context, memory: Memory, shape: Shape, at: number, row: number): void {
  const words = memory.$words;
  const count = valueCount(words, shape.$rows, at, row);
  const seed = seedAt(shape, at, row);
  words[seed] = (words[seed]! & ~SEED_BITS) | ctx.$seed;
  for (let i = 1; i <= count; i++) words[valueAt(shape, at, row, i) + BUCKET]! |= POSITION_BITS;
  for (let index = 0; index < count; index++) chain(ctx, memory, shape, at, row, index);
}

/** Puts an entry at the head of its chain. */
export function chain(ctx: Context, memory: Memory, shape: Shape, at: number, row: number, index: number): void {
  const head = headOf(ctx, memory, shape, at, row, index);
  point(memory.$words, chainOf(shape, at, row, index), memory.$words[head]!);
  point(memory.$words, head, index);
}

/** Takes an entry out of its chain. */
export function unchain(ctx: Context, memory: Memory, shape: Shape, at: number, row: number, index: number): void {
  const words = memory.$words;
  const count = valueCount(words, shape.$rows, at, row);
  let from = headOf(ctx, memory, shape, at, row, index);
  for (let steps = 0; steps < count; steps++) {
    const next = words[from]! & POSITION_BITS;
    if (next === index) point(words, from, words[chainOf(shape, at, row, index)]!);
    if (next === index || next >= count) return;
    from = chainOf(shape, at, row, next);
  }
}

/** Where the head of an entry's chain lies. */
function headOf(ctx: Context, memory: Memory, shape: Shape, at: number, row: number, index: number): number {
  const words = memory.$words;
  loadKey(ctx, words, childShape(shape, row), valueAt(shape, at, row, index));
  return bucketOf(words, shape, at, row, valueCount(words, shape.$rows, at, row), memory.bytes, ctx.$lo, ctx.$hi);
}

/** Where the position of the next entry in an entry's chain lies. */
function chainOf(shape: Shape, at: number, row: number, index: number): number {
  return valueAt(shape, at, row, index + 1) + CHAIN;
}

/** Writes a position into a word of the index, and leaves its other bits. */
function point(words: Int32Array, at: number, position: number): void {
  words[at] = (words[at]! & ~POSITION_BITS) | (position & POSITION_BITS);
}
