import { INSPECT } from "../../host/host.js";
import { isByteRange } from "../../protocol/bytes.js";
import { decodePlainly } from "../../protocol/plain-text.js";
import { encodeUtf8, utf8Length } from "../../protocol/unicode.js";
import { INVALID_ARGUMENT, INVALID_UTF8, OK, type Status } from "../../status.js";
import type { Kind } from "../features.js";
import { memoryOf } from "../handle.js";
import { BOUND, KIND } from "../layout.js";
import { checkLength, isFitText } from "../values.js";
import { StructByteString, storeBytes } from "./byte-string.js";

export class StructUtf8 extends StructByteString {
  get byteLength(): number {
    return this.$length;
  }

  override toString(): string {
    const start = this.$start;
    return decodePlainly(this.$data, start, start + this.$length);
  }

  toJSON(): string {
    return this.toString();
  }

  [INSPECT](): string {
    // Node prints a string as it is.
    return JSON.stringify(this);
  }
}

export const $textHandle: Kind = {
  $makeHandle: (owner, row, position) => new StructUtf8(owner, row, position),
  $storeValue(near, shape, row, to, value): Status {
    const kind = shape.$rows[row + KIND]!;
    if (isByteRange(value)) {
      const isFit = isFitText(kind, value.$data, value.$start, value.$start + value.$length);
      return isFit ? storeBytes(near, shape, row, to, value) : INVALID_UTF8;
    }
    if (typeof value !== "string") return INVALID_ARGUMENT;
    const length = utf8Length(value);
    const status = length < 0 ? INVALID_UTF8 : checkLength(near.$ctx, kind, shape.$rows[row + BOUND]!, length);
    if (status !== OK) return status;
    const memory = memoryOf(near);
    memory.$words[to] = length;
    encodeUtf8(value, memory.bytes, to * 4 + 4);
    return OK;
  },
};
