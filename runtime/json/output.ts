import { BYTE_CHARACTERS, newBytes } from "../host/host.js";
import type { Input } from "../protocol/bytes.js";
import { decodeUtf8 } from "../protocol/to-text.js";
import { encodeUtf8, utf8Length } from "../protocol/unicode.js";
import { encodeBase64 } from "./base64.js";
import { isPlainName } from "./members.js";
import { Problem } from "./problems.js";

/** Pieces are joined this many at a time: `+=` takes quadratic time on engines without ropes, and a piece costs heap. */
const PIECES_PER_CHUNK = 512;
/** A long value is written in runs of about this many bytes, for the same reason. A multiple of 3, for base64. */
export const RUN = 768;

/** JSON text in the making. */
export class Output extends Problem {
  private readonly $chunks: string[] = [];
  private $pieces: string[] = [];
  private readonly $indent: string;
  /** The line break and the spaces before a member, if there is an indent. */
  private $margin: string;

  constructor(spaces: number | undefined, margin: string) {
    super();
    this.$indent = indentOf(spaces);
    this.$margin = margin;
  }

  $put(piece: string): void {
    if (this.$pieces.push(piece) < PIECES_PER_CHUNK) return;
    this.$chunks.push(this.$pieces.join(""));
    this.$pieces = [];
  }

  $open(bracket: string): void {
    this.$put(bracket);
    this.$margin += this.$indent;
  }

  /** Starts a member of the innermost object or array. */
  $separate(isFirst: boolean): void {
    if (!isFirst) this.$put(",");
    if (this.$indent) this.$put(this.$margin);
  }

  $putColon(): void {
    this.$put(this.$indent ? ": " : ":");
  }

  $close(bracket: string, isEmpty: boolean): void {
    this.$margin = this.$margin.slice(0, this.$margin.length - this.$indent.length);
    this.$put(this.$indent && !isEmpty ? this.$margin + bracket : bracket);
  }

  $putString(text: string): void {
    if (!BYTE_CHARACTERS && isPlainName(text)) {
      this.$put(`"${text}"`);
      return;
    }
    const bytes = newBytes(utf8Length(text));
    this.$putUtf8(bytes, 0, encodeUtf8(text, bytes, 0));
  }

  /** Writes well-formed UTF-8 as a string, escaped as `JSON.stringify` does. */
  $putUtf8(bytes: Input, start: number, end: number): void {
    this.$put('"');
    for (let pos = start; pos < end; pos++) {
      const byte = bytes[pos]!;
      const isEscaped = byte < 32 || byte === 34 || byte === 92;
      if (!isEscaped && (pos - start < RUN || (byte & 0xc0) === 0x80)) continue;
      this.$put(decodeUtf8(bytes, start, pos) + (isEscaped ? escapeOf(byte) : ""));
      start = isEscaped ? pos + 1 : pos;
    }
    this.$put(`${decodeUtf8(bytes, start, end)}"`);
  }

  $putBase64(bytes: Input, start: number, end: number): void {
    this.$put('"');
    for (; start < end; start += RUN) this.$put(encodeBase64(bytes, start, Math.min(start + RUN, end)));
    this.$put('"');
  }

  /** Undefined if the engine has no string that long. */
  $finish(): string | undefined {
    try {
      return this.$chunks.join("") + this.$pieces.join("");
    } catch {
      return undefined;
    }
  }
}

export function indentOf(spaces: number | undefined): string {
  return spaces! > 0 ? "          ".slice(0, Math.min(spaces!, 10)) : "";
}

function escapeOf(byte: number): string {
  const simple = byte === 0 ? -1 : '"\\\b\f\n\r\t'.indexOf(String.fromCharCode(byte));
  return simple >= 0 ? `\\${'"\\bfnrt'.charAt(simple)}` : `\\u00${byte >> 4}${"0123456789abcdef".charAt(byte & 15)}`;
}
