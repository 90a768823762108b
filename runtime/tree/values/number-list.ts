import { ARRAYS_AS_VALUES, COMPILES, type NumberArray, SHORTCUTS, TYPED_ARRAYS, viewOf } from "../../host/host.js";
import { SLOW_SET } from "../../host/native.js";
import type { Block } from "../../memory/allocator.js";
import { checkNumber, declares, normalize, putScalar } from "../../message/scalars.js";
import type { Input } from "../../protocol/bytes.js";
import { FLOAT_OVERFLOW, isIndex } from "../../protocol/numbers.js";
import { FULL, putUint32 } from "../../protocol/put.js";
import { finishVarint, wordAt } from "../../protocol/scan.js";
import { BOOL, DOUBLE, FLOAT, SINT32, VARINT } from "../../protocol/types.js";
import { OK, type Status, TRUNCATED } from "../../status.js";
import type { Part } from "../part.js";
import { type BlockHolder, growBlock, growBlockAhead, shrinkBlock } from "../storage.js";
import type { Field } from "../table.js";
import { pin } from "../views.js";
import { Container } from "./list.js";

/**
 * A list whose elements lie in a block. Each subclass has its own `at` and `push`, so that V8 sees at most two kinds of
 * typed array in each.
 */
export abstract class BlockList<T> extends Container<T> implements BlockHolder {
  $data: NumberArray;
  $start: number = 0;
  /** How many elements the block holds within the limits. */
  $capacity: number = 0;
  $block: Block | undefined = undefined;

  constructor(owner: Part, field: Field) {
    super(owner, field);
    this.$data = owner.$ctx.$empty.$arrays[arrayIndex(field)]!;
  }

  view(): NumberArray {
    pin(this);
    return viewOf(this.$data, this.$start, this.$start + this.length);
  }

  $settle(): void {
    const block = this.$block;
    const width = elementWidth(this.$field);
    this.$data = (block ? block.memory! : this.$ctx.$empty).$arrays[arrayIndex(this.$field)]!;
    this.$start = block ? (block.offset / width) | 0 : 0;
    this.$capacity = block ? Math.min(block.size / width, this.$limit()) | 0 : 0;
  }

  protected $grow(count: number): Status {
    if (count <= this.$capacity) return OK;
    const width = elementWidth(this.$field);
    return growBlockAhead(this, count * width, this.$limit() * width);
  }

  $prepareAt(_index: number, value: unknown): Status {
    return checkNumber(this.$field, value);
  }

  $commitAt(index: number, value: unknown): void {
    this.$data[this.$start + index] = +(normalize(this.$ctx, this.$field, value) as number);
  }

  protected $closeGap(index: number): void {
    for (let i = this.$start + index; i < this.$start + this.length; i++) this.$data[i] = this.$data[i + 1]!;
  }

  protected $storeScalar(index: number, lo: number, _hi: number): void {
    const field = this.$field;
    if (field.type === BOOL) lo = lo === 0 ? 0 : 1;
    this.$data[this.$start + index] = !TYPED_ARRAYS && field.isUnsigned ? lo >>> 0 : lo;
  }

  /** Shortcut: decodes a valid value without the registers, in which Hermes would box a large number. */
  override $takeScalar(bytes: Input, pos: number, end: number, planning: boolean): number {
    const field = this.$field;
    if (!SHORTCUTS || planning || field.narrow || field.type === BOOL)
      return super.$takeScalar(bytes, pos, end, planning);
    let next = pos + (field.wire === VARINT ? 1 : elementWidth(field));
    if (next > end) return TRUNCATED;
    let lo = field.wire === VARINT ? bytes[pos]! : wordAt(bytes, pos);
    if (field.wire === VARINT && lo > 127) {
      lo += (next < end ? bytes[next++]! - 1 : 127) * 128;
      if (lo > 0x3fff) {
        lo = finishVarint(this.$ctx, bytes, next, end, lo);
        next = this.$ctx.$at;
        if (next < -1) next = ~next;
      }
    }
    if (field.type === SINT32) lo = (lo >>> 1) ^ -(lo & 1);
    if (next < 0 || !declares(field, lo)) return super.$takeScalar(bytes, pos, end, planning);
    return this.$appendHalves(lo, field.type === DOUBLE ? wordAt(bytes, pos + 4) : 0) || next;
  }

  override $takePacked(bytes: Input, pos: number, end: number, planning: boolean): number {
    // The room for the whole run is taken at once, as in the subclasses' shortcuts, so that a merge needs no more of the
    // budget than `parseFrom` does. If that fails, the loop below finds the value that does not fit.
    if (!this.$field.closed) this.$room(this.$countAfter(planning ? this.$planned : this.length, bytes, pos, end));
    return super.$takePacked(bytes, pos, end, planning);
  }

  /** Adds the values in a packed run to a count. It stops counting past the limit. */
  protected $countAfter(count: number, bytes: Input, pos: number, end: number): number {
    if (this.$field.wire !== VARINT) return count + Math.floor((end - pos) / elementWidth(this.$field));
    for (const limit = this.$limit(); pos < end && count <= limit; pos++) if (bytes[pos]! < 128) count++;
    return count;
  }

  $reserve(): Status {
    return growBlock(this, this.$limit() * elementWidth(this.$field));
  }

  $trim(_pending: Part[], unpin: boolean): boolean {
    return shrinkBlock(this, this.length * elementWidth(this.$field), unpin);
  }
}

export function elementWidth(field: Field): number {
  return field.type === BOOL ? 1 : field.type === DOUBLE ? 8 : 4;
}

/** Which of a memory's arrays holds the field's elements. */
function arrayIndex(field: Field): number {
  if (field.isReal) return field.type === FLOAT ? 3 : 4;
  return field.type === BOOL ? 0 : field.isUnsigned ? 2 : 1;
}

export class BoolList extends BlockList<boolean> {
  at(index: number): boolean | undefined {
    return typeof index === "number" && index >= 0 && index < this.length && index % 1 === 0
      ? this.$data[this.$start + index] !== 0
      : undefined;
  }
}

export class IntegerList extends BlockList<number> {
  at(index: number): number | undefined {
    if (ARRAYS_AS_VALUES && !isIndex(index)) return undefined;
    return typeof index === "number" && index >= 0 && index < this.length ? this.$data[this.$start + index] : undefined;
  }

  override push(value: unknown): Status {
    const field = this.$field;
    // Shortcut: there is room, and the value is a small integer in the field's range.
    if (SHORTCUTS && this.length < this.$capacity && typeof value === "number" && (value | 0) === value) {
      if (value >= field.min && value <= field.max && field.closed === undefined) {
        this.$data[this.$start + this.length++] = value | 0;
        return OK;
      }
    }
    return super.push(value);
  }

  /** Shortcut: an empty list has nothing to lose, so if it has the room, each value can be checked as it is written. */
  override assign(values: unknown): Status {
    const field = this.$field;
    const isPlain = SHORTCUTS && !field.narrow && field.closed === undefined;
    if (!isPlain || this.length !== 0 || !Array.isArray(values) || values.length > this.$capacity) {
      return super.assign(values);
    }
    const { $data: data, $start: start } = this;
    const count = values.length;
    let i = 0;
    let value = 0;
    try {
      if (!COMPILES && !SLOW_SET) {
        data.set(values, start);
        for (const isUnsigned = field.isUnsigned; i < count; i++) {
          value = values[i];
          if ((isUnsigned ? value >>> 0 : value | 0) !== value) break;
        }
      } else {
        // The array holds just the field's range, so a value that comes back unchanged is a good one.
        for (let at = start; i < count; i++, at++) {
          data[at] = value = values[i];
          if (data[at] !== value) break;
        }
      }
    } catch {
      // A typed array throws at a bigint or a symbol. `super.assign` refuses it with a status.
    }
    if (i < count) return super.assign(values);
    this.length = count;
    return OK;
  }

  override $encode(bytes: Uint8Array, view: DataView, pos: number, floor: number, depth: number): number {
    if (!SHORTCUTS) return super.$encode(bytes, view, pos, floor, depth);
    // Shortcut: the elements are read straight from the block.
    const { $field: field, $data: data, $start: start } = this;
    const end = pos;
    for (let i = start + this.length - 1; i >= start && pos !== FULL; i--) {
      pos = putScalar(field, bytes, pos, floor, data[i]! | 0, 0);
      if (!field.packed) pos = putUint32(bytes, pos, floor, field.tag);
    }
    return field.packed ? this.$putHeader(bytes, pos, floor, end) : pos;
  }
}

/** Floats and doubles. No method here passes one to another function, which on V8 would box it. */
export class RealList extends BlockList<number> {
  at(index: number): number | undefined {
    if (ARRAYS_AS_VALUES && !isIndex(index)) return undefined;
    return typeof index === "number" && index >= 0 && index < this.length ? this.$data[this.$start + index] : undefined;
  }

  override push(value: unknown): Status {
    // Shortcut: there is room, and the array does the rounding.
    if (
      TYPED_ARRAYS &&
      this.length < this.$capacity &&
      typeof value === "number" &&
      value < FLOAT_OVERFLOW &&
      value > -FLOAT_OVERFLOW
    ) {
      this.$data[this.$start + this.length++] = value;
      return OK;
    }
    return super.push(value);
  }

  protected override $fill(values: readonly unknown[]): boolean {
    const { $data: data, $start: start } = this;
    const count = values.length;
    if (!TYPED_ARRAYS || count > this.$capacity) return false;
    for (let i = 0; i < count; i++) {
      const value = values[i];
      if (typeof value !== "number" || !(value < FLOAT_OVERFLOW && value > -FLOAT_OVERFLOW)) return false;
      data[start + i] = value;
    }
    this.length = count;
    return true;
  }

  protected override $storeScalar(index: number, lo: number, hi: number): void {
    const ctx = this.$ctx;
    ctx.$low[0] = lo;
    ctx.$high[0] = hi;
    this.$data[this.$start + index] = (this.$field.type === FLOAT ? ctx.$float : ctx.$double)[0]!;
  }

  override $takePacked(bytes: Input, pos: number, end: number, planning: boolean): number {
    if (!SHORTCUTS || planning) return super.$takePacked(bytes, pos, end, planning);
    // Shortcut: one check and one growth for the whole run.
    const isDouble = this.$field.type === DOUBLE;
    const count = this.length + ((end - pos) >> (isDouble ? 3 : 2));
    if (((end - pos) & (isDouble ? 7 : 3)) !== 0 || (count > this.$capacity && this.$room(count) !== OK)) return -1;
    const { $low: low, $high: high } = this.$ctx;
    const real = isDouble ? this.$ctx.$double : this.$ctx.$float;
    const data = this.$data;
    for (let at = this.$start + this.length; pos < end; at++) {
      low[0] = bytes[pos]! + bytes[pos + 1]! * 256 + bytes[pos + 2]! * 65536 + (bytes[pos + 3]! << 24);
      if (isDouble)
        high[0] = bytes[pos + 4]! + bytes[pos + 5]! * 256 + bytes[pos + 6]! * 65536 + (bytes[pos + 7]! << 24);
      pos += isDouble ? 8 : 4;
      data[at] = real[0]!;
    }
    this.length = count;
    return end;
  }

  override $encode(bytes: Uint8Array, view: DataView, pos: number, floor: number): number {
    const { $field: field, $data: data, $start: start } = this;
    const { packed } = field;
    const width = field.type === DOUBLE ? 8 : 4;
    const end = pos;
    for (let i = start + this.length - 1; i >= start; i--) {
      pos -= width;
      if (pos < floor) return FULL;
      if (width === 8) view.setFloat64(pos, data[i]!, true);
      else view.setFloat32(pos, data[i]!, true);
      if (!packed) pos = putUint32(bytes, pos, floor, field.tag);
    }
    return packed ? this.$putHeader(bytes, pos, floor, end) : pos;
  }
}
