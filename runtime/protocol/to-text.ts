// Turns UTF-8 into JavaScript strings. Each way here was measured to be the fastest on some engine, at some length.

import {
  BYTE_CHARACTERS,
  CALL_ARGUMENTS,
  COMPILES,
  isBytes,
  SHORTCUTS,
  TYPED_ARRAYS,
  textOfBytes,
  UTF16_STRINGS,
  WORDWISE,
} from "../host/host.js";
import { hasDecoder, latin1Slice, nativeDecode, nativeText, ucs2Slice } from "../host/native.js";
import type { Input } from "./bytes.js";
import { asciiEnd, wellFormedEnd } from "./unicode.js";

/** Up to this many bytes, a call to the host costs more than it saves. */
const SHORT_TEXT = COMPILES ? 16 : 8;

const from = String.fromCharCode;

/** QML's `apply` finds no elements in a typed array. */
const APPLIES_VIEWS = TYPED_ARRAYS && /*@__PURE__*/ appliesViews();

function appliesViews(): boolean {
  return from.apply(null, new Uint8Array([65]) as unknown as number[]) === "A";
}

/** Each byte that is not part of a well-formed sequence becomes U+FFFD. */
export function decodeUtf8(bytes: Input, pos: number, end: number): string {
  const plain = asciiEnd(bytes, pos, end);
  if (SHORTCUTS && plain === end && isBytes(bytes)) return decodeAscii(bytes, pos, end - pos);
  let text = "";
  for (let stop = wellFormedEnd(bytes, plain, end); ; stop = wellFormedEnd(bytes, pos, end)) {
    text += decodeWellFormed(bytes, pos, stop);
    if (stop === end) return text;
    text += "\ufffd";
    pos = stop + 1;
  }
}

export function decodeAscii(b: Uint8Array, i: number, count: number): string {
  if (nativeText) return nativeText.call(b, "utf8", i, i + count);
  if (count > SHORT_TEXT) {
    const whole = latin1Slice ? latin1Slice.call(b, i, i + count) : hasDecoder && nativeDecode(b, i, i + count);
    if (whole) return whole;
  }
  if (count < 5) {
    if (count < 3) return count < 1 ? "" : count < 2 ? from(b[i]!) : from(b[i]!, b[i + 1]!);
    return count < 4 ? from(b[i]!, b[i + 1]!, b[i + 2]!) : from(b[i]!, b[i + 1]!, b[i + 2]!, b[i + 3]!);
  }
  if (count > 8) {
    if (count <= 16 && i + 16 <= b.length) return sixteenChars(b, i).slice(0, count);
    return charForByte(b, i, i + count);
  }
  if (count < 6) return from(b[i]!, b[i + 1]!, b[i + 2]!, b[i + 3]!, b[i + 4]!);
  if (count < 7) return from(b[i]!, b[i + 1]!, b[i + 2]!, b[i + 3]!, b[i + 4]!, b[i + 5]!);
  if (count < 8) return from(b[i]!, b[i + 1]!, b[i + 2]!, b[i + 3]!, b[i + 4]!, b[i + 5]!, b[i + 6]!);
  return from(b[i]!, b[i + 1]!, b[i + 2]!, b[i + 3]!, b[i + 4]!, b[i + 5]!, b[i + 6]!, b[i + 7]!);
}

// biome-ignore format: eight arguments a line
function sixteenChars(b: Uint8Array, i: number): string {
  return from(
    b[i]!, b[i + 1]!, b[i + 2]!, b[i + 3]!, b[i + 4]!, b[i + 5]!, b[i + 6]!, b[i + 7]!,
    b[i + 8]!, b[i + 9]!, b[i + 10]!, b[i + 11]!, b[i + 12]!, b[i + 13]!, b[i + 14]!, b[i + 15]!,
  );
}

function charForByte(bytes: Uint8Array, pos: number, end: number): string {
  if (SHORTCUTS && APPLIES_VIEWS && end - pos <= CALL_ARGUMENTS)
    return from.apply(null, bytes.subarray(pos, end) as never);
  let text = "";
  for (let stop = pos; pos < end; pos = stop) {
    stop = end - pos > CALL_ARGUMENTS ? pos + CALL_ARGUMENTS : end;
    const chunk = bytes.subarray(pos, stop);
    text += from.apply(null, APPLIES_VIEWS ? (chunk as unknown as number[]) : Array.prototype.slice.call(chunk));
  }
  return text;
}

/** Room for UTF-16 on Node, where a loop and `ucs2Slice` take half the time of V8's own decoder. */
let wide: { readonly units: Uint16Array; readonly bytes: Uint8Array } | undefined;
const WIDE_UNITS = 1024;

export function decodeWellFormed(bytes: Input, pos: number, end: number): string {
  if (BYTE_CHARACTERS) {
    let characters = "";
    for (; pos < end; pos++) characters += String.fromCharCode(bytes[pos]!);
    return textOfBytes(characters);
  }
  if (ucs2Slice && WORDWISE && !wide) {
    const units = new Uint16Array(WIDE_UNITS + 1);
    wide = { units, bytes: new Uint8Array(units.buffer) };
  }
  if (SHORTCUTS && !wide && end - pos > SHORT_TEXT && isBytes(bytes)) {
    const whole = hasDecoder && nativeDecode(bytes, pos, end);
    if (whole) return whole;
    // On an interpreter, these two built-ins take less time than the loop below: on Hermes, a third.
    if (!COMPILES && typeof escape === "function") return decodeURIComponent(escape(charForByte(bytes, pos, end)));
  }
  let text = "";
  while (pos < end) {
    const units = wide ? wide.units : [];
    const stop = Math.min(end, pos + (wide ? WIDE_UNITS : CALL_ARGUMENTS));
    let count = 0;
    while (pos < stop) {
      let point = bytes[pos++]!;
      // Each step adds a byte, and subtracts the prefix bits of UTF-8 that it knows of. A longer prefix leaves a high bit set.
      if (point > 0x7f) {
        point = point * 64 + bytes[pos++]! - 0x3080;
        if (point > 0x7ff) {
          point = point * 64 + bytes[pos++]! - 0x20080;
          if (point > 0xffff) {
            point = point * 64 + bytes[pos++]! - 0x400080;
            // Both halves of a pair go into one call, or njs corrupts them.
            if (UTF16_STRINGS) {
              units[count++] = 0xd7c0 + (point >> 10);
              point = 0xdc00 | (point & 0x3ff);
            }
          }
        }
      }
      units[count++] = point;
    }
    text += wide ? ucs2Slice!.call(wide.bytes, 0, count * 2) : from.apply(null, units as number[]);
  }
  return text;
}
