// UTF-8 and JavaScript strings, without any help from the host.

import type { Input } from "../codec/scan.js";
import { CALL_ARGUMENTS, UTF16_STRINGS } from "../host.js";

/** The length of the well-formed sequence of two to four bytes at `pos`, or 0. */
function sequenceAt(bytes: Input, pos: number, end: number): number {
  const lead = bytes[pos]!;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (lead < 0xc2 || lead > 0xf4 || length > end - pos) return 0;
  // The second byte's range rules out overlong forms, surrogates and all beyond U+10FFFF.
  const second = bytes[pos + 1]!;
  if (second < (lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80)) return 0;
  if (second > (lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf)) return 0;
  if (length > 2 && (bytes[pos + 2]! & 0xc0) !== 0x80) return 0;
  return length > 3 && (bytes[pos + 3]! & 0xc0) !== 0x80 ? 0 : length;
}

export function isUtf8(bytes: Input, pos: number, end: number): boolean {
  while (pos < end) {
    const length = bytes[pos]! < 0x80 ? 1 : sequenceAt(bytes, pos, end);
    if (length === 0) return false;
    pos += length;
  }
  return true;
}

/** Each byte that is not part of a well-formed sequence becomes U+FFFD. */
export function decodeUtf8(bytes: Input, pos: number, end: number): string {
  let text = "";
  while (pos < end) {
    const units: number[] = [];
    while (pos < end && units.length < CALL_ARGUMENTS) {
      let point = bytes[pos]!;
      const length = point < 0x80 ? 1 : sequenceAt(bytes, pos, end);
      if (length !== 1) point = length === 0 ? 0xfffd : point & (0x7f >> length);
      for (let i = 1; i < length; i++) point = (point << 6) | (bytes[pos + i]! & 0x3f);
      pos += length || 1;
      // Both halves of a pair go into one call, or njs corrupts them.
      if (point > 0xffff && UTF16_STRINGS) units.push(0xd7c0 + (point >> 10), 0xdc00 | (point & 0x3ff));
      else units.push(point);
    }
    text += String.fromCharCode.apply(null, units);
  }
  return text;
}

/**
 * The UTF-8 bytes of the character at `index`, first byte lowest; or 0 for a lone surrogate. Call it for characters
 * beyond ASCII only. In njs and MuJS one index can hold a whole code point.
 */
export function packedUtf8At(text: string, index: number): number {
  let point = text.charCodeAt(index);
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

/** The length of a string in UTF-8, or -1 if it has a lone surrogate. */
export function utf8Length(text: string): number {
  const count = text.length;
  let length = count;
  for (let i = 0; i < count; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80) continue;
    if (unit >> 11 === 0x1b && packedUtf8At(text, i++) === 0) return -1;
    length += unit < 0x800 ? 1 : unit < 0x10000 ? 2 : 3;
  }
  return length;
}

/** Writes a string that has no lone surrogate, and returns the position after it. */
export function encodeUtf8(text: string, bytes: Uint8Array, pos: number): number {
  const count = text.length;
  for (let i = 0; i < count; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80) {
      bytes[pos++] = unit;
      continue;
    }
    for (let packed = packedUtf8At(text, i); packed !== 0; packed >>>= 8) bytes[pos++] = packed & 255;
    if (unit >> 11 === 0x1b) i++;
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
