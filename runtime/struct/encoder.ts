// A struct is written back to front, as protocol/put.ts explains. What would lie below `floor` is counted and not
// written, so the same code gives a message's size.

import { copyBytes, type Memory } from "../host/host.js";
import { MAY_DELETE_KEYS } from "../host/program.js";
import { END_GROUP, I32, LEN, VARINT } from "../protocol/types.js";
import {
  BOUND,
  COLUMNS,
  HAS_TWO_WORDS,
  IS_CHILD,
  IS_MAP,
  IS_PACKED,
  IS_SIGNED,
  IS_ZIGZAG,
  KIND,
  NUMBER,
  WIRE,
} from "./layout.js";
import { childShape, type Shape } from "./shape.js";
import { sizeAt, valueAt, valueCount } from "./words.js";

/** Writes the struct at `at` just before `pos`, and returns where it starts. */
export function encode(memory: Memory, shape: Shape, at: number, out: Uint8Array, floor: number, pos: number): number {
  for (let row = shape.$rows.length - COLUMNS; row > 0; row -= COLUMNS)
    pos = encodeField(memory, shape, at, row, out, floor, pos);
  return pos;
}

export function encodeField(
  memory: Memory,
  shape: Shape,
  at: number,
  row: number,
  out: Uint8Array,
  floor: number,
  pos: number,
): number {
  const words = memory.$words;
  const rows = shape.$rows;
  const kind = rows[row + KIND]!;
  const wire = kind & WIRE;
  const tag = rows[row + NUMBER]! << 3;
  const fieldEnd = pos;
  const count = valueCount(words, rows, at, row);
  for (let index = count - 1; index >= 0; index--) {
    const from = valueAt(
      shape,
      at,
      row,
      MAY_DELETE_KEYS && kind & IS_MAP
        ? shape.$features.$entries!.$positionOf(words, shape, at, row, count, index)
        : index,
    );
    const valueEnd = pos;
    if (kind & IS_CHILD) {
      if (wire !== LEN) pos = putVarint(out, floor, pos, tag | END_GROUP, 0);
      pos = encode(memory, childShape(shape, row), from, out, floor, pos);
    } else if (wire === LEN) {
      const length = sizeAt(words, from, rows[row + BOUND]!);
      pos -= length;
      if (pos >= floor) copyBytes(out, pos, memory.bytes, from * 4 + 4, length);
    } else if (wire === VARINT) {
      const lo = words[from]!;
      const hi = kind & HAS_TWO_WORDS ? words[from + 1]! : kind & IS_SIGNED ? lo >> 31 : 0;
      pos =
        kind & IS_ZIGZAG
          ? putVarint(out, floor, pos, (lo << 1) ^ (hi >> 31), ((hi << 1) | (lo >>> 31)) ^ (hi >> 31))
          : putVarint(out, floor, pos, lo, hi);
    } else {
      for (let i = wire === I32 ? 3 : 7; i >= 0; i--) {
        if (--pos >= floor) out[pos] = (words[from + (i >> 2)]! >> ((i & 3) * 8)) & 255;
      }
    }
    if (wire === LEN) pos = putVarint(out, floor, pos, valueEnd - pos, 0);
    if (!(kind & IS_PACKED)) pos = putVarint(out, floor, pos, tag | wire, 0);
  }
  if (kind & IS_PACKED && pos < fieldEnd)
    pos = putVarint(out, floor, putVarint(out, floor, pos, fieldEnd - pos, 0), tag | LEN, 0);
  return pos;
}

export function putVarint(out: Uint8Array, floor: number, pos: number, lo: number, hi: number): number {
  const hasMore = hi !== 0 || lo >>> 7 !== 0;
  if (hasMore) pos = putVarint(out, floor, pos, (lo >>> 7) | (hi << 25), hi >>> 7);
  if (--pos >= floor) out[pos] = hasMore ? (lo & 127) | 128 : lo;
  return pos;
}
