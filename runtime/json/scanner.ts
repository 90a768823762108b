// The tokens of JSON. `JSON.parse` will not do: it rounds 64-bit numbers, hides repeated keys, and builds the whole
// value on the engine's heap before any limit can be checked.

import { newBytes } from "../host/host.js";
import { decodeUtf8 } from "../protocol/to-text.js";
import { packedUtf8At } from "../protocol/unicode.js";
import { type Failure, INVALID_ARGUMENT, INVALID_UTF8, OK, SIZE_LIMIT, type Status, TRUNCATED } from "../status.js";
import { numberEnd } from "./numbers.js";
import { Problem } from "./problems.js";

export const END = -1;
/** No character of white space is above this one. */
export const SPACE = 32;
export const QUOTE = 34;
export const COMMA = 44;
export const COLON = 58;
export const OPEN_ARRAY = 91;
export const CLOSE_ARRAY = 93;
export const OPEN_OBJECT = 123;
export const CLOSE_OBJECT = 125;
export const BACKSLASH = 92;
const BYTE_ORDER_MARK = 0xfeff;

export class Scanner extends Problem {
  readonly $text: string;
  readonly $end: number;
  $pos: number;
  /** Where the last token starts. */
  $tokenAt: number = 0;
  /** The length in UTF-8 of the last string. */
  $byteLength: number = 0;
  private $hasEscapes: boolean = false;

  constructor(text: string) {
    super();
    this.$text = text;
    this.$end = text.length;
    this.$pos = text.charCodeAt(0) === BYTE_ORDER_MARK ? 1 : 0;
  }

  /** The first character of the next token, or `END`. */
  $peek(): number {
    for (; this.$pos < this.$end; this.$pos++) {
      const code = this.$text.charCodeAt(this.$pos);
      if (code === 32 || code === 10 || code === 13 || code === 9) continue;
      this.$tokenAt = this.$pos;
      return code;
    }
    this.$tokenAt = this.$end;
    return END;
  }

  $take(code: number): boolean {
    if (this.$peek() !== code) return false;
    this.$pos++;
    return true;
  }

  $takeWord(word: string): boolean {
    if (this.$peek() !== word.charCodeAt(0) || this.$text.slice(this.$pos, this.$pos + word.length) !== word)
      return false;
    this.$pos += word.length;
    return true;
  }

  /** The text of the next token, if that is a number. */
  $takeNumber(): string | undefined {
    this.$peek();
    const end = numberEnd(this.$text, this.$pos);
    if (end < 0) return undefined;
    this.$pos = end;
    return this.$text.slice(this.$tokenAt, end);
  }

  /** Refuses the last token. */
  $expected(what: string): Failure {
    if (this.$tokenAt === this.$end) return this.$fail(TRUNCATED, `expected ${what}, but the text ends`);
    return this.$fail(INVALID_ARGUMENT, `expected ${what}${this.$hint()}`);
  }

  /** For what JavaScript allows, and people so write by mistake. */
  private $hint(): string {
    const { $text: text, $tokenAt: at } = this;
    const token = text.charAt(at);
    if (token === "/") return "; JSON has no comments";
    let before = at - 1;
    while (before > 0 && text.charCodeAt(before) <= 32) before--;
    const endsAfterComma = (token === "}" || token === "]") && text.charCodeAt(before) === COMMA;
    return endsAfterComma ? "; JSON has no comma after the last member" : "";
  }

  /** Checks and measures a string. One of more than `limit` bytes is `SizeLimit`, and is read no further. */
  $takeString(what: string, limit: number): Status {
    if (!this.$take(QUOTE)) return this.$expected(what);
    this.$hasEscapes = false;
    return this.$walkString(limit, undefined, 0);
  }

  /** Takes an object's key and the colon after it. */
  $takeKey(limit: number): string | Failure {
    const status = this.$takeString("a key in double quotes", limit);
    if (status !== OK) return status;
    const key = this.$stringValue();
    return this.$takeColon() || key;
  }

  /** The key stays the last token, so that a fault in it is reported where it starts. */
  $takeColon(): Status {
    const keyAt = this.$tokenAt;
    if (!this.$take(COLON)) return this.$expected('":"');
    this.$tokenAt = keyAt;
    return OK;
  }

  /** Writes the string that was just taken, as UTF-8. */
  $copyString(bytes: Uint8Array, at: number): void {
    this.$pos = this.$tokenAt + 1;
    this.$walkString(Infinity, bytes, at);
  }

  /** The string that was just taken. */
  $stringValue(): string {
    if (!this.$hasEscapes) return this.$text.slice(this.$tokenAt + 1, this.$pos - 1);
    // By way of UTF-8, since not every engine joins an escaped pair of surrogates.
    const bytes = newBytes(this.$byteLength);
    this.$copyString(bytes, 0);
    return decodeUtf8(bytes, 0, bytes.length);
  }

  private $walkString(limit: number, bytes: Uint8Array | undefined, at: number): Status {
    const { $text: text, $end: end } = this;
    let length = 0;
    for (let pos = this.$pos; pos < end; ) {
      // The UTF-8 bytes of one character, first byte lowest.
      let packed = text.charCodeAt(pos++);
      if (packed === QUOTE) {
        this.$pos = pos;
        this.$byteLength = length;
        return OK;
      }
      if (packed < 32) return this.$fail(INVALID_ARGUMENT, "a control character in a string must be escaped");
      if (packed === BACKSLASH) {
        const point = this.$escapeAt(pos);
        if (point < 0) return point as Failure;
        packed = packUtf8(point);
        pos = this.$pos;
      } else if (packed > 127) {
        const isPair = packed >> 11 === 0x1b;
        packed = packedUtf8At(text, pos - 1);
        if (packed === 0) return this.$loneSurrogate();
        if (isPair) pos++;
      }
      do {
        if (bytes) bytes[at + length] = packed & 255;
        length++;
        packed >>>= 8;
      } while (packed !== 0);
      if (length > limit) return this.$fail(SIZE_LIMIT, "too long");
    }
    return this.$endsInString();
  }

  /** The code point of the escape whose letter is at `pos`, or a failure. It moves past the escape. */
  private $escapeAt(pos: number): number {
    if (pos >= this.$end) return this.$endsInString();
    this.$hasEscapes = true;
    this.$pos = pos + 1;
    const simple = unescaped(this.$text.charAt(pos));
    if (simple >= 0) return simple;
    const first = this.$unitAt(pos);
    if (first < 0 || first >> 11 !== 0x1b) return first;
    if (first > 0xdbff) return this.$loneSurrogate();
    if (pos + 6 >= this.$end && this.$text.charCodeAt(pos + 5) !== QUOTE) return this.$endsInString();
    if (this.$text.slice(pos + 5, pos + 7) !== "\\u") return this.$loneSurrogate();
    const second = this.$unitAt(pos + 6);
    if (second < 0) return second;
    return second >> 10 === 0x37 ? ((first - 0xd7c0) << 10) | (second & 0x3ff) : this.$loneSurrogate();
  }

  /** Reads `u` and four hex digits. */
  private $unitAt(pos: number): number {
    const digits = this.$text.slice(pos, pos + 5);
    if (!/^u[0-9a-fA-F]*$/.test(digits)) return this.$fail(INVALID_ARGUMENT, "an invalid escape in a string");
    this.$pos = pos + 5;
    return digits.length < 5 ? this.$endsInString() : parseInt(digits.slice(1), 16);
  }

  private $loneSurrogate(): Failure {
    return this.$fail(INVALID_UTF8, "a string holds half of a surrogate pair");
  }

  private $endsInString(): Failure {
    return this.$fail(TRUNCATED, "the text ends inside a string");
  }

  /** The place of the last token, as editors count. */
  $lineAndColumn(): string {
    let line = 1;
    let lineAt = 0;
    for (let at = this.$text.indexOf("\n"); at >= 0 && at < this.$tokenAt; at = this.$text.indexOf("\n", lineAt)) {
      line++;
      lineAt = at + 1;
    }
    return `line ${line}, column ${this.$tokenAt - lineAt + 1}`;
  }
}

/** The character that a backslash and this letter stand for, or -1. */
export function unescaped(letter: string): number {
  const index = '"\\/bfnrt'.indexOf(letter);
  return index < 0 ? index : '"\\/\b\f\n\r\t'.charCodeAt(index);
}

/** The UTF-8 bytes of a code point, first byte lowest. */
function packUtf8(point: number): number {
  if (point < 0x80) return point;
  const count = point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
  let packed = 0;
  for (let i = 1; i < count; i++, point >>= 6) packed = (packed | 0x80 | (point & 0x3f)) << 8;
  return packed | ((0xf00 >> count) & 0xf0) | point;
}
