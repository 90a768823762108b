import { asBytes, INSPECT, ITERATOR } from "../../host/host.js";
import { iterate } from "../../message/walk.js";
import { copyOf, holdsBytes, type Input, isByteRange, lengthOf } from "../../protocol/bytes.js";
import { isIndex, refuse } from "../../protocol/numbers.js";
import { INVALID_ARGUMENT, OK, OUT_OF_RANGE, type Status } from "../../status.js";
import { readField } from "../access.js";
import { occupy } from "../block.js";
import type { Kind } from "../features.js";
import { memoryOf } from "../handle.js";
import { BOUND, HAS_FIXED_BYTES, IS_EXPLICIT, IS_REPEATED, KIND } from "../layout.js";
import { checkLength } from "../values.js";
import { claim } from "../words.js";
import { StructByteString, storeBytes } from "./byte-string.js";

export class StructBytes extends StructByteString {
  get length(): number {
    return this.$length;
  }

  at(index: number): number | undefined {
    return isIndex(index) && index < this.$length ? this.$data[this.$start + index] : undefined;
  }

  toJSON(): number[] {
    const { $data: data, $start: start, $length: length } = this;
    const numbers: number[] = [];
    for (let i = 0; i < length; i++) numbers.push(data[start + i]!);
    return numbers;
  }

  override valueOf(): Uint8Array {
    return copyOf(this.$data, this.$start, this.$length);
  }

  [ITERATOR](): Iterator<number> {
    return iterate(this, (index) => this.at(index)!);
  }

  [INSPECT](): unknown {
    return this.toJSON();
  }

  resize(length: number): Status {
    if (!isIndex(length)) return this.$report(refuse(length));
    // A field that has been cleared, or has left its oneof, comes back only through its message.
    const mayReturn = !(this.$owner.$shape.$rows[this.$row + KIND]! & (IS_EXPLICIT | IS_REPEATED));
    return this.$report(mayReturn || this.$start > 0 ? this.$resize(length) : INVALID_ARGUMENT);
  }

  set(index: number, byte: number): Status {
    if (!isIndex(index) || index >= this.$length) return this.$report(refuse(index));
    if (!isIndex(byte) || byte > 255) return this.$report(refuse(byte));
    if (this.$start === 0) return this.$report(INVALID_ARGUMENT);
    this.$data[this.$start + index] = byte;
    return OK;
  }

  /** `resize`, which also makes the field present. */
  $resize(length: number): Status {
    const { $ctx: ctx, $owner: owner, $row: row } = this;
    const shape = owner.$shape;
    const at = checkLength(ctx, shape.$rows[row + KIND]!, shape.$rows[row + BOUND]!, length) || occupy(owner);
    if (at < 0) return at as Status;
    const { $data: data, $start: start, $length: old } = this;
    const memory = memoryOf(this.$owner);
    const to = start > 0 ? start / 4 - 1 : claim(ctx, memory.$words, shape, at, row);
    memory.$words[to] = length;
    for (let i = start > 0 ? old : 0; i < length; i++) memory.bytes[to * 4 + 4 + i] = i < old ? data[i]! : 0;
    return OK;
  }
}

export const $bytesHandle: Kind = {
  $makeHandle: (owner, row, position) => new StructBytes(owner, row, position),
  /** A fixed field that was absent is filled with zeros. */
  $openValue(message, row): unknown {
    const bytes = readField(message, row) as StructBytes;
    const rows = message.$shape.$rows;
    return bytes.$resize(rows[row + KIND]! & HAS_FIXED_BYTES ? rows[row + BOUND]! : bytes.$length) || bytes;
  },
  $storeValue(near, shape, row, to, value): Status {
    if (isByteRange(value)) return storeBytes(near, shape, row, to, value);
    value = asBytes(value);
    const length = lengthOf(value);
    if (length < 0) return INVALID_ARGUMENT;
    const status = checkLength(near.$ctx, shape.$rows[row + KIND]!, shape.$rows[row + BOUND]!, length);
    return (
      status ||
      (holdsBytes(value as Input, 0, length) ? storeBytes(near, shape, row, to, value as Input) : OUT_OF_RANGE)
    );
  },
};
