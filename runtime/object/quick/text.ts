// Between JavaScript strings and UTF-8, where garbage is allowed, and so the engine's built-ins can do the loops.

import { COMPILES } from "../../host/host.js";
import {
  hasDecoder,
  nativeDecode,
  nativeLength,
  nativeWrite,
  PERCENT_ENCODES,
  SLOW_LOOPS,
  utf8Slice,
  WRITES_SURROGATES,
} from "../../host/native.js";
import { giveUp } from "../../message/give-up.js";
import { decodeAscii, decodeWellFormed } from "../../protocol/to-text.js";
import { asciiEnd, encodeUtf8, isUtf8, utf8Length } from "../../protocol/unicode.js";
import { acceptsBytes } from "../../protocol/utf8-automaton.js";

/** Up to this many characters, a loop takes less time than a call of a built-in. */
export const SHORT_STRING: number = COMPILES ? 24 : SLOW_LOOPS ? 3 : 8;

/** From this many bytes on, Node checks text that looks like ASCII faster than a loop does. */
const LONG_TEXT = 64;

/** Made on first use, since a match writes to a regular expression, which may be frozen if it exists at load. */
let beyondAscii: RegExp | undefined;

function isAscii(text: string): boolean {
  beyondAscii ??= /[^\0-~]/;
  return !beyondAscii.test(text);
}

/** Writes a string as UTF-8, for which there is this much room, and returns its length. It gives up at a lone surrogate. */
export function putText(
  text: string & { isWellFormed?(): boolean },
  bytes: Uint8Array,
  pos: number,
  room: number,
): number {
  if (nativeWrite && text.length > SHORT_STRING) {
    const length = nativeWrite.call(bytes, text, pos, room);
    if (length === text.length || (!WRITES_SURROGATES && text.isWellFormed?.())) return length;
  }
  const end = encodeUtf8(text, bytes, pos, pos + room);
  return end < 0 ? giveUp() : end - pos;
}

/** The length of a string in UTF-8. It gives up at a lone surrogate. */
export function measureText(text: string & { isWellFormed?(): boolean }): number {
  const count = text.length;
  if (count > (COMPILES ? SHORT_STRING : 3)) {
    const length = nativeLength ? nativeLength(text) : isAscii(text) ? count : -1;
    if (length === count || (length > 0 && text.isWellFormed?.())) return length;
    // The first of these built-ins throws at a lone surrogate, and the second leaves a character for each byte.
    if (!COMPILES && PERCENT_ENCODES) return unescape(encodeURIComponent(text)).length;
  }
  const length = utf8Length(text);
  return length < 0 ? giveUp() : length;
}

/** What a string field with these bytes reads as. It gives up unless they are UTF-8. */
export function readText(bytes: Uint8Array, pos: number, end: number): string {
  const looksAscii = end - pos > SHORT_STRING && (bytes[pos]! | bytes[pos + 1]! | bytes[end - 1]!) < 128;
  if (!COMPILES && looksAscii) {
    // One character for each byte, none of them beyond ASCII, shows that the bytes are ASCII too.
    const text = (hasDecoder && nativeDecode(bytes, pos, end)) || decodeAscii(bytes, pos, end - pos);
    if (text.length === end - pos && isAscii(text)) return text;
  }
  if (utf8Slice && looksAscii && end - pos > LONG_TEXT) {
    // Node puts U+FFFD for what is not UTF-8.
    const text = utf8Slice.call(bytes, pos, end);
    if (text.indexOf("\ufffd") < 0) return text;
  }
  const plainEnd = asciiEnd(bytes, pos, end);
  if (plainEnd === end) return decodeAscii(bytes, pos, end - pos);
  const isText = COMPILES ? acceptsBytes(bytes, plainEnd, end) : isUtf8(bytes, plainEnd, end);
  return isText ? decodeWellFormed(bytes, pos, end) : giveUp();
}
