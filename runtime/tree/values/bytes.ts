import { ARRAYS_AS_VALUES, asBytes, copyBytes, ITERATOR } from "../../host/host.js";
import { reportWrite } from "../../memory/error.js";
import type { Bytes, BytesSource, MutableBytes } from "../../message/strings.js";
import { iterate } from "../../message/walk.js";
import { copyOf, holdsBytes, type Input, isByteRange, lengthOf, sameBytes } from "../../protocol/bytes.js";
import { isIndex, refuse } from "../../protocol/numbers.js";
import { INVALID_ARGUMENT, OK, OUT_OF_RANGE, type Status } from "../../status.js";
import { makeRoom, withReclaim } from "../reclaim.js";
import { growBlockAhead } from "../storage.js";
import { BORROWED, ByteString } from "./byte-string.js";

export abstract class TreeBytes extends ByteString implements Bytes {
  get length(): number {
    return this.$length;
  }

  at(index: number): number | undefined {
    if (ARRAYS_AS_VALUES && !isIndex(index)) return undefined;
    return typeof index === "number" && index >= 0 && index < this.$length
      ? this.$data[this.$start + index]
      : undefined;
  }

  equals(other: BytesSource): boolean {
    if (isByteRange(other)) return this.$equals(other);
    const bytes = asBytes<Input>(other);
    return lengthOf(bytes) === this.$length && sameBytes(this.$data, this.$start, bytes, 0, this.$length);
  }

  override valueOf(): Uint8Array {
    return copyOf(this.$data, this.$start, this.$length);
  }

  [ITERATOR](): Iterator<number> {
    return iterate(this, (index) => this.at(index)!);
  }

  toJSON(): number[] {
    const numbers: number[] = [];
    for (let i = 0; i < this.$length; i++) numbers.push(this.$data[this.$start + i]!);
    return numbers;
  }

  $prepare(value: unknown): Status {
    // Fixed bytes are empty in a map's entry that came without a value, and a copy of that entry has to work.
    if (isByteRange(value) && value.$length === 0 && (value as ByteString).$field === this.$field && this.$field.always)
      return OK;
    if (isByteRange(value)) return this.$room(value.$length);
    value = asBytes(value);
    const length = lengthOf(value);
    if (length < 0) return INVALID_ARGUMENT;
    return this.$checkLength(length) || (holdsBytes(value as number[], 0, length) ? this.$room(length) : OUT_OF_RANGE);
  }
}

export class TreeMutableBytes extends TreeBytes implements MutableBytes {
  resize(length: number): Status {
    if (!isIndex(length)) return reportWrite(this.$ctx, this.$field, refuse(length));
    const status =
      this.$checkLength(length) || (growBlockAhead(this, length, this.$limit()) && withReclaim(this, makeRoom, length));
    if (status !== OK) return reportWrite(this.$ctx, this.$field, status);
    if (this.$capacity === BORROWED) {
      const { $data: data, $start: start } = this;
      this.$own();
      copyBytes(this.$data, this.$start, data, start, Math.min(length, this.$length));
    }
    this.$pad(length);
    return OK;
  }

  set(index: number, byte: number): Status {
    if (!isIndex(index) || index >= this.$length) return reportWrite(this.$ctx, this.$field, refuse(index));
    if (!isIndex(byte) || byte > 255) return reportWrite(this.$ctx, this.$field, refuse(byte));
    const status = this.$capacity === BORROWED ? this.resize(this.$length) : OK;
    if (status === OK) this.$data[this.$start + index] = byte;
    return status;
  }
}
