// A shortcut past encoder.ts for the usual fields, without its calls.

import type { Memory } from "../host/host.js";
import { MAY_DELETE_KEYS } from "../host/program.js";
import { I32, LEN, VARINT } from "../protocol/types.js";
import { encodeField, putVarint } from "./encoder.js";
import { BY_POSITION, orderOf } from "./entry-links.js";
import {
  BOUND,
  COLUMNS,
  COUNT,
  HAS_TWO_WORDS,
  IS_CHILD,
  IS_EXPLICIT,
  IS_MAP,
  IS_PACKED,
  IS_REPEATED,
  IS_SIGNED,
  IS_ZIGZAG,
  KIND,
  MARK,
  MARK_AT,
  NUMBER,
  OFFSET,
  SIZE,
  WIRE,
} from "./layout.js";
import { childShape, type Shape } from "./shape.js";
import { sizeAt } from "./words.js";

/** The most bytes that are written without a check. */
const ROOM = 4;

/** As `encode`, but `at` must not be negative. */
export function encodeQuickly(
  memory: Memory,
  shape: Shape,
  at: number,
  out: Uint8Array,
  floor: number,
  pos: number,
): number {
  const words = memory.$words;
  const rows = shape.$rows;
  for (let row = rows.length - COLUMNS; row > 0; row -= COLUMNS) {
    const mark = rows[row + MARK]!;
    if (mark < 0 ? words[at + rows[row + MARK_AT]!] !== mark : (words[at + rows[row + MARK_AT]!]! & mark) === 0)
      continue;
    const kind = rows[row + KIND]!;
    const from = at + rows[row + OFFSET]!;
    let tag = (rows[row + NUMBER]! << 3) | (kind & WIRE);
    let value = words[from]!;
    const usual =
      pos - floor < ROOM ? -1 : kind & (WIRE | IS_CHILD | IS_REPEATED | IS_PACKED | IS_ZIGZAG | HAS_TWO_WORDS);

    if (usual === VARINT || usual === I32) {
      if (value === 0 && !(kind & IS_EXPLICIT)) continue;
      if (usual === I32) {
        out[--pos] = value >>> 24;
        out[--pos] = (value >> 16) & 255;
        out[--pos] = (value >> 8) & 255;
        out[--pos] = value & 255;
      } else if (value >= 0 && value < 128) {
        out[--pos] = value;
      } else if (value > 0 && value < 0x4000) {
        out[--pos] = value >> 7;
        out[--pos] = (value & 127) | 128;
      } else {
        pos = putVarint(out, floor, pos, value, kind & IS_SIGNED ? value >> 31 : 0);
      }
    } else if (
      kind & IS_CHILD &&
      (usual & WIRE) === LEN &&
      !(MAY_DELETE_KEYS && kind & IS_MAP && orderOf(words, shape, at, row) !== BY_POSITION)
    ) {
      const child = shape.$children[rows[row + BOUND]!] || childShape(shape, row);
      const size = child.$rows[SIZE]!;
      const first = kind & IS_REPEATED ? from + 1 : from;
      for (let i = kind & IS_REPEATED ? sizeAt(words, from, rows[row + COUNT]!) : 1; i > 0; ) {
        const end = pos;
        pos = encodeQuickly(memory, child, first + --i * size, out, floor, pos);
        if (end - pos < 128 && tag >>> 7 === 0 && pos - floor > 1) {
          out[pos - 1] = end - pos;
          out[pos - 2] = tag;
          pos -= 2;
        } else {
          pos = putVarint(out, floor, putVarint(out, floor, pos, end - pos, 0), tag, 0);
        }
      }
      continue;
    } else if (kind & IS_PACKED && (usual & (WIRE | HAS_TWO_WORDS)) === VARINT) {
      const end = pos;
      for (let i = from + sizeAt(words, from, rows[row + COUNT]!); i > from; i--) {
        value = words[i]!;
        if (kind & IS_ZIGZAG) value = (value << 1) ^ (value >> 31);
        if (value >>> 14 !== 0 || pos - floor < 2) {
          pos = putVarint(out, floor, pos, value, (kind & (IS_SIGNED | IS_ZIGZAG)) === IS_SIGNED ? value >> 31 : 0);
        } else if (value < 128) {
          out[--pos] = value;
        } else {
          out[--pos] = value >> 7;
          out[--pos] = (value & 127) | 128;
        }
      }
      if (pos === end) continue;
      pos = putVarint(out, floor, pos, end - pos, 0);
      tag |= LEN;
    } else {
      pos = encodeField(memory, shape, at, row, out, floor, pos);
      continue;
    }
    if (tag >>> 7 === 0 && pos > floor) out[--pos] = tag;
    else pos = putVarint(out, floor, pos, tag, 0);
  }
  return pos;
}
