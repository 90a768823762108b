import { SHORTCUTS, WORDWISE } from "../../host/host.js";
import { nativeCopy, nativeText, nativeWrite, SLOW_LOOPS, SLOW_SHIFTS, WRITES_SURROGATES } from "../../host/native.js";
import type { Utf8 } from "../../message/strings.js";
import { type Input, isByteRange } from "../../protocol/bytes.js";
import { decodeAscii, decodeUtf8, decodeWellFormed } from "../../protocol/to-text.js";
import { asciiEnd, encodeUtf8, equalsUtf8, isUtf8, utf8Length, wellFormedEnd } from "../../protocol/unicode.js";
import { acceptsBytes, acceptsWords } from "../../protocol/utf8-automaton.js";
import { INVALID_ARGUMENT, INVALID_UTF8, OK, type Status } from "../../status.js";
import { BEYOND_ASCII, BORROWED, ByteString, SHORT_MOVE } from "./byte-string.js";

/** Up to this many characters, a loop writes a string faster than the host does. */
const SHORT_WRITE = SLOW_LOOPS ? 3 : 24;

export class TreeUtf8 extends ByteString implements Utf8 {
  get byteLength(): number {
    return this.$length;
  }

  equals(other: string | Utf8): boolean {
    if (typeof other === "string") return equalsUtf8(other, this.$data, this.$start, this.$start + this.$length);
    return isByteRange(other) && this.$equals(other);
  }

  override toString(): string {
    const { $length: length, $start: start } = this;
    // Shortcuts: empty text, text that the host can decode, and text that is known to be ASCII.
    if (SHORTCUTS && length === 0) return "";
    const native = nativeText;
    if (native && (this.$ascii || this.$field.verifyUtf8))
      return native.call(this.$data, "utf8", start, start + length);
    if (SHORTCUTS && this.$ascii) return decodeAscii(this.$data, start, length);
    return (this.$field.verifyUtf8 ? decodeWellFormed : decodeUtf8)(this.$data, start, start + length);
  }

  toJSON(): string {
    return this.toString();
  }

  $prepare(value: unknown): Status {
    if (typeof value === "string") {
      const length = utf8Length(value);
      return length < 0 ? INVALID_UTF8 : this.$room(length);
    }
    if (!isByteRange(value)) return INVALID_ARGUMENT;
    const trusted =
      (value as Partial<ByteString>).$field?.verifyUtf8 || this.$allows(value.$data, value.$start, value.$length);
    return trusted ? this.$room(value.$length) : INVALID_UTF8;
  }

  override $commit(value: unknown): void {
    if (typeof value !== "string") {
      super.$commit(value);
      return;
    }
    if (this.$capacity === BORROWED) this.$own();
    this.$length = 0;
    if (SHORTCUTS && this.$fill(value)) return;
    this.$length = encodeUtf8(value, this.$data, this.$start) - this.$start;
    this.$ascii = this.$length === value.length;
  }

  override $set(value: unknown): Status {
    return SHORTCUTS && this.$fill(value) ? OK : super.$set(value);
  }

  /**
   * Shortcut for the setter: an empty field has nothing to lose, so a string can be checked as it is written. If this returns
   * false, nothing has changed, and the caller has to check the string and take storage for it.
   */
  $fill(text: unknown): boolean {
    if (!SHORTCUTS || typeof text !== "string" || this.$length !== 0) return false;
    const count = text.length;
    if (count > this.$capacity) return false;
    const start = this.$start;
    let length = 0;
    if (nativeWrite && count > SHORT_WRITE) {
      length = nativeWrite.call(this.$data, text, start, this.$capacity);
      // The host stops in silence before a character that does not fit.
      const whole = this.$capacity - length > 3;
      const isGood = length === count ? whole || this.$isAscii(length) : whole && this.$wasWellFormed(text, length);
      if (!isGood) length = encodeUtf8(text, this.$data, start, start + this.$capacity) - start;
    } else {
      if (WORDWISE && count > 3) {
        const words = this.$words;
        for (let word = start >> 2, last = count - 3; length < last; length += 4) {
          const a = text.charCodeAt(length);
          const b = text.charCodeAt(length + 1);
          const c = text.charCodeAt(length + 2);
          const d = text.charCodeAt(length + 3);
          if ((a | b | c | d) > 127) break;
          words[word++] = a | (b << 8) | (c << 16) | (d << 24);
        }
      }
      for (; length < count; length++) {
        const unit = text.charCodeAt(length);
        if (unit > 127) break;
        this.$data[start + length] = unit;
      }
      if (length < count) length = encodeUtf8(text, this.$data, start + length, start + this.$capacity, length) - start;
    }
    if (length < 0) return false;
    this.$length = length;
    this.$ascii = length === count;
    return true;
  }

  /** Whether what `nativeWrite` made of a string beyond ASCII is its UTF-8. */
  private $wasWellFormed(text: string & { isWellFormed?(): boolean }, length: number): boolean {
    if (!WRITES_SURROGATES) return text.isWellFormed?.() === true;
    return wellFormedEnd(this.$data, this.$start, this.$start + length) === this.$start + length;
  }

  /** Whether this many bytes from the start are ASCII. */
  private $isAscii(length: number): boolean {
    let pos = this.$start;
    const end = pos + length;
    if (WORDWISE && this.$capacity !== BORROWED) {
      const words = this.$words;
      const last = end >> 2;
      let word = pos >> 2;
      for (; last - word > 3; word += 4) {
        if (((words[word]! | words[word + 1]! | words[word + 2]! | words[word + 3]!) & BEYOND_ASCII) !== 0)
          return false;
      }
      while (word < last && (words[word]! & BEYOND_ASCII) === 0) word++;
      pos = word << 2;
    }
    return asciiEnd(this.$data, pos, end) === end;
  }

  /** Shortcut: if the block has room, the host copies into it, and the text is checked for ASCII by words, last first. */
  override $decode(bytes: Input, pos: number, length: number, end: number): number {
    const { $ctx: ctx, $data: data } = this;
    const copy = nativeCopy;
    const isUsual = SHORTCUTS && length > SHORT_MOVE && length <= this.$capacity && length <= end - pos;
    if (!(isUsual && (copy ? ctx.$mayStage : data === ctx.$stage))) return super.$decode(bytes, pos, length, end);
    const { $start: start, $words: words } = this;
    let at = (start + length - 1) >> 2;
    // The bytes that are left over in the last word must not look like text beyond ASCII.
    words[at] = 0;
    end = pos + length;
    if (copy) copy.call(bytes as Uint8Array, data, start, pos, end);
    else data.copyWithin(start, pos + ctx.$shift, end + ctx.$shift);
    this.$length = length;
    let seen = words[at]!;
    for (; length > 32 && (seen & BEYOND_ASCII) === 0; length -= 32, at -= 8) {
      seen = words[at - 1]! | words[at - 2]! | words[at - 3]! | words[at - 4]!;
      seen |= words[at - 5]! | words[at - 6]! | words[at - 7]! | words[at - 8]!;
    }
    if (length > 16) {
      seen |= words[at - 1]! | words[at - 2]! | words[at - 3]! | words[at - 4]!;
      length -= 16;
      at -= 4;
    }
    if (length > 4) seen |= words[at - 1]!;
    if (length > 8) seen |= words[at - 2]!;
    if (length > 12) seen |= words[at - 3]!;
    if ((seen & BEYOND_ASCII) === 0) {
      this.$ascii = true;
      return end;
    }
    this.$ascii = false;
    return this.$isFit() ? end : -1;
  }

  protected override $accept(): boolean {
    if (!SHORTCUTS) return this.$allows(this.$data, this.$start, this.$length);
    // Shortcut: text that is known to be ASCII is quicker to check and to read. A borrowed string that needs no check
    // is not looked at, since that would cost as much as the copy that borrowing saves.
    this.$ascii = (this.$field.verifyUtf8 || this.$capacity !== BORROWED) && this.$isAscii(this.$length);
    return this.$ascii || this.$isFit();
  }

  /** `$accept` for text beyond ASCII. */
  private $isFit(): boolean {
    if (!this.$field.verifyUtf8) return true;
    const { $start: start, $length: length } = this;
    if (SLOW_SHIFTS) return wellFormedEnd(this.$data, start, start + length) === start + length;
    if (WORDWISE && this.$capacity !== BORROWED) return acceptsWords(this.$words, start, length);
    return acceptsBytes(this.$data, start, start + length);
  }

  private $allows(bytes: Input, pos: number, length: number): boolean {
    return !this.$field.verifyUtf8 || isUtf8(bytes, pos, pos + length);
  }

  override $plan(bytes: Input, pos: number, length: number): Status {
    const status = this.$checkLength(length);
    return status || (this.$allows(bytes, pos, length) ? super.$plan(bytes, pos, length) : INVALID_UTF8);
  }
}
