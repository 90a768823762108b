// Checks UTF-8 without a branch. A state is a bit position, and a byte's row holds, at each state's position, the state
// that follows it. So a step is `rows[byte] >> state`, and a shift heeds only the low five bits of its count.

import type { Input } from "./bytes.js";

// The positions overlap, to fit nine states into a small integer. They come from a search for ones that never clash.
// State 0, which no byte leaves, means that the text is broken.
const WHOLE = 11;
const NEEDS_1 = 16;
const NEEDS_2 = 1;
const NEEDS_3 = 5;

/** A state, a range of bytes, and the state that they lead to. */
// biome-ignore format: one rule a line
const RULES = [
  WHOLE, 0x00, 0x7f, WHOLE,
  WHOLE, 0xc2, 0xdf, NEEDS_1,
  WHOLE, 0xe1, 0xec, NEEDS_2,
  WHOLE, 0xee, 0xef, NEEDS_2,
  WHOLE, 0xf1, 0xf3, NEEDS_3,
  NEEDS_1, 0x80, 0xbf, WHOLE,
  NEEDS_2, 0x80, 0xbf, NEEDS_1,
  NEEDS_3, 0x80, 0xbf, NEEDS_2,
  // After these four leads, the second byte rules out overlong forms, surrogates and all beyond U+10FFFF.
  WHOLE, 0xe0, 0xe0, 22,  22, 0xa0, 0xbf, NEEDS_1,
  WHOLE, 0xed, 0xed, 6,    6, 0x80, 0x9f, NEEDS_1,
  WHOLE, 0xf0, 0xf0, 21,  21, 0x90, 0xbf, NEEDS_2,
  WHOLE, 0xf4, 0xf4, 27,  27, 0x80, 0x8f, NEEDS_2,
];

/** Made when the first text beyond ASCII is met. */
let table: number[] | undefined;

function makeTable(): number[] {
  table = [];
  while (table.length < 256) table.push(0);
  for (let i = 0; i < RULES.length; i += 4) {
    for (let byte = RULES[i + 1]!; byte <= RULES[i + 2]!; byte++) table[byte]! |= RULES[i + 3]! << RULES[i]!;
  }
  return table;
}

/** Whether a range of bytes is well-formed. */
export function acceptsBytes(bytes: Input, pos: number, end: number): boolean {
  const rows = table ?? makeTable();
  let state = WHOLE;
  for (const last = end - 3; pos < last; pos += 4) {
    state =
      rows[bytes[pos + 3]!]! >> (rows[bytes[pos + 2]!]! >> (rows[bytes[pos + 1]!]! >> (rows[bytes[pos]!]! >> state)));
  }
  while (pos < end) state = rows[bytes[pos++]!]! >> state;
  return (state & 31) === WHOLE;
}

/** The same for text that starts a block, read from the block's words. */
export function acceptsWords(words: Input, start: number, length: number): boolean {
  const rows = table ?? makeTable();
  const last = (start + length) >> 2;
  let state = WHOLE;
  let word = 0;
  for (let at = start >> 2; at < last; at++) {
    word = words[at]!;
    state =
      rows[word >>> 24]! >> (rows[(word >> 16) & 255]! >> (rows[(word >> 8) & 255]! >> (rows[word & 255]! >> state)));
  }
  length &= 3;
  if (length > 0) word = words[last]!;
  for (; length > 0; length--, word >>= 8) state = rows[word & 255]! >> state;
  return (state & 31) === WHOLE;
}
