// A shortcut past decoder.ts for the usual occurrences. An interpreter pays for each call, and the plain decoder makes
// a dozen for a number. This one reports nothing: after a failure, the plain one goes over the input again.

import type { Memory } from "../host/host.js";
import type { Context } from "../memory/context.js";
import type { Input } from "../protocol/bytes.js";
import { readLength, readTag, readVarint, wordAt } from "../protocol/scan.js";
import { I32, I64, LEN, VARINT } from "../protocol/types.js";
import { decodeField, readNumber } from "./decoder.js";
import {
  BOUND,
  COLUMNS,
  COUNT,
  HAS_FIXED_BYTES,
  HAS_TWO_WORDS,
  IS_BOOL,
  IS_CHILD,
  IS_CLOSED,
  IS_MAP,
  IS_NARROW,
  IS_REPEATED,
  IS_ZIGZAG,
  KIND,
  MARK,
  MARK_AT,
  MARKS,
  NUMBER,
  OFFSET,
  SIZE,
  WIRE,
} from "./layout.js";
import { childShape, findRow, type Shape } from "./shape.js";
import { isFitText, isInRange } from "./values.js";
import { claim } from "./words.js";

/** What makes a number more than the low bits of its varint. */
const NOT_AS_READ = IS_BOOL | IS_CLOSED | IS_NARROW | HAS_TWO_WORDS | IS_ZIGZAG;
/** What sends a field to the plain decoder. */
const UNUSUAL = IS_MAP | IS_CLOSED | HAS_FIXED_BYTES;

/** Merges the input into the struct at `at`, and says whether all of it was good. */
export function decodeQuickly(
  ctx: Context,
  memory: Memory,
  shape: Shape,
  at: number,
  input: Input,
  pos: number,
  end: number,
  depth: number,
): boolean {
  const words = memory.$words;
  const rows = shape.$rows;
  let row = 0;
  while (pos < end) {
    let tag = input[pos++]!;
    if (tag > 127 || tag < 8) {
      pos = readTag(ctx, input, pos - 1, end);
      tag = ctx.$lo;
    }
    if (pos < 0 || pos === end || (tag & WIRE) > I32) return false;
    row =
      row + COLUMNS < rows.length && rows[row + COLUMNS + NUMBER] === tag >>> 3
        ? row + COLUMNS
        : findRow(rows, row, tag >>> 3);
    const kind = rows[row + KIND]!;
    const wire = tag & WIRE;
    const mark = rows[row + MARK]!;
    const markAt = at + rows[row + MARK_AT]!;
    let to = at + rows[row + OFFSET]!;
    let value = input[pos]!;

    if (row > 0 && (kind & (WIRE | IS_REPEATED | IS_CHILD | UNUSUAL)) === wire && wire !== LEN) {
      if (wire === VARINT && value < (kind & IS_BOOL ? 2 : 128) && !(kind & (HAS_TWO_WORDS | IS_ZIGZAG))) {
        pos++;
      } else if (wire === VARINT && !(kind & NOT_AS_READ) && end - pos > 1 && input[pos + 1]! < 128) {
        value += (input[pos + 1]! - 1) << 7;
        pos += 2;
      } else if (wire === I32 && end - pos > 3) {
        value |= (input[pos + 1]! << 8) | (input[pos + 2]! << 16) | (input[pos + 3]! << 24);
        pos += 4;
      } else if (wire === I64 && end - pos > 7) {
        value = wordAt(input, pos);
        words[to + 1] = wordAt(input, pos + 4);
        pos += 8;
      } else {
        pos = readNumber(ctx, kind, input, pos, end);
        value = ctx.$lo;
        if (pos < 0 || (kind & IS_NARROW && !isInRange(shape, row, value, ctx.$hi))) return false;
        if (kind & HAS_TWO_WORDS) words[to + 1] = ctx.$hi;
      }
      words[to] = value;
    } else if (row > 0 && wire === LEN && (kind & (WIRE | UNUSUAL)) === LEN) {
      if (value < 128 && value < end - pos) {
        pos++;
      } else {
        pos = readLength(ctx, input, pos, end);
        if (pos < 0) return false;
        value = ctx.$lo;
      }
      const stop = pos + value;
      const bound = rows[row + BOUND]!;
      const child = kind & IS_CHILD ? shape.$children[bound] || childShape(shape, row) : undefined;
      let isNew = mark < 0 ? words[markAt] !== mark : (words[markAt]! & mark) === 0;
      if (kind & IS_REPEATED) {
        const count = isNew ? 0 : words[to]! >>> 0;
        if (count >= rows[row + COUNT]! || count >= ctx.maxElements) return false;
        words[to] = count + 1;
        to += 1 + count * (child ? child.$rows[SIZE]! : (bound + 7) >> 2);
        isNew = true;
      }
      if (child) {
        for (let i = isNew ? child.$rows[MARKS]! : 0; i > 0; ) words[to + --i] = 0;
        if (depth < 1 || !decodeQuickly(ctx, memory, child, to, input, pos, stop, depth - 1)) return false;
      } else {
        if (value > bound || value > ctx.maxStringBytes) return false;
        words[to] = value;
        const bytes = memory.bytes;
        let seen = 0;
        for (let i = pos, byteAt = to * 4 + 4; i < stop; ) seen |= bytes[byteAt++] = input[i++]!;
        if (seen > 127 && !isFitText(kind, input, pos, stop)) return false;
      }
      pos = stop;
    } else {
      const isPlain = (kind & WIRE) === VARINT ? !(kind & NOT_AS_READ & ~IS_ZIGZAG) : (kind & WIRE) !== LEN;
      const isRun = row > 0 && wire === LEN && (kind & (IS_REPEATED | IS_CHILD)) === IS_REPEATED && isPlain;
      pos = isRun
        ? decodeRun(ctx, words, shape, at, row, input, pos, end)
        : decodeField(ctx, memory, shape, at, row, tag, input, pos, end, depth);
      if (pos < 0) return false;
      continue;
    }
    words[markAt] = mark < 0 ? mark : words[markAt]! | mark;
  }
  return true;
}

/** Reads a packed run of fixed-width numbers or of 32-bit varints, whose length starts at `pos`. Returns its end, or a negative number. */
function decodeRun(
  ctx: Context,
  words: Int32Array,
  shape: Shape,
  at: number,
  row: number,
  input: Input,
  pos: number,
  end: number,
): number {
  pos = readLength(ctx, input, pos, end);
  end = pos + ctx.$lo;
  if (pos < 0 || pos === end) return pos;
  const kind = shape.$rows[row + KIND]!;
  const isFixed = (kind & WIRE) !== VARINT;
  const stride = kind & HAS_TWO_WORDS ? 2 : 1;
  const first = at + shape.$rows[row + OFFSET]! + 1;
  const full = first + Math.min(shape.$rows[row + COUNT]!, ctx.maxElements) * stride;
  let to = claim(ctx, words, shape, at, row);
  if (to < 0 || (isFixed && (end - pos) % (stride * 4) > 0)) return -1;
  for (; isFixed && pos < end && to < full; pos += 4) words[to++] = wordAt(input, pos);
  while (pos < end && to < full) {
    let value = input[pos++]!;
    if (value > 127) {
      if (pos < end && input[pos]! < 128) {
        value += (input[pos++]! - 1) << 7;
      } else {
        pos = readVarint(ctx, input, pos - 1, end);
        if (pos < 0) return pos;
        value = ctx.$lo;
      }
    }
    words[to++] = kind & IS_ZIGZAG ? (value >>> 1) ^ -(value & 1) : value;
  }
  words[first - 1] = (to - first) / stride;
  return pos < end ? -1 : pos;
}
