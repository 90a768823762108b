import { isUtf8 } from "node:buffer";
import { expect, test } from "vitest";
import { decodeUtf8 } from "../../runtime/protocol/to-text.js";
import { checkByLoop, checkUnrolled } from "../../runtime/protocol/unicode.js";
import { acceptsBytes, acceptsWords } from "../../runtime/protocol/utf8-automaton.js";

/** The first and the last byte of each range that UTF-8 tells apart. */
const EDGES = [0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf];
EDGES.push(0xe0, 0xe1, 0xec, 0xed, 0xee, 0xef, 0xf0, 0xf1, 0xf3, 0xf4, 0xf5, 0xff);

test("all checks of UTF-8, and the decoder, agree with Node on every sequence of up to four edge bytes", () => {
  const wrong: string[] = [];
  const bytes = Buffer.alloc(8, 0x80);
  const words = new Int32Array(bytes.buffer, 0, 2);
  let wellFormed = 0;
  function extend(length: number) {
    const expected = isUtf8(bytes.subarray(0, length));
    const stop = checkByLoop(bytes, 0, length);
    const verdicts = [acceptsBytes(bytes, 0, length), acceptsWords(words, 0, length), stop === length];
    if (checkUnrolled(bytes, 0, length) !== stop) wrong.push(bytes.toString("hex", 0, length));
    const misread = expected && decodeUtf8(bytes, 0, length) !== bytes.toString("utf8", 0, length);
    if (misread || verdicts.includes(!expected) || stop > length || !isUtf8(bytes.subarray(0, stop))) {
      wrong.push(bytes.toString("hex", 0, length));
    }
    if (expected) wellFormed++;
    for (const byte of length < 4 ? EDGES : []) {
      bytes[length] = byte;
      extend(length + 1);
    }
  }
  extend(0);
  expect(wrong).toEqual([]);
  expect(wellFormed).toBeGreaterThan(1000);
});
