import { MALFORMED_VARINT, OK, type Status, TRUNCATED } from "../status.js";
import type { Frame } from "./framing.js";

const MAX_VARINT_SIZE = 10;

export function varintSize(value: number): number {
  let size = 1;
  for (let rest = value >>> 7; rest !== 0; rest >>>= 7) size++;
  return size;
}

export function putVarint(bytes: Uint8Array, at: number, value: number): void {
  let pos = at;
  let rest = value;
  for (; rest > 0x7f; rest >>>= 7) bytes[pos++] = (rest & 0x7f) | 0x80;
  bytes[pos] = rest;
}

/** Reads the varint that opens a frame: its value into `frame.id`, and the offset after it into `frame.start`. */
export function readLeadingVarint(bytes: Uint8Array, length: number, frame: Frame): Status {
  let last = 0;
  while (last < length && bytes[last]! > 0x7f) last++;
  if (last >= MAX_VARINT_SIZE) return MALFORMED_VARINT;
  if (last === length) return TRUNCATED;

  // Multiplied, not shifted, so that a value past 32 bits stays too large instead of wrapping to a plausible one.
  let value = 0;
  for (let i = last; i >= 0; i--) value = value * 0x80 + (bytes[i]! & 0x7f);
  frame.id = value;
  frame.start = last + 1;
  return OK;
}
