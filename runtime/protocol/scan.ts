// Checked reads of the wire format. Each returns the position after what it read, or a failure, and leaves the value
// in the registers.

import { DEPTH_LIMIT, INVALID_TAG, MALFORMED_VARINT, TRUNCATED } from "../status.js";
import type { Input } from "./bytes.js";
import { END_GROUP, I32, I64, LEN, START_GROUP, VARINT } from "./types.js";

/** Where a read leaves its value, since it returns a position: 64 bits as two signed halves. A `Context` has them. */
export interface Registers {
  $lo: number;
  $hi: number;
}

export function readVarint(to: Registers, bytes: Input, pos: number, end: number): number {
  let lo = 0;
  let shift = 0;
  let byte = 0;
  do {
    if (pos >= end) return TRUNCATED;
    byte = bytes[pos++]!;
    lo |= (byte & 127) << shift;
    shift += 7;
  } while (byte > 127 && shift < 35);
  let hi = shift < 35 ? 0 : (byte & 127) >> 4;
  for (shift = 3; byte > 127; shift += 7) {
    if (shift > 31) return MALFORMED_VARINT;
    if (pos >= end) return TRUNCATED;
    byte = bytes[pos++]!;
    hi |= (byte & 127) << shift;
  }
  to.$lo = lo;
  to.$hi = hi;
  return pos;
}

/**
 * For a decoder: reads on from the third byte of a varint, and returns its low 32 bits. Each byte is added less one,
 * which takes away the continuation bit of the byte before it, and `value` is that sum so far. `$at` is then the next
 * position, or -1 for a failure. If the varint passes 31 bits, `$at` is that position's complement, and `$hi` is set.
 */
export function finishVarint(
  to: Registers & { $at: number },
  bytes: Input,
  pos: number,
  end: number,
  value: number,
): number {
  // Sound input never ends in a byte that asks for another.
  if (end - pos < 3 && bytes[end - 1]! > 127) {
    to.$at = -1;
    return 0;
  }
  let byte = bytes[pos++]!;
  value += (byte - 1) * 0x4000;
  if (byte > 127) {
    byte = bytes[pos++]!;
    value += (byte - 1) * 0x200000;
    if (byte > 127) {
      byte = bytes[pos++]!;
      value = (value - 0x10000000) | (byte << 28);
      if (byte > 7) {
        let hi = (byte & 127) >> 4;
        for (let shift = 3; byte > 127 && shift < 32 && pos < end; shift += 7) {
          byte = bytes[pos++]!;
          hi |= (byte & 127) << shift;
        }
        to.$hi = hi;
        if (byte > 127) pos = -1;
        else if (hi !== 0 || value < 0) pos = ~pos;
      }
    }
  }
  to.$at = pos;
  return value;
}

/** As in Google's parsers, a tag has at most five bytes and 32 bits. */
export function readTag(to: Registers, bytes: Input, pos: number, end: number): number {
  const next = readVarint(to, bytes, pos, end);
  if (next < 0) return next;
  return next - pos > 5 || to.$hi !== 0 || to.$lo >>> 3 === 0 || (to.$lo & 7) > I32 ? INVALID_TAG : next;
}

/**
 * For a decoder: reads a tag of several bytes into `$lo`, and returns the position of its last byte. In place of a bad
 * tag, or one that ends the input, it gives -1, which no field has.
 */
export function longTag(to: Registers, bytes: Input, pos: number, end: number): number {
  const next = readTag(to, bytes, pos, end);
  if (next >= 0 && next < end) return next - 1;
  to.$lo = -1;
  return pos;
}

/** Reads a length, and checks that as many bytes follow. */
export function readLength(to: Registers, bytes: Input, pos: number, end: number): number {
  pos = readVarint(to, bytes, pos, end);
  return pos >= 0 && (to.$hi !== 0 || to.$lo < 0 || to.$lo > end - pos) ? TRUNCATED : pos;
}

/** Four bytes as a signed little-endian number, unchecked. */
export function wordAt(bytes: Input, pos: number): number {
  return bytes[pos]! | (bytes[pos + 1]! << 8) | (bytes[pos + 2]! << 16) | (bytes[pos + 3]! << 24);
}

/** Reads a value of the wire type VARINT, I32 or I64. */
export function readBits(to: Registers, wire: number, bytes: Input, pos: number, end: number): number {
  if (wire === VARINT) return readVarint(to, bytes, pos, end);
  if (end - pos < (wire === I64 ? 8 : 4)) return TRUNCATED;
  to.$lo = wordAt(bytes, pos);
  if (wire !== I64) return pos + 4;
  to.$hi = wordAt(bytes, pos + 4);
  return pos + 8;
}

/** Passes over the value of a tag. `depth` is how many levels of groups may still open. */
export function skipValue(to: Registers, tag: number, bytes: Input, pos: number, end: number, depth: number): number {
  const wire = tag & 7;
  if (wire === LEN) {
    pos = readLength(to, bytes, pos, end);
    return pos < 0 ? pos : pos + to.$lo;
  }
  if (wire === END_GROUP) return INVALID_TAG;
  if (wire !== START_GROUP) return readBits(to, wire, bytes, pos, end);
  if (depth <= 0) return DEPTH_LIMIT;
  while (pos >= 0) {
    pos = readTag(to, bytes, pos, end);
    if (pos < 0 || to.$lo === tag + 1) break;
    pos = skipValue(to, to.$lo, bytes, pos, end, depth - 1);
  }
  return pos;
}
