import { ITERATOR, SHORTCUTS } from "../../host/host.js";
import { reportWrite } from "../../memory/error.js";
import { elementOf, type MutableList } from "../../message/collections.js";
import { declares, putScalar, readScalar, toRegisters } from "../../message/scalars.js";
import { type Callback, filterEach, findIndex, iterate, mapEach } from "../../message/walk.js";
import { type Input, lengthOf } from "../../protocol/bytes.js";
import { isIndex, refuse, sameNumber } from "../../protocol/numbers.js";
import { FULL, putUint32 } from "../../protocol/put.js";
import { LEN } from "../../protocol/types.js";
import { COUNT_LIMIT, INVALID_ARGUMENT, OK, type Status } from "../../status.js";
import { keepUnknown } from "../codec/unknown.js";
import type { TreeMessage } from "../message.js";
import { type Cell, Part } from "../part.js";
import { makeRoom, overwrite, withReclaim } from "../reclaim.js";
import { touch } from "../storage.js";
import type { Field } from "../table.js";

/** What lists and maps have in common. */
export abstract class Container<T = unknown> extends Part implements MutableList<T, unknown> {
  declare readonly $field: Field;
  declare length: number;
  /** The length that the list will have once the planned input is decoded. */
  declare $planned: number;

  constructor(owner: Part, field: Field) {
    super();
    this.$ctx = owner.$ctx;
    this.$owner = owner;
    this.$field = field;
    this.length = 0;
    this.$planned = 0;
  }

  abstract at(index: number): T | undefined;
  /** Takes the storage for this many elements, a count within the limit. */
  protected abstract $grow(count: number): Status;
  /** Checks a value for an element that has its storage, and takes what else the value needs. */
  abstract $prepareAt(index: number, value: unknown, depth: number): Status;
  abstract $commitAt(index: number, value: unknown): void;
  /** Closes the gap of a removed element. */
  protected abstract $closeGap(index: number): void;
  /** Stores a value that is given as the halves that `readScalar` would give. */
  protected abstract $storeScalar(index: number, lo: number, hi: number): void;

  push(value: unknown): Status {
    // The first try is made here, which saves a call for each element.
    return put(this, value, this.length) && withReclaim(this, put, value, this.length);
  }

  set(index: number, value: unknown): Status {
    return isIndex(index) && index < this.length ? withReclaim(this, put, value, index) : this.$report(refuse(index));
  }

  removeAt(index: number): Status {
    if (!isIndex(index) || index >= this.length) return this.$report(refuse(index));
    this.length--;
    this.$closeGap(index);
    return OK;
  }

  assign(values: unknown): Status {
    if (SHORTCUTS && this.length === 0 && Array.isArray(values) && this.$fill(values)) return OK;
    return withReclaim(this, overwrite, values);
  }

  /**
   * Shortcut for `assign`: an empty list has nothing to lose, so if it has the room, each value can be checked as it is
   * written. If this returns false, `assign` goes on as if it had not been called.
   */
  protected $fill(_values: readonly unknown[]): boolean {
    return false;
  }

  reserve(count: number): Status {
    return isIndex(count) ? withReclaim(this, makeRoom, count) : this.$report(refuse(count));
  }

  clear(): void {
    if (SHORTCUTS && this.$ctx.$calm > 0) touch(this);
    this.length = 0;
  }

  toJSON(): unknown {
    const values: unknown[] = [];
    for (let i = 0; i < this.length; i++) values.push(this.at(i));
    return values;
  }

  map<U>(convert: Callback<T, U>): U[] {
    return mapEach(this, convert);
  }

  filter(test: Callback<T>): T[] {
    return filterEach(this, test);
  }

  find(test: Callback<T>): T | undefined {
    return this.at(findIndex(this, test));
  }

  some(test: Callback<T>): boolean {
    return findIndex(this, test) >= 0;
  }

  forEach(visit: Callback<T>): void {
    findIndex(this, (element, index) => void visit(element, index));
  }

  /** `Buffer.from` asks for it, and would otherwise go by `length` and find zeros. */
  override valueOf(): unknown {
    return this.toJSON();
  }

  [ITERATOR](): Iterator<T> {
    return iterate(this, (index) => this.$yield(index));
  }

  /** What iterating gives for an element. */
  protected $yield(index: number): T {
    return this.at(index)!;
  }

  protected $report(status: Status): Status {
    return reportWrite(this.$ctx, this.$field, status);
  }

  $limit(): number {
    return Math.min(this.$field.maxCount, this.$ctx.maxElements);
  }

  $room(count: number): Status {
    return count > this.$limit() ? COUNT_LIMIT : this.$grow(count);
  }

  $reset(): void {
    this.length = 0;
  }

  $prepare(values: unknown, _field: unknown, depth: number): Status {
    const count = lengthOf(values);
    let status = count < 0 ? INVALID_ARGUMENT : this.$room(count);
    for (let i = 0; i < count && status === OK; i++) status = this.$prepareAt(i, elementOf(values, i), depth);
    return status;
  }

  $commit(values: unknown): void {
    const count = lengthOf(values);
    for (let i = 0; i < count; i++) this.$commitAt(i, elementOf(values, i));
    this.length = count;
  }

  $equals(other: Container, pending: Cell[]): boolean {
    if (this.length !== other.length) return false;
    for (let i = 0; i < this.length; i++) {
      const element = this.at(i);
      if (typeof element === "object") pending.push(element as Cell, other.at(i) as Cell);
      else if (!sameNumber(element, other.at(i))) return false;
    }
    return true;
  }

  /** Starts a plan. If `fresh`, the list will have been emptied before the planned input is decoded. */
  $beginPlan(fresh: boolean): void {
    this.$planned = fresh ? 0 : this.length;
  }

  /** Plans or decodes one number or bool, and returns the position after it, or a failure. */
  $takeScalar(bytes: Input, pos: number, end: number, planning: boolean): number {
    const field = this.$field;
    const next = readScalar(this.$ctx, field, bytes, pos, end);
    if (next < 0) return next;
    if (!declares(field, this.$ctx.$lo)) {
      return keepUnknown(this.$owner as TreeMessage | null, field.tag, bytes, pos, next, planning) || next;
    }
    return (planning ? this.$room(++this.$planned) : this.$appendScalar()) || next;
  }

  /** For a decoder: appends the value in the context's registers. */
  $appendScalar(): Status {
    return this.$appendHalves(this.$ctx.$lo, this.$ctx.$hi);
  }

  /** The same for a value that is given as two halves. In the registers, Hermes would box a large number. */
  $appendHalves(lo: number, hi: number): Status {
    const status = this.$room(this.length + 1);
    if (status === OK) this.$storeScalar(this.length++, lo, hi);
    return status;
  }

  /** Plans or decodes a packed run that ends at `end`. Returns `end`, or a failure. */
  $takePacked(bytes: Input, pos: number, end: number, planning: boolean): number {
    while (pos >= 0 && pos < end) pos = this.$takeScalar(bytes, pos, end, planning);
    return pos;
  }

  /** Writes the whole field, tags included, before `pos`. */
  $encode(bytes: Uint8Array, _view: DataView, pos: number, floor: number, _depth: number): number {
    const { $ctx: ctx, $field: field } = this;
    const end = pos;
    for (let i = this.length - 1; i >= 0 && pos !== FULL; i--) {
      toRegisters(ctx, field, this.at(i));
      pos = putScalar(field, bytes, pos, floor, ctx.$lo, ctx.$hi);
      if (!field.packed) pos = putUint32(bytes, pos, floor, field.tag);
    }
    return field.packed ? this.$putHeader(bytes, pos, floor, end) : pos;
  }

  /** Writes the tag and length of the packed run from `pos` to `end`. */
  protected $putHeader(bytes: Uint8Array, pos: number, floor: number, end: number): number {
    const tag = (this.$field.number << 3) | LEN;
    if (!SHORTCUTS || end - pos > 127 || tag >>> 7 !== 0)
      return putUint32(bytes, putUint32(bytes, pos, floor, end - pos), floor, tag);
    // Shortcut: a tag and a length of one byte each.
    if (pos - 2 < floor) return FULL;
    bytes[pos - 1] = end - pos;
    bytes[pos - 2] = tag;
    return pos - 2;
  }
}

/** Writes the element at `index`, or appends one if that is `length`. */
function put(list: Container, value: unknown, index: number): Status {
  const status = list.$room(index + 1) || list.$prepareAt(index, value, list.$ctx.maxDepth);
  if (status !== OK) return status;
  list.$commitAt(index, value);
  if (index === list.length) list.length++;
  return OK;
}
