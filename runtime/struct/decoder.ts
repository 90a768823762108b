// The decoder makes every check and reports every failure, with the same statuses, offsets and paths as object storage.
// It has no rollback: after a failure the struct is fit only to be emptied. parse.ts and merge.ts build on that.

import type { Memory } from "../host/host.js";
import type { Context } from "../memory/context.js";
import type { Input } from "../protocol/bytes.js";
import { type Registers, readBits, readLength, readTag, skipValue } from "../protocol/scan.js";
import { LEN } from "../protocol/types.js";
import { DEPTH_LIMIT, INVALID_UTF8, OK, OUT_OF_RANGE, TRUNCATED } from "../status.js";
import {
  BOUND,
  FILLS_ZEROS,
  HAS_TWO_WORDS,
  IS_BOOL,
  IS_CHILD,
  IS_MAP,
  IS_NARROW,
  IS_REPEATED,
  IS_ZIGZAG,
  KIND,
  WIRE,
} from "./layout.js";
import { childShape, findRow, type Shape } from "./shape.js";
import { checkLength, isFitText, isInRange } from "./values.js";
import { claim } from "./words.js";

/**
 * Merges the input from `pos` to `end`, or to `endTag` for a group, into the struct at `at`. Returns the position after
 * the input, or a failure. `ctx.$stoppedAt` is then where the failing occurrence of this struct starts.
 */
export function decode(
  ctx: Context,
  memory: Memory,
  shape: Shape,
  at: number,
  input: Input,
  pos: number,
  end: number,
  depth: number,
  endTag: number,
): number {
  if (depth < 0) return DEPTH_LIMIT;
  const rows = shape.$rows;
  let row = 0;
  while (pos < end) {
    const start = pos;
    pos = readTag(ctx, input, pos, end);
    const tag = pos < 0 ? 0 : ctx.$lo;
    const number = tag >>> 3;
    if (pos >= 0) {
      if (tag === endTag) return pos;
      row = findRow(rows, row, number);
      pos = decodeField(ctx, memory, shape, at, row, tag, input, pos, end, depth);
    }
    if (pos < 0) {
      ctx.error.$atByte(start);
      if (number > 0) ctx.error.$inField(number);
      ctx.$stoppedAt = start;
      return pos;
    }
  }
  return endTag === 0 ? pos : TRUNCATED;
}

/** Reads one occurrence, whose tag ends at `pos`. `row` is 0 for an unknown field. */
export function decodeField(
  ctx: Context,
  memory: Memory,
  shape: Shape,
  at: number,
  row: number,
  tag: number,
  input: Input,
  pos: number,
  end: number,
  depth: number,
): number {
  const words = memory.$words;
  const kind = shape.$rows[row + KIND]!;
  const bound = shape.$rows[row + BOUND]!;
  const hasLength = (tag & WIRE) === LEN;
  const mayBeRun = hasLength && (kind & (IS_REPEATED | IS_CHILD)) === IS_REPEATED;
  if (row === 0 || !((tag & WIRE) === (kind & WIRE) || mayBeRun)) return skipValue(ctx, tag, input, pos, end, depth);
  if (hasLength) {
    pos = readLength(ctx, input, pos, end);
    if (pos < 0) return pos;
    end = pos + ctx.$lo;
  }
  const entries = shape.$features.$entries;
  if (entries && kind & IS_MAP) return entries.$decodeEntry(ctx, memory, shape, at, row, input, pos, end, depth);

  if (kind & IS_CHILD || (kind & WIRE) === LEN) {
    const to = claim(ctx, words, shape, at, row);
    if (to < 0) return to;
    if (kind & IS_CHILD)
      return decode(ctx, memory, childShape(shape, row), to, input, pos, end, depth - 1, hasLength ? 0 : tag + 1);
    const length = pos === end && kind & FILLS_ZEROS ? bound : end - pos;
    const status = checkLength(ctx, kind, bound, length) || (isFitText(kind, input, pos, end) ? OK : INVALID_UTF8);
    if (status !== OK) return status;
    words[to] = length;
    for (let i = 0; i < length; i++) memory.bytes[to * 4 + 4 + i] = pos < end ? input[pos++]! : 0;
    return end;
  }

  // One number, or a packed run of them.
  while (pos < end || !hasLength) {
    pos = readNumber(ctx, kind, input, pos, end);
    if (pos < 0) break;
    if (isInRange(shape, row, ctx.$lo, ctx.$hi)) {
      const to = claim(ctx, words, shape, at, row);
      if (to < 0) return to;
      words[to] = ctx.$lo;
      if (kind & HAS_TWO_WORDS) words[to + 1] = ctx.$hi;
    } else if (kind & IS_NARROW) {
      // A value that a closed enum does not declare is an unknown field instead, and is passed over.
      return OUT_OF_RANGE;
    }
    if (!hasLength) break;
  }
  return pos;
}

/** Reads a number or a bool into the registers, as a struct holds it. */
export function readNumber(to: Registers, kind: number, input: Input, pos: number, end: number): number {
  pos = readBits(to, kind & WIRE, input, pos, end);
  const { $lo: lo, $hi: hi } = to;
  if (kind & IS_BOOL) to.$lo = lo | hi ? 1 : 0;
  if (kind & IS_ZIGZAG) {
    const carry = kind & HAS_TWO_WORDS ? hi << 31 : 0;
    to.$lo = ((lo >>> 1) | carry) ^ -(lo & 1);
    // A 32-bit field keeps the low half. A high half that is not its sign tells the range check that bits were lost.
    to.$hi = (kind & HAS_TWO_WORDS ? hi >>> 1 : hi) ^ -(lo & 1);
  }
  return pos;
}
