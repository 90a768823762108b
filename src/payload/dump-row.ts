// One row of a dump: an offset or an address, bytes in hex, and perhaps the same bytes again as text.
//
//   00000000: 0a01 41             ..A        xxd
//   00000000  0a 01 41            |..A|      hexdump -C
//   0000   0a 01 41               ..A        Wireshark
//   0x20001005 <rx>:  0x0a  0x01  0x41       gdb
//   20001000 = 0A 01 41           ..A        J-Link

import { shortened } from "./text-forms.js";

export interface Label {
  /** The offset's digits, without a prefix. */
  readonly digits: string;
  readonly hasPrefix: boolean;
  /** What stands between the offset and the bytes: blanks, ":", "=", or gdb's "<symbol>:". */
  readonly mark: string;
  /** The rest of the row. */
  readonly body: string;
}

export interface Row {
  readonly bytes: Buffer;
  /** The number of bytes in the widest group of digits. */
  readonly groupSize: number;
  /** Whether the text shows that the bytes of each group stand in the order of memory. */
  readonly provesOrder: boolean;
}

const LABEL = /^(0x)?([\da-f]{4,16})(\s+<.*>:\s*|:\s+|\s*=\s+|\s+|$)/i;

/** No tool prints more bytes in a row, and a limit keeps the search for the text short. */
const MOST_GROUPS = 256;

/** Splits a trimmed line after its offset, if it starts with what could be one. */
export function labelOf(line: string): Label | undefined {
  const match = LABEL.exec(line);
  if (!match) return undefined;
  return { digits: match[2]!, hasPrefix: match[1] !== undefined, mark: match[3]!, body: line.slice(match[0].length) };
}

/** The bytes of a row, or what is wrong with it. */
export function readRow({ mark, body }: Label): Row | string {
  const groups: string[] = [];
  const ends: number[] = [];
  for (const match of body.matchAll(/\s*(?:0x)?((?:[\da-f]{2})+)(?!\S)/giy)) {
    if (groups.length === MOST_GROUPS) return `the row has more than ${MOST_GROUPS} bytes`;
    groups.push(match[1]!);
    ends.push(match.index + match[0].length);
  }

  // The text may look like hex itself, as "ab" does. So it starts wherever the rest shows the bytes before it.
  for (let count = groups.length; count > 0; count--) {
    const rest = body.slice(ends[count - 1]);
    if (rest === "") continue;
    const shown = groups.slice(0, count);
    if (!shows(rest, bytesOf(shown))) continue;
    if (ends.at(-1) === body.length && /^ \S/.test(rest))
      return `${shortened(rest.trim())} may be data, or the bytes before it as text: remove it if it is text`;
    const swapped = Buffer.concat(shown.map((group) => bytesOf([group]).reverse()));
    return rowOf(shown, !shows(rest, swapped));
  }

  const rest = body.slice(ends.at(-1)).trim();
  if (rest !== "") return `${shortened(rest)} is neither bytes in hex, nor the row's bytes as text`;
  // gdb and od print decimal without a prefix, in columns that are wider than a byte needs.
  if (/^\d+(\s\s+\d+|\t\d+)+$/.test(body) || (mark.includes("<") && /^[\d\s]+$/.test(body)))
    return "the numbers may be decimal: print them in hex, as gdb's x/16xb does";
  return rowOf(groups, false);
}

function rowOf(groups: readonly string[], provesOrder: boolean): Row {
  return { bytes: bytesOf(groups), groupSize: Math.max(0, ...groups.map((group) => group.length / 2)), provesOrder };
}

function bytesOf(groups: readonly string[]): Buffer {
  return Buffer.from(groups.join(""), "hex");
}

/**
 * Whether a column of text shows these bytes. Blanks do not count, as tools add them and pasting loses them. A byte
 * that is not printable is a dot of some kind, and in some tools a space is too.
 */
function shows(column: string, bytes: Buffer): boolean {
  const text = column.replace(/\s/g, "").replace(/[^!-~]/g, ".");
  const printed = bytes.toString("latin1").replace(/[^ -~]/g, ".");
  return [printed.replaceAll(" ", ""), printed.replaceAll(" ", ".")].some(
    (expected) => text === expected || text === `|${expected}|` || text === `>${expected}<`,
  );
}
