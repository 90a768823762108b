import { SHORTCUTS } from "../../host/host.js";
import { elementOf } from "../../message/collections.js";
import { lengthOf } from "../../protocol/bytes.js";
import type { Integer64 } from "../../protocol/int64.js";
import { FULL, putUint32 } from "../../protocol/put.js";
import { LEN, START_GROUP, STRING } from "../../protocol/types.js";
import { OK, OUT_OF_MEMORY, type Result, type Status } from "../../status.js";
import { ELEMENT_COST, KEY_COST } from "../cost.js";
import type { TreeClass, TreeMessage } from "../message.js";
import { type Cell, Part, related } from "../part.js";
import { charge, discard } from "../storage.js";
import { type Field, slotsOf } from "../table.js";
import { isOwnView } from "../views.js";
import type { ByteString } from "./byte-string.js";
import { Container } from "./list.js";
import type { TreeUtf8 } from "./utf8.js";

/** What the allocator is charged for one element that is an object. */
export function elementCost(field: Field): number {
  const own = field.child ? field.child.$table.resolve().cost : field.cell!.cost;
  return own + ELEMENT_COST + (field.isMap ? KEY_COST : 0);
}

/** A list of messages, strings, bytes or 64-bit integers. */
export class ObjectList<T extends Cell = Cell> extends Container<T> {
  /** The elements, then the spare ones. There are never more than the limit. */
  declare $items: T[];

  constructor(owner: Part, field: Field) {
    super(owner, field);
    this.$hold([]);
  }

  /** The one place that assigns `$items`. A map has a getter there, and QML cannot be trusted with a setter beside it. */
  protected $hold(items: T[]): void {
    this.$items = items;
  }

  at(index: number): T | undefined {
    return typeof index === "number" && index >= 0 && index < this.length ? this.$items[index] : undefined;
  }

  add(): Result<T> {
    const index = this.length;
    if (index >= this.$items.length) {
      const status = this.reserve(index + 1);
      if (status !== OK) return status;
    }
    const item = this.$items[index]!;
    this.length = index + 1;
    item.$reset(this.$field);
    return item;
  }

  override set(index: number, value: unknown): Status {
    const item = this.$field.child && this.at(index);
    return item ? this.$report((item as Cell as TreeMessage).copyFrom(value as TreeMessage)) : super.set(index, value);
  }

  override assign(values: unknown): Status {
    if (values === this) return OK;
    if (!this.$owner || !this.$overlaps(values)) return super.assign(values);
    // Writing in place could overwrite a value before it is read, so the values go by way of a second list.
    const scratch = new (this.$owner.constructor as TreeClass)(this.$ctx);
    const copies = slotsOf(scratch)[this.$field.name] as ObjectList;
    const status = copies.assign(values) || this.assign(copies);
    scratch.release();
    return status;
  }

  protected override $fill(values: readonly unknown[]): boolean {
    const items = this.$items as Cell[] as TreeUtf8[];
    const count = values.length;
    if (this.$field.type !== STRING || count > items.length) return false;
    for (let i = 0; i < count; i++) {
      const item = items[i]!;
      const text = values[i];
      // A `Utf8` could be one of this list's own spare elements, which the next line would empty before it is read.
      if (typeof text !== "string") return false;
      item.$length = 0;
      if (!item.$fill(text)) return false;
    }
    this.length = count;
    return true;
  }

  /** Whether one of the values may be, hold or lie in one of this list's elements. */
  private $overlaps(values: unknown): boolean {
    if (values instanceof Part) return related(values, this);
    for (let i = this.length > 0 ? lengthOf(values) - 1 : -1; i >= 0; i--) {
      const value = elementOf(values, i);
      if (value instanceof Part ? related(value, this) : isOwnView(this.$ctx, value)) return true;
      // A 64-bit value does not know its owner, so any may be an element.
      if (typeof value === "object" && this.$field.isWide) return true;
    }
    return false;
  }

  /** For a decoder: appends an element, still holding whatever it last held. */
  $append(): T | undefined {
    return this.$room(this.length + 1) === OK ? this.$items[this.length++] : undefined;
  }

  protected $grow(count: number): Status {
    const field = this.$field;
    for (let items = this.$items; items.length < count; ) {
      if (!charge(this, elementCost(field))) return OUT_OF_MEMORY;
      const item = (field.child ? new field.child(this.$ctx, this) : field.cell!.make(this, field)) as T;
      // A first push would make room for 17 elements on V8.
      if (items.length > 0) items.push(item);
      else {
        items = [item];
        this.$hold(items);
      }
    }
    return OK;
  }

  $prepareAt(index: number, value: unknown, depth: number): Status {
    return this.$items[index]!.$prepare(value, this.$field, depth - 1);
  }

  $commitAt(index: number, value: unknown): void {
    this.$items[index]!.$commit(value);
  }

  protected $closeGap(index: number): void {
    const items = this.$items;
    const removed = items[index]!;
    if (SHORTCUTS) this.$ctx.$rearranged = true;
    for (let i = index; i < this.length; i++) items[i] = items[i + 1]!;
    items[this.length] = removed;
  }

  protected $storeScalar(index: number, lo: number, hi: number): void {
    (this.$items[index] as Cell as Integer64).$store(lo, hi);
  }

  override $encode(bytes: Uint8Array, view: DataView, pos: number, floor: number, depth: number): number {
    const { wire, tag, child } = this.$field;
    if (this.$field.isPackable) return super.$encode(bytes, view, pos, floor, depth);
    const items = this.$items as Cell[] as (TreeMessage | ByteString)[];
    for (let i = this.length - 1; i >= 0; i--) {
      if (wire === START_GROUP) pos = putUint32(bytes, pos, floor, tag + 1);
      const end = pos;
      pos = items[i]!.$encode(bytes, view, pos, floor, depth - 1);
      if (pos <= floor) return FULL;
      // Shortcuts: a length of one byte, and a tag of one byte.
      if (child && wire === LEN) {
        if (!SHORTCUTS || end - pos > 127) pos = putUint32(bytes, pos, floor, end - pos);
        else bytes[pos - 1] = end - pos--;
      }
      if (!SHORTCUTS || tag >>> 7 !== 0 || pos <= floor) pos = putUint32(bytes, pos, floor, tag);
      else bytes[--pos] = tag;
    }
    return pos;
  }

  $reserve(): Status {
    let status = this.$grow(this.$limit());
    for (let i = 0; i < this.$items.length && status === OK; i++) {
      const item = this.$items[i];
      if (item instanceof Part) status = item.$reserve();
    }
    return status;
  }

  override $survey(pending: Part[]): number {
    const items = this.$items;
    for (let i = 0; i < items.length && !this.$field.isWide; i++) pending.push(items[i] as Cell as Part);
    return items.length * elementCost(this.$field);
  }

  /** Lets go of all its elements, spare ones too, and returns what they were charged. It has been emptied. */
  $forget(): number {
    const cost = this.$items.length * elementCost(this.$field);
    this.$hold([]);
    return cost;
  }

  $trim(pending: Part[]): boolean {
    const items = this.$items;
    if (items.length === 0) return false;
    const cost = elementCost(this.$field);
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      if (!(item instanceof Part)) this.$ctx.allocator.charge(i < this.length ? 0 : -cost);
      else if (i < this.length) pending.push(item);
      else discard(item, cost, pending);
    }
    if (items.length > this.length) this.$hold(items.slice(0, this.length));
    return this.length > 0;
  }
}
