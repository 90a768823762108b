import { INSPECT, type NumberArray, TYPED_ARRAYS } from "../../host/host.js";
import { elementOf } from "../../message/collections.js";
import { type Callback, filterEach, findIndex, mapEach } from "../../message/walk.js";
import { lengthOf } from "../../protocol/bytes.js";
import { isIndex, refuse, sameNumber } from "../../protocol/numbers.js";
import { INVALID_ARGUMENT, OK, type Status } from "../../status.js";
import { type Comparable, storeValue, writeField, writeValue } from "../access.js";
import { scratchOffset } from "../block.js";
import type { Kind } from "../features.js";
import { isStale, locateValue, memoryOf, wordsOf } from "../handle.js";
import { HAS_TWO_WORDS, IS_CHILD, IS_REAL, IS_SIGNED, KIND } from "../layout.js";
import type { StructMessage } from "../message.js";
import { strideOf } from "../shape.js";
import { claim, copyWords, valueAt } from "../words.js";
import { StructRepeated } from "./repeated.js";

export class StructList extends StructRepeated {
  at(index: number): unknown {
    return this.$element(index);
  }

  map<U>(convert: Callback<unknown, U>): U[] {
    return mapEach(this, convert);
  }

  filter(test: Callback<unknown>): unknown[] {
    return filterEach(this, test);
  }

  find(test: Callback<unknown>): unknown {
    return this.at(findIndex(this, test));
  }

  some(test: Callback<unknown>): boolean {
    return findIndex(this, test) >= 0;
  }

  forEach(visit: Callback<unknown>): void {
    findIndex(this, (element, index) => void visit(element, index));
  }

  view(): NumberArray {
    const { $owner: owner, $row: row, length } = this;
    const kind = owner.$shape.$rows[row + KIND]!;
    if (!TYPED_ARRAYS) return this.toJSON() as unknown as NumberArray;
    const real = kind & HAS_TWO_WORDS ? Float64Array : Float32Array;
    const type = (kind & IS_REAL ? real : kind & IS_SIGNED ? Int32Array : Uint32Array) as Int32ArrayConstructor;
    // A struct has the low word of a double first, which a big-endian machine has not.
    if (length === 0 || (kind & HAS_TWO_WORDS && this.$ctx.$low.byteOffset > 0))
      return new type(this.toJSON() as number[]);
    const { bytes } = memoryOf(this.$owner);
    this.$owner.$root.$block!.pinned = true;
    return new type(bytes.buffer, bytes.byteOffset + locateValue(owner, row, 0) * 4, length);
  }

  push(value: unknown): Status {
    return this.reserve(this.length + 1) || writeField(this.$owner, this.$row, value);
  }

  add(): unknown {
    const { $owner: owner, length } = this;
    const at = this.$room(length + 1);
    if (at < 0) return this.$report(at);
    claim(this.$ctx, wordsOf(this.$owner), owner.$shape, at, this.$row);
    return this.$element(length);
  }

  set(index: number, value: unknown): Status {
    if (!isIndex(index) || index >= this.length) return this.$report(refuse(index));
    const isChild = this.$owner.$shape.$rows[this.$row + KIND]! & IS_CHILD;
    return isChild
      ? this.$report((this.$element(index) as StructMessage).copyFrom(value as StructMessage))
      : writeValue(this.$owner, this.$row, value, index, storeValue);
  }

  removeAt(index: number): Status {
    if (!isIndex(index) || index >= this.length) return this.$report(refuse(index));
    this.$remove(index);
    return OK;
  }

  /** The values go by way of the scratch room, so a failure changes nothing, and they may be this list's own. */
  assign(values: unknown): Status {
    const { $owner: owner, $row: row } = this;
    const shape = owner.$shape;
    const count = lengthOf(values);
    const at = count < 0 || isStale(values) ? INVALID_ARGUMENT : this.$room(count);
    if (at < 0) return this.$report(at as Status);
    const offset = scratchOffset(owner);
    for (let i = 0; i < count; i++) {
      const status = storeValue(owner, shape, row, valueAt(shape, at, row, i) + offset, elementOf(values, i));
      if (status !== OK) return this.$report(status);
    }
    this.clear();
    const memory = memoryOf(this.$owner);
    for (let i = 0; i < count; i++) claim(this.$ctx, memory.$words, shape, at, row);
    const first = valueAt(shape, at, row, 0);
    copyWords(memory, first, memory, first + offset, count * strideOf(shape, row));
    return OK;
  }

  reserve(count: number): Status {
    return this.$report(isIndex(count) ? (Math.min(this.$room(count), OK) as Status) : refuse(count));
  }

  equals(other: StructList): boolean {
    let i = this.length;
    if (i !== other.length) return false;
    while (i-- > 0) {
      const a = this.$element(i);
      const b = other.$element(i);
      if (!(typeof a === "object" ? (a as Comparable).equals(b) : sameNumber(a, b))) return false;
    }
    return true;
  }

  toJSON(): unknown[] {
    const values: unknown[] = [];
    for (let i = 0; i < this.length; i++) values.push(this.$element(i));
    return values;
  }

  /** `Buffer.from` asks for it, and would otherwise go by `length` and find zeros. */
  override valueOf(): unknown[] {
    return this.toJSON();
  }

  [INSPECT](): unknown {
    return this.toJSON();
  }

  protected $yield(index: number): unknown {
    return this.$element(index);
  }
}

export const $listHandle: Kind = { $makeHandle: (owner, row) => new StructList(owner, row) };
