import { SHORTCUTS } from "../host/host.js";
import type { Input } from "../protocol/bytes.js";

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const PADDING = 61;
/** It outweighs any three digits of a group. */
const NO_DIGIT = -0x1000000;

/** The character of each digit, and the digit of each ASCII character. They are made on first use. */
let codes: number[] | undefined;
let digits: number[] | undefined;

function tableOf(count: number, entryOf: (index: number) => number): number[] {
  const table: number[] = [];
  while (table.length < count) table.push(entryOf(table.length));
  return table;
}

/** The standard alphabet, with padding. */
export function encodeBase64(bytes: Input, pos: number, end: number): string {
  codes ??= tableOf(64, (digit) => ALPHABET.charCodeAt(digit));
  const table = codes;
  let text = "";
  // Shortcut: two whole groups at a time.
  for (; SHORTCUTS && end - pos > 5; pos += 6) {
    const a = (bytes[pos]! << 16) | (bytes[pos + 1]! << 8) | bytes[pos + 2]!;
    const b = (bytes[pos + 3]! << 16) | (bytes[pos + 4]! << 8) | bytes[pos + 5]!;
    // biome-ignore format: one group a line
    text += String.fromCharCode(
      table[a >> 18]!, table[(a >> 12) & 63]!, table[(a >> 6) & 63]!, table[a & 63]!,
      table[b >> 18]!, table[(b >> 12) & 63]!, table[(b >> 6) & 63]!, table[b & 63]!,
    );
  }
  for (; pos < end; pos += 3) {
    const left = end - pos;
    const bits = (bytes[pos]! << 16) | (left > 1 ? bytes[pos + 1]! << 8 : 0) | (left > 2 ? bytes[pos + 2]! : 0);
    text += String.fromCharCode(
      table[bits >> 18]!,
      table[(bits >> 12) & 63]!,
      left > 1 ? table[(bits >> 6) & 63]! : PADDING,
      left > 2 ? table[bits & 63]! : PADDING,
    );
  }
  return text;
}

/** How many bytes the text stands for, or -1 if no base64 has its length. The padding may be left out. */
export function base64Length(text: string): number {
  let count = text.length;
  if (count % 4 === 0 && text.charCodeAt(count - 1) === PADDING)
    count -= text.charCodeAt(count - 2) === PADDING ? 2 : 1;
  return count % 4 === 1 ? -1 : Math.floor((count * 3) / 4);
}

/** Fills the bytes from `pos` to `end`. Takes the standard and the URL-safe alphabet, and returns false on all else. */
export function decodeBase64(text: string, bytes: Uint8Array, pos: number, end: number): boolean {
  digits ??= tableOf(128, digitOf);
  const table = digits;
  let bits = 0;
  let i = 0;
  // Shortcut: whole groups. A character beyond the table gives NaN, and any other that is no digit a negative sum.
  for (; SHORTCUTS && end - pos > 2; i += 4) {
    const high = table[text.charCodeAt(i)]! * 64 + table[text.charCodeAt(i + 1)]!;
    bits = (high * 64 + table[text.charCodeAt(i + 2)]!) * 64 + table[text.charCodeAt(i + 3)]!;
    if (!(bits >= 0)) return false;
    bytes[pos++] = bits >> 16;
    bytes[pos++] = bits >> 8;
    bytes[pos++] = bits;
  }
  for (let held = 0; pos < end; i++) {
    const code = text.charCodeAt(i);
    const digit = code < 128 ? table[code]! : -1;
    if (digit < 0) return false;
    bits = (bits << 6) | digit;
    held += 6;
    if (held < 8) continue;
    held -= 8;
    bytes[pos++] = (bits >> held) & 255;
  }
  return true;
}

function digitOf(code: number): number {
  if (code >= 65 && code <= 90) return code - 65;
  if (code >= 97 && code <= 122) return code - 71;
  if (code >= 48 && code <= 57) return code + 4;
  return code === 43 || code === 45 ? 62 : code === 47 || code === 95 ? 63 : NO_DIGIT;
}
