import { INSPECT, type Memory } from "../../host/host.js";
import { makeRing, takeFromRing } from "../../protocol/entry-order.js";
import { isIndex, sameNumber } from "../../protocol/numbers.js";
import { LEN } from "../../protocol/types.js";
import { INVALID_ARGUMENT, OK, type Status } from "../../status.js";
import { type Comparable, readField, storeValue } from "../access.js";
import { scratchOffset } from "../block.js";
import { check } from "../check.js";
import { chain, fillEntry, findKey, indexAll, indexLast, loadKey, unchain } from "../entries.js";
import {
  BY_POSITION,
  BY_RING,
  BY_TABLE,
  closeLinks,
  openLinks,
  orderOf,
  positionOf,
  setOrder,
} from "../entry-links.js";
import type { Kind } from "../features.js";
import { isStale, locate, locateValue, memoryOf, NOWHERE, wordsOf } from "../handle.js";
import { ENTRY_INDEX_WORDS, IS_CHILD, isWide, KEY_ROW, KIND, OFFSET, SIZE, VALUE_ROW, WIRE } from "../layout.js";
import type { StructMessage } from "../message.js";
import { childShape, type Shape } from "../shape.js";
import { numberAt } from "../values.js";
import { claim, copyWords, valueAt } from "../words.js";
import { StructRepeated } from "./repeated.js";

/** In place of a value for `$put`: an empty message. */
const EMPTY_MESSAGE = {};

export class StructMap extends StructRepeated {
  get size(): number {
    return this.length;
  }

  has(key: unknown): boolean {
    return this.$lookUp(key) >= 0;
  }

  get(key: unknown): unknown {
    return this.$part(this.$lookUp(key), VALUE_ROW);
  }

  keyAt(index: number): unknown {
    return this.$part(this.$positionOf(index), KEY_ROW);
  }

  valueAt(index: number): unknown {
    return this.$part(this.$positionOf(index), VALUE_ROW);
  }

  forEach(visit: (value: unknown, key: unknown) => void): void {
    for (let i = 0; i < this.length; i++) visit(this.valueAt(i), this.keyAt(i));
  }

  set(key: unknown, value: unknown): Status {
    const index = this.$lookUp(key);
    if (index >= 0 && this.$entry().$rows[VALUE_ROW + KIND]! & IS_CHILD) {
      return this.$report((this.$part(index, VALUE_ROW) as StructMessage).copyFrom(value as StructMessage));
    }
    return this.$put(index, key, value);
  }

  ensure(key: unknown): unknown {
    const index = this.$lookUp(key);
    if (index >= 0) return this.$part(index, VALUE_ROW);
    return this.$put(index, key, EMPTY_MESSAGE) || this.$part(this.length - 1, VALUE_ROW);
  }

  delete(key: unknown): Status {
    const index = this.$lookUp(key);
    if (index < 0) return OK;
    const { $ctx: ctx, $owner: owner, $row: row } = this;
    const shape = owner.$shape;
    const memory = memoryOf(owner);
    const words = memory.$words;
    const at = locate(owner);
    const last = this.length - 1;
    unchain(ctx, memory, shape, at, row, index);
    if (index < last) {
      unchain(ctx, memory, shape, at, row, last);
      this.$copyEntry(valueAt(shape, at, row, index), memory, valueAt(shape, at, row, last));
      this.$swapHandles(index, last);
    }
    words[at + shape.$rows[row + OFFSET]!] = last;
    // Each time that the count falls below a power of two, half of the buckets go.
    if ((last & (last + 1)) === 0) indexAll(ctx, memory, shape, at, row);
    else if (index < last) chain(ctx, memory, shape, at, row, index);

    const order = orderOf(words, shape, at, row);
    if (order === BY_POSITION && index === last) return OK;
    const links = openLinks(words, shape, at, row, order === BY_RING ? last + 1 : last);
    if (order === BY_RING) takeFromRing(links, last, index);
    else makeRing(links, last, index, order === BY_TABLE);
    closeLinks();
    setOrder(words, shape, at, row, BY_RING);
    return OK;
  }

  /** For reflection: becomes a copy of a map of the same field. */
  assign(other: unknown): Status {
    const { $owner: owner, $row: row } = this;
    if (!(other instanceof StructMap) || other.$entry() !== this.$entry() || isStale(other))
      return this.$report(INVALID_ARGUMENT);
    const count = other.length;
    const at = this.$room(count);
    if (at < 0 || other === this) return this.$report(Math.min(at, OK) as Status);
    const source = memoryOf(other.$owner);
    const from = locate(other.$owner);
    for (let i = 0; i < count; i++) {
      const status = check(
        this.$ctx,
        source.$words,
        this.$entry(),
        valueAt(owner.$shape, from, row, i),
        this.$ctx.maxDepth - 1,
        true,
      );
      if (status !== OK) return this.$report(status);
    }
    this.clear();
    const memory = memoryOf(this.$owner);
    for (let i = 0; i < count; i++) {
      const to = claim(this.$ctx, memory.$words, owner.$shape, at, row);
      const position = positionOf(source.$words, owner.$shape, from, row, count, i);
      copyWords(memory, to, source, valueAt(owner.$shape, from, row, position), this.$entry().$rows[SIZE]!);
    }
    setOrder(memory.$words, owner.$shape, at, row, BY_POSITION);
    indexAll(this.$ctx, memory, owner.$shape, at, row);
    return OK;
  }

  equals(other: StructMap): boolean {
    let i = this.length;
    if (i !== other.length) return false;
    while (i-- > 0) {
      const a = this.valueAt(i);
      const b = other.get(this.keyAt(i));
      if (!(typeof a === "object" ? (a as Comparable).equals(b) : sameNumber(a, b))) return false;
    }
    return true;
  }

  toJSON(): unknown {
    const plain: Record<string, unknown> = Object.create(null);
    for (let i = 0; i < this.length; i++) plain[String(this.keyAt(i))] = this.valueAt(i);
    return plain;
  }

  [INSPECT](): unknown {
    return new Map(this as Iterable<unknown> as Iterable<[unknown, unknown]>);
  }

  protected $yield(index: number): unknown {
    return [this.keyAt(index), this.valueAt(index)];
  }

  private $entry(): Shape {
    return childShape(this.$owner.$shape, this.$row);
  }

  /** The position of the entry that has this rank in the order of insertion, or -1. */
  private $positionOf(rank: number): number {
    const { $owner: owner, length: count } = this;
    if (!isIndex(rank) || rank >= count) return -1;
    return positionOf(wordsOf(owner), owner.$shape, locate(owner), this.$row, count, rank);
  }

  /** Copies a key and a value. Both entries are there, so the marks are alike, and the words that hold links stay. */
  private $copyEntry(to: number, memory: Memory, from: number): void {
    copyWords(memory, to + 1, memory, from + 1, this.$entry().$rows[SIZE]! - ENTRY_INDEX_WORDS - 1);
  }

  /** The key or the value at a position. A plain number is read in place, so that the entry needs no handle. */
  private $part(index: number, row: number): unknown {
    const at = isIndex(index) ? locateValue(this.$owner, this.$row, index) : NOWHERE;
    if (at < 0) return undefined;
    const rows = this.$entry().$rows;
    const kind = rows[row + KIND]!;
    const hasHandle = (kind & WIRE) === LEN || isWide(kind);
    if (hasHandle) return readField(this.$element(index) as StructMessage, row);
    return numberAt(this.$ctx, wordsOf(this.$owner), kind, at + rows[row + OFFSET]!);
  }

  /** The position of a key that a program gave, or -1. The key is written into the scratch room, to be hashed there. */
  private $lookUp(key: unknown): number {
    const { $ctx: ctx, $owner: owner, $row: row } = this;
    const first = locateValue(owner, row, 0);
    const entry = this.$entry();
    const scratch = first + scratchOffset(owner);
    if (first < 0 || storeValue(owner, entry, KEY_ROW, valueAt(entry, scratch, KEY_ROW, 0), key) !== OK) return -1;
    const memory = memoryOf(this.$owner);
    loadKey(ctx, memory.$words, entry, scratch);
    return findKey(memory, owner.$shape, locate(owner), row, memory.bytes, ctx.$lo, ctx.$hi);
  }

  /** Writes the entry at `index`, or a new one if that is -1, by way of the scratch room. */
  private $put(index: number, key: unknown, value: unknown): Status {
    const { $ctx: ctx, $owner: owner, $row: row } = this;
    const at = this.$room(index < 0 ? this.length + 1 : 0);
    if (at < 0) return this.$report(at as Status);
    const memory = memoryOf(this.$owner);
    const entry = this.$entry();
    const scratch = valueAt(owner.$shape, at, row, 0) + scratchOffset(owner);
    fillEntry(ctx, memory.$words, entry, scratch);
    let status = storeValue(owner, entry, KEY_ROW, valueAt(entry, scratch, KEY_ROW, 0), key);
    const isFilled = value === EMPTY_MESSAGE && entry.$rows[VALUE_ROW + KIND]! & IS_CHILD;
    if (!isFilled) status ||= storeValue(owner, entry, VALUE_ROW, valueAt(entry, scratch, VALUE_ROW, 0), value);
    if (status !== OK) return this.$report(status);
    const to = index < 0 ? claim(ctx, memory.$words, owner.$shape, at, row) : valueAt(owner.$shape, at, row, index);
    if (index < 0) fillEntry(ctx, memory.$words, entry, to);
    this.$copyEntry(to, memory, scratch);
    if (index < 0) indexLast(ctx, memory, owner.$shape, at, row);
    return OK;
  }
}

export const $mapHandle: Kind = { $makeHandle: (owner, row) => new StructMap(owner, row) };
