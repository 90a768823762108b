// Checks, measures and writes UTF-8, without any help from the host.

import { BYTE_STRINGS, newBytes, SHORTCUTS } from "../host/host.js";
import type { Input } from "./bytes.js";

/** Where the run of ASCII that starts at `pos` ends. */
export function asciiEnd(bytes: Input, pos: number, end: number): number {
  while (end - pos > 3 && (bytes[pos]! | bytes[pos + 1]! | bytes[pos + 2]! | bytes[pos + 3]!) < 0x80) pos += 4;
  while (pos < end && bytes[pos]! < 0x80) pos++;
  return pos;
}

/** Where the run of well-formed UTF-8 that starts at `pos` ends. */
export const wellFormedEnd: typeof checkByLoop = SHORTCUTS ? checkUnrolled : checkByLoop;

export function checkByLoop(bytes: Input, pos: number, end: number): number {
  for (let next = pos; pos < end; pos = next) {
    const lead = bytes[next++]!;
    if (lead < 0x80) continue;
    const second = bytes[next]!;
    const stop = pos + (lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);
    while (next < stop && next < end && bytes[next]! >> 6 === 2) next++;
    if (next < stop || lead < 0xc2 || lead > 0xf4) break;
    // The first two bytes rule out overlong forms, surrogates and all beyond U+10FFFF.
    if (lead === (second < 0xa0 ? 0xe0 : 0xed) || lead === (second < 0x90 ? 0xf0 : 0xf4)) break;
  }
  return pos;
}

/** A shortcut, with a branch for each length of a character. */
export function checkUnrolled(bytes: Input, pos: number, end: number): number {
  while (pos < end) {
    const lead = bytes[pos]!;
    if (lead < 0x80) {
      pos++;
      continue;
    }
    let next = bytes[pos + 1]!;
    if (next < 0x80 || next > 0xbf) break;
    if (lead < 0xe0) {
      if (lead < 0xc2) break;
      pos += 2;
      continue;
    }
    if (lead < 0xf0) {
      if (lead === (next < 0xa0 ? 0xe0 : 0xed)) break;
      next = bytes[pos + 2]!;
      if (next < 0x80 || next > 0xbf) break;
      pos += 3;
      continue;
    }
    if (lead > 0xf4 || lead === (next < 0x90 ? 0xf0 : 0xf4)) break;
    if (bytes[pos + 2]! < 0x80 || bytes[pos + 2]! > 0xbf || bytes[pos + 3]! < 0x80 || bytes[pos + 3]! > 0xbf) break;
    pos += 4;
  }
  if (pos <= end) return pos;
  // The last character ran past the end, so the run ends at its lead.
  do end--;
  while (bytes[end]! < 0xc0);
  return end;
}

export function isUtf8(bytes: Input, pos: number, end: number): boolean {
  return wellFormedEnd(bytes, SHORTCUTS ? asciiEnd(bytes, pos, end) : pos, end) === end;
}

/**
 * The UTF-8 bytes of the character at `index`, first byte lowest; or 0 for a lone surrogate. Call it for characters
 * beyond ASCII only. In njs and MuJS one index can hold a whole code point.
 */
export function packedUtf8At(text: string, index: number): number {
  let point = text.charCodeAt(index);
  if (BYTE_STRINGS) return point;
  if (point < 0x800) return 0x80c0 | (point >> 6) | ((point & 0x3f) << 8);
  if (point >> 11 === 0x1b) {
    const low = index + 1 < text.length ? text.charCodeAt(index + 1) : 0;
    if (point > 0xdbff || low >> 10 !== 0x37) return 0;
    point = ((point - 0xd7c0) << 10) | (low & 0x3ff);
  }
  const tail = ((point >> 6) & 0x3f) | ((point & 0x3f) << 8);
  if (point < 0x10000) return 0x8080e0 | (point >> 12) | (tail << 8);
  return 0x808080f0 | (point >> 18) | (((point >> 12) & 0x3f) << 8) | (tail << 16);
}

/** The length of a string in UTF-8, or -1 if it has a lone surrogate, or is a string of bytes that are not UTF-8. */
export function utf8Length(text: string): number {
  const count = text.length;
  if (BYTE_STRINGS) {
    const bytes = newBytes(count);
    return isUtf8(bytes, 0, encodeUtf8(text, bytes, 0)) ? count : -1;
  }
  let length = count;
  for (let i = 0; i < count; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80) continue;
    if (unit >> 11 === 0x1b && packedUtf8At(text, i++) === 0) return -1;
    length += unit < 0x800 ? 1 : unit < 0x10000 ? 2 : 3;
  }
  return length;
}

/**
 * Writes a string from index `i` on, and returns the position after it; or -1 if it has a lone surrogate or passes
 * `end`. There must be room for one byte for each unit of the string.
 */
export function encodeUtf8(
  text: string,
  bytes: Uint8Array,
  pos: number,
  end: number = bytes.length,
  i: number = 0,
): number {
  const count = text.length;
  let spare = end - pos - (count - i);
  for (; i < count; i++) {
    let point = text.charCodeAt(i);
    if (point < 0x80 || BYTE_STRINGS) {
      bytes[pos++] = point;
      continue;
    }
    if (point < 0x800) {
      if (--spare < 0) return -1;
      bytes[pos++] = 0xc0 | (point >> 6);
    } else {
      spare -= point < 0x10000 ? 2 : 3;
      if (spare < 0) return -1;
      if (point >> 11 === 0x1b) {
        const low = ++i < count ? text.charCodeAt(i) : 0;
        if (point > 0xdbff || low >> 10 !== 0x37) return -1;
        point = ((point - 0xd7c0) << 10) | (low & 0x3ff);
      }
      if (point > 0xffff) bytes[pos++] = 0xf0 | (point >> 18);
      bytes[pos++] = (point > 0xffff ? 0x80 : 0xe0) | ((point >> 12) & 63);
      bytes[pos++] = 0x80 | ((point >> 6) & 63);
    }
    bytes[pos++] = 0x80 | (point & 63);
  }
  return pos;
}

export function equalsUtf8(text: string, bytes: Input, pos: number, end: number): boolean {
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    let packed = unit < 0x80 ? unit : packedUtf8At(text, i);
    if (packed === 0 && unit !== 0) return false;
    if (unit >> 11 === 0x1b) i++;
    do {
      if (pos >= end || bytes[pos++] !== (packed & 255)) return false;
      packed >>>= 8;
    } while (packed !== 0);
  }
  return pos === end;
}
