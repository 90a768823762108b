import type { Input } from "../codec/scan.js";
import { SHORT_COPY } from "../host.js";
import { INVALID_ARGUMENT, INVALID_UTF8, OK, type Status } from "../status.js";
import { BORROWED, ByteString } from "./byte-string.js";
import { decodeUtf8, encodeUtf8, equalsUtf8, isUtf8, utf8Length } from "./unicode.js";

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
    return decodeUtf8(this.$data, this.$start, this.$start + this.$length);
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
    const trusted = value.$field.verifyUtf8 || this.$accepts(value.$data, value.$start, value.$length);
    return trusted ? this.$room(value.$length) : INVALID_UTF8;
  }

  override $commit(value: unknown): void {
    if (typeof value !== "string") {
      super.$commit(value);
      return;
    }
    if (this.$capacity === BORROWED) this.$own();
    this.$length = encodeUtf8(value, this.$data, this.$start) - this.$start;
  }

  override $set(value: unknown): Status {
    // An empty field has nothing to lose, so ASCII can be checked and written in one pass.
    if (typeof value === "string" && this.$length === 0 && value.length <= this.$capacity) {
      const { $data: data, $start: start } = this;
      const length = value.length;
      let seen = 0;
      for (let i = 0; i < length; i++) {
        const unit = value.charCodeAt(i);
        data[start + i] = unit;
        seen |= unit;
      }
      if (seen < 0x80) {
        this.$length = length;
        return OK;
      }
    }
    return super.$set(value);
  }

  private $accepts(bytes: Input, pos: number, length: number): boolean {
    return !this.$field.verifyUtf8 || isUtf8(bytes, pos, pos + length);
  }

  override $plan(bytes: Input, pos: number, length: number): Status {
    const status = this.$checkLength(length);
    return status || (this.$accepts(bytes, pos, length) ? super.$plan(bytes, pos, length) : INVALID_UTF8);
  }

  override $decode(bytes: Input, pos: number, length: number, end: number): number {
    if (length > this.$capacity) return super.$decode(bytes, pos, length, end);
    if (length > end - pos) return -1;
    if (length > SHORT_COPY) return this.$accepts(bytes, pos, length) ? super.$decode(bytes, pos, length, end) : -1;
    const data = this.$data;
    const stop = pos + length;
    let to = this.$start;
    let seen = 0;
    while (pos < stop) seen |= data[to++] = bytes[pos++]!;
    this.$length = length;
    return seen < 0x80 || this.$accepts(bytes, stop - length, length) ? stop : -1;
  }
}
