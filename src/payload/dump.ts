// Dumps: rows of hex that each start with an offset. The offsets, and the text beside the bytes, are checked against
// the bytes, so that a row that was lost or damaged in pasting is noticed.

import { type Label, labelOf, readRow } from "./dump-row.js";
import { MAX_PAYLOAD_BYTES, tooLarge } from "./input.js";
import type { Spelling } from "./text-forms.js";

/** The command that made a dump is often copied with it. */
const PROMPT = /^(\(gdb\)|J-Link>|(\w+@\S+[$#]|\$)( |$))/;

/** Tells a dump from plain hex by its first two lines. In "0810  10 01", the first column could be either. */
export function isDump(text: string): "yes" | "maybe" | "no" {
  const [first, second] = linesOf(text);
  const label = first && labelOf(first.line);
  if (!label || label.body === "") return "no";
  const { digits, mark, body } = label;
  if (mark.trim() !== "") return "yes";

  // With only blanks after it, an offset shows by being wider than the groups of bytes.
  const [group = "", ...more] = body.split(/\s+/, 2);
  if (!/^(0x)?([\da-f]{2})+$/i.test(group) || group.replace(/^0x/i, "").length >= digits.length) return "no";
  // No payload starts with a zero byte, and plain hex has no column of text.
  if (digits.startsWith("00")) return "yes";
  const row = readRow(label);
  if (typeof row !== "string") {
    if (/[^\da-fx\s]/i.test(body)) return "yes";
    const next = second && labelOf(second.line);
    if (next && offsetOf(next) === offsetOf(label) + BigInt(row.bytes.length)) return "yes";
  }
  return mark !== " " || (more.length > 0 && /^(.{4}){1,2}$/.test(digits)) ? "maybe" : "no";
}

export function parseDump(text: string): Spelling {
  const parts: Buffer[] = [];
  let length = 0;
  let start: bigint | undefined;
  /** The line of a "*", which stands for repeats of the row before it, up to the next offset. */
  let repeatLine: number | undefined;
  /** The first line with groups of several bytes in an order that is not known. */
  let wordLine: number | undefined;
  let isOrderProved = false;

  for (const { line, number } of linesOf(text)) {
    if (line === "*" && parts.at(-1)?.length) {
      repeatLine = number;
      continue;
    }
    const label = labelOf(line);
    if (!label) return `line ${number} does not start with an offset`;
    const row = readRow(label);
    if (typeof row === "string") return `line ${number}: ${row}`;
    if (row.groupSize > (isFromXxd(label) ? 2 : 1)) wordLine ??= number;
    isOrderProved ||= row.provesOrder;

    start ??= offsetOf(label);
    const gap = Number(offsetOf(label) - start) - length;
    if (repeatLine !== undefined && gap > 0 && gap % parts.at(-1)!.length === 0) {
      if (length + gap > MAX_PAYLOAD_BYTES) return `line ${number}: ${tooLarge}`;
      parts.push(Buffer.alloc(gap, parts.at(-1)));
      length += gap;
    } else if (gap !== 0) {
      if (wordLine !== undefined && !isOrderProved) break;
      const expected = (start + BigInt(length)).toString(radixOf(label)).padStart(label.digits.length, "0");
      return `line ${number} starts at ${label.digits}, but the rows before it end at ${expected}: paste one whole dump`;
    }
    repeatLine = undefined;
    parts.push(row.bytes);
    length += row.bytes.length;
  }

  if (wordLine !== undefined && !isOrderProved) {
    const cure = "dump single bytes, with xxd, hexdump -C, gdb's x/16xb or J-Link's mem8";
    return `line ${wordLine} has words of several bytes, whose order is ambiguous: ${cure}`;
  }
  if (repeatLine !== undefined) return `line ${repeatLine}: no offset follows the "*", so the length is not known`;
  return Buffer.concat(parts);
}

/** The lines that say something, trimmed, with their numbers. */
function* linesOf(text: string): Generator<{ line: string; number: number }, undefined> {
  let number = 0;
  for (const [whole] of text.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
    const line = whole.trim();
    number++;
    if (line !== "" && !PROMPT.test(line)) yield { line, number };
  }
}

function offsetOf(label: Label): bigint {
  return BigInt((radixOf(label) === 8 ? "0o" : "0x") + label.digits);
}

/** Seven digits are od's, which counts in octal. */
function radixOf({ digits, hasPrefix }: Label): 8 | 16 {
  return !hasPrefix && /^[0-7]{7}$/.test(digits) ? 8 : 16;
}

/** xxd prints bytes in pairs, in the order of memory. Other tools print a pair as a number, and so does `xxd -e`. */
function isFromXxd({ hasPrefix, mark }: Label): boolean {
  return !hasPrefix && mark === ": ";
}
