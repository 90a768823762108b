// Checks UTF-8 with one look-up for each byte, which takes an interpreter a third of the time of `wellFormedEnd`.

import type { Input } from "../codec/scan.js";

/** The state between characters. A state is the index of its row in the table. */
export const WHOLE = 0;
const BROKEN = 256;

/** A state, a range of bytes, and the state that they lead to. Rows 2 to 4 wait for that many bytes, less one. */
// biome-ignore format: one rule a line
const RULES = [
  0, 0x00, 0x7f, 0,
  0, 0xc2, 0xdf, 2,
  0, 0xe1, 0xef, 3,
  0, 0xf1, 0xf3, 4,
  2, 0x80, 0xbf, 0,
  3, 0x80, 0xbf, 2,
  4, 0x80, 0xbf, 3,
  // After these four leads, the second byte rules out overlong forms, surrogates and all beyond U+10FFFF.
  0, 0xe0, 0xe0, 5,  5, 0xa0, 0xbf, 2,
  0, 0xed, 0xed, 6,  6, 0x80, 0x9f, 2,
  0, 0xf0, 0xf0, 7,  7, 0x90, 0xbf, 3,
  0, 0xf4, 0xf4, 8,  8, 0x80, 0x8f, 3,
];

let table: Uint16Array | undefined;

/** The next state is `transitions()[state + byte]`. The table is made when the first text beyond ASCII is met. */
export function transitions(): Uint16Array {
  if (table) return table;
  table = new Uint16Array(9 * 256);
  for (let i = 0; i < table.length; i++) table[i] = BROKEN;
  for (let i = 0; i < RULES.length; i += 4) {
    for (let byte = RULES[i + 1]!; byte <= RULES[i + 2]!; byte++) table[RULES[i]! * 256 + byte] = RULES[i + 3]! * 256;
  }
  return table;
}

/** The state after a range of bytes. */
export function stateAfter(state: number, bytes: Input, pos: number, end: number): number {
  const next = table ?? transitions();
  for (const last = end - 3; pos < last; pos += 4) {
    state = next[next[next[next[state + bytes[pos]!]! + bytes[pos + 1]!]! + bytes[pos + 2]!]! + bytes[pos + 3]!]!;
  }
  while (pos < end) state = next[state + bytes[pos++]!]!;
  return state;
}
