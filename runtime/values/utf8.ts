import type { Input } from "../codec/scan.js";
import { COMPILES, SHORTCUTS, WORDWISE } from "../host.js";
import { nativeCopy, nativeWrite, writesNatively } from "../native.js";
import { INVALID_ARGUMENT, INVALID_UTF8, OK, type Status } from "../status.js";
import { BEYOND_ASCII, BORROWED, ByteString } from "./byte-string.js";
import { decodeAscii, decodeUtf8, decodeWellFormed } from "./to-text.js";
import { asciiEnd, encodeUtf8, equalsUtf8, isUtf8, utf8Length, wellFormedEnd } from "./unicode.js";
import { stateAfter, WHOLE } from "./utf8-automaton.js";

/** Up to this many characters, a loop writes a string faster than the host does. Duktape's loops are the slowest. */
const SHORT_WRITE = nativeCopy ? 3 : 24;

/** A string field's value, held as UTF-8. */
export class Utf8 extends ByteString {
  get byteLength(): number {
    return this.$length;
  }

  equals(other: string | Utf8): boolean {
    if (typeof other === "string") return equalsUtf8(other, this.$data, this.$start, this.$start + this.$length);
    return other instanceof ByteString && this.$equals(other);
  }

  /** A new JavaScript string. */
  override toString(): string {
    const decode = SHORTCUTS && this.$ascii ? decodeAscii : this.$field.verifyUtf8 ? decodeWellFormed : decodeUtf8;
    return decode(this.$data, this.$start, this.$start + this.$length);
  }

  toJSON(): string {
    return this.toString();
  }

  $prepare(value: unknown): Status {
    if (typeof value === "string") {
      const length = utf8Length(value);
      return length < 0 ? INVALID_UTF8 : this.$room(length);
    }
    if (!(value instanceof ByteString)) return INVALID_ARGUMENT;
    const trusted = value.$field.verifyUtf8 || this.$allows(value.$data, value.$start, value.$length);
    return trusted ? this.$room(value.$length) : INVALID_UTF8;
  }

  override $commit(value: unknown): void {
    if (typeof value !== "string") {
      super.$commit(value);
      return;
    }
    if (this.$capacity === BORROWED) this.$own();
    this.$write(value, this.$block ? this.$block.size : 0);
  }

  override $set(value: unknown): Status {
    // An empty field has nothing to lose, so the string can be checked as it is written.
    return SHORTCUTS && typeof value === "string" && this.$length === 0 && this.$write(value, this.$capacity)
      ? OK
      : super.$set(value);
  }

  /** Writes a string into `room` bytes of the block. If it is too long or ill-formed, the old contents may be spoiled. */
  $write(text: string, room: number): boolean {
    const count = text.length;
    if (count > room) return false;
    const start = this.$start;
    let length = 0;
    if (nativeWrite && count > SHORT_WRITE) {
      length = nativeWrite.call(this.$data, text, start, room);
      // The host stops in silence before a character that does not fit.
      const whole = room - length > 3;
      if (length === count ? !whole && !this.$isAscii(length) : !whole || !writesNatively(text)) length = 0;
      if (length === 0) length = encodeUtf8(text, this.$data, start, start + room) - start;
    } else {
      if (WORDWISE) {
        const words = this.$words;
        for (let word = start >> 2, last = count - 3; length < last; length += 4) {
          const a = text.charCodeAt(length);
          const b = text.charCodeAt(length + 1);
          const c = text.charCodeAt(length + 2);
          const d = text.charCodeAt(length + 3);
          if ((a | b | c | d) > 127) break;
          words[word++] = a + b * 256 + c * 65536 + d * 16777216;
        }
      }
      for (const data = this.$data; SHORTCUTS && length < count; length++) {
        const unit = text.charCodeAt(length);
        if (unit > 127) break;
        data[start + length] = unit;
      }
      if (length < count) length = encodeUtf8(text, this.$data, start + length, start + room, length) - start;
    }
    if (length < 0) return false;
    this.$length = length;
    this.$ascii = length === count;
    return true;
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

  protected override $accept(maybeAscii: boolean): boolean {
    if (!SHORTCUTS) return this.$allows(this.$data, this.$start, this.$length);
    const end = this.$start + this.$length;
    const verify = this.$field.verifyUtf8;
    // To look at a borrowed string that needs no check would spoil the gain of not copying it.
    this.$ascii = maybeAscii && (verify || this.$capacity !== BORROWED) && this.$isAscii(this.$length);
    if (this.$ascii || !verify) return true;
    if (!COMPILES) return stateAfter(WHOLE, this.$data, this.$start, end) === WHOLE;
    return wellFormedEnd(this.$data, this.$start, end) === end;
  }

  private $allows(bytes: Input, pos: number, length: number): boolean {
    return !this.$field.verifyUtf8 || isUtf8(bytes, pos, pos + length);
  }

  override $plan(bytes: Input, pos: number, length: number): Status {
    const status = this.$checkLength(length);
    return status || (this.$allows(bytes, pos, length) ? super.$plan(bytes, pos, length) : INVALID_UTF8);
  }
}
