import { SHORTCUTS, WORDWISE } from "../../host/host.js";
import { checkNumber, normalize } from "../../message/scalars.js";
import { type Input, isByteRange, sameBytes } from "../../protocol/bytes.js";
import { type Links, makeRing, makeTable, PREVIOUS, seek, takeFromRing } from "../../protocol/entry-order.js";
import { halves, split64 } from "../../protocol/int64.js";
import { hashKey, KeyIndex, type KeySource, RECORD } from "../../protocol/key-index.js";
import { isIndex } from "../../protocol/numbers.js";
import { BOOL, STRING } from "../../protocol/types.js";
import { equalsUtf8 } from "../../protocol/unicode.js";
import { INVALID_ARGUMENT, OK, OUT_OF_MEMORY, type Result, type Status } from "../../status.js";
import { commitField, keptChild, prepareField } from "../access.js";
import { giveValue, takeEntry } from "../codec/entry.js";
import type { TreeMessage } from "../message.js";
import type { Cell, Part } from "../part.js";
import { withReclaim } from "../reclaim.js";
import { type Field, keyFieldOf, valueFieldOf } from "../table.js";
import type { ByteString } from "./byte-string.js";
import { ObjectList } from "./object-list.js";
import type { TreeUtf8 } from "./utf8.js";

export interface Entry extends TreeMessage {
  key: unknown;
  value: unknown;
}

/** In place of a value for `$write`: an empty message. */
const EMPTY_MESSAGE = {};

/** A list of entry messages, with an index of their keys. */
export class EntryList extends ObjectList<Entry> implements Links {
  /** The entries, then the spare ones. After a `delete` they are out of order, as protocol/entry-order.ts explains. */
  declare $entries: Entry[];
  /** Set while the entries are out of order. Only `delete` names the function, so a script without that drops it. */
  private $reorder: ((map: EntryList) => void) | undefined = undefined;
  readonly $index: KeyIndex = new KeyIndex();
  /** The keys that the planned input adds after the first `$kept` entries. Its strings are ranges of that input. */
  readonly $newKeys: KeyIndex = new KeyIndex();
  $kept: number = 0;
  readonly $keyField: Field;
  readonly $valueField: Field;
  /** Whether the keys are 32-bit numbers, or strings that lie in blocks. */
  private readonly $hasPlainKeys: boolean;
  /** The key that was last looked up. */
  $a: number = 0;
  $b: number = 0;
  $hash: number = 0;

  constructor(owner: Part, field: Field) {
    super(owner, field);
    this.$keyField = keyFieldOf(field);
    this.$valueField = valueFieldOf(field);
    const { isByteString, isWide, type } = this.$keyField;
    this.$hasPlainKeys = isByteString ? WORDWISE && !owner.$ctx.borrowInput : SHORTCUTS && !isWide && type !== BOOL;
  }

  // Generated code and the rest of the runtime take the entries from here, and so always find them in order. The
  // directive is a doc comment so that it reaches the declaration files, which have the same error.
  /** @ts-expect-error: only `$hold` assigns to this property, so a getter can stand in for it */
  override get $items(): Entry[] {
    if (this.$reorder !== undefined) this.$reorder(this);
    return this.$entries;
  }

  protected override $hold(entries: Entry[]): void {
    this.$entries = entries;
  }

  get size(): number {
    return this.length;
  }

  has(key: unknown): boolean {
    return this.$lookUp(key) >= 0;
  }

  get(key: unknown): unknown {
    const index = this.$lookUp(key);
    return index < 0 ? undefined : this.$entries[index]!.value;
  }

  keyAt(index: number): unknown {
    if (this.$reorder !== undefined) return this.$entryOfRank(index)?.key;
    return typeof index === "number" && index >= 0 && index < this.length ? this.$entries[index]?.key : undefined;
  }

  valueAt(index: number): unknown {
    if (this.$reorder !== undefined) return this.$entryOfRank(index)?.value;
    return typeof index === "number" && index >= 0 && index < this.length ? this.$entries[index]?.value : undefined;
  }

  private $entryOfRank(rank: number): Entry | undefined {
    if (!isIndex(rank) || rank >= this.length) return undefined;
    const position = seek(this, this.length, rank);
    return position < 0 ? this.$items[rank] : this.$entries[position];
  }

  override set(key: unknown, value: unknown): Status {
    if (SHORTCUTS && this.$addInSpare(key, value)) return OK;
    const index = this.$lookUp(key);
    if (index < 0) return withReclaim(this, addEntry, value, key);
    if (this.$valueField.child)
      return this.$report((this.$entries[index]!.value as TreeMessage).copyFrom(value as TreeMessage));
    return withReclaim(this, replaceValue, value, index);
  }

  ensure(key: unknown): Result<unknown> {
    if (SHORTCUTS && this.$addInSpare(key, EMPTY_MESSAGE)) return this.$entries[this.length - 1]!.value;
    const index = this.$lookUp(key);
    if (index >= 0) return this.$entries[index]!.value;
    return withReclaim(this, addEntry, EMPTY_MESSAGE, key) || this.$entries[this.length - 1]!.value;
  }

  delete(key: unknown): Status {
    const index = this.$lookUp(key);
    if (index < 0) return OK;
    const entries = this.$entries;
    const count = --this.length;
    if (SHORTCUTS) this.$ctx.$rearranged = true;
    swap(entries, index, count);
    this.$index.$remove(index, count);
    if (this.$reorder !== undefined) {
      takeFromRing(this, count, index);
    } else if (index < count) {
      this.$newKeys.$stretch(count + 1);
      makeRing(this, count, index, false);
      this.$reorder = reorder;
    }
    return OK;
  }

  /** The links lie in the records of `$newKeys`, which only a plan uses otherwise. */
  $link(position: number, column: number): number {
    return this.$newKeys.$records[position * RECORD + column]!;
  }

  $setLink(position: number, column: number, value: number): void {
    this.$newKeys.$records[position * RECORD + column] = value;
  }

  /** Moves each entry, with its record in the index, to the position that is its rank. */
  $moveIntoOrder(): void {
    const { $entries: entries, length: count } = this;
    const records = this.$index.$records;
    this.$reorder = undefined;
    makeTable(this, count);
    for (let first = 0; first < count; first++) {
      // Each swap puts one entry in its place, and carries the one that lay at `first` further round its cycle.
      for (let to = first, from = this.$link(to, PREVIOUS); from !== to; from = this.$link(to, PREVIOUS)) {
        this.$setLink(to, PREVIOUS, to);
        if (from === first) break;
        swap(entries, to, from);
        for (let i = 0; i < RECORD; i++) swap(records, to * RECORD + i, from * RECORD + i);
        to = from;
      }
    }
    this.$index.$rechain(count);
  }

  override forEach(visit: (value: never, key: never) => void): void {
    for (let i = 0; i < this.length; i++) visit(this.valueAt(i) as never, this.keyAt(i) as never);
  }

  override toJSON(): unknown {
    const plain: Record<string, unknown> = Object.create(null);
    for (let i = 0; i < this.length; i++) plain[String(this.keyAt(i))] = this.valueAt(i);
    return plain;
  }

  override $inspect(): unknown {
    return new Map(this as unknown as Iterable<[unknown, unknown]>);
  }

  protected override $yield(index: number): Entry {
    return [this.keyAt(index), this.valueAt(index)] as unknown as Entry;
  }

  /**
   * Shortcut for a new key, where a spare entry has room for it. No program sees a spare, so it is written first, and
   * its key is looked up afterwards. If this returns false, nothing that shows has changed.
   */
  private $addInSpare(key: unknown, value: unknown): boolean {
    const count = this.length;
    if (count >= this.$entries.length || this.$reorder !== undefined) return false;
    const entry = this.$entries[count]!;
    const { $keyField: keyField, $valueField: valueField } = this;
    if (keyField.cell) {
      const text = entry.key as TreeUtf8;
      // A `Utf8` could be the spare's own key or value, from before a `delete`, and would be emptied before it is read.
      if (typeof key !== "string" || keyField.type !== STRING) return false;
      text.$length = 0;
      if (!text.$fill(key)) return false;
    } else {
      if (checkNumber(keyField, key) !== OK) return false;
      entry.key = key === 0 ? 0 : key;
    }
    if (valueField.child) {
      const child = value === EMPTY_MESSAGE && (entry.value as TreeMessage | undefined);
      if (!child) return false;
      child.$reset();
    } else if (valueField.cell) {
      const text = entry.value as TreeUtf8;
      if (typeof value !== "string" || valueField.type !== STRING) return false;
      text.$length = 0;
      if (!text.$fill(value)) return false;
    } else {
      if (checkNumber(valueField, value) !== OK) return false;
      entry.value = normalize(this.$ctx, valueField, value);
    }
    if (!this.$hasPlainKeys || !this.$index.$addUnlike(count, this.$ctx.$seed, entry.key as TreeUtf8 | number)) {
      return this.$admit(entry) < 0;
    }
    this.length = count + 1;
    return true;
  }

  /** Makes the first spare an entry, and returns -1; or returns the index of the entry that has its key already. */
  private $admit(spare: Entry): number {
    const index = this.$lookUp(spare.key);
    if (index < 0) this.$index.$add(this.length++, this.$hash, this.$a, this.$b);
    return index;
  }

  /** Writes the entry at `index`. If that is -1, it adds one for the key that was just looked up. */
  $write(index: number, key: unknown, value: unknown): Status {
    const { $keyField: keyField, $valueField: valueField } = this;
    const depth = this.$ctx.maxDepth;
    const adding = index < 0;
    let status = adding && this.length === this.$items.length ? this.$room(this.length + 1) : OK;
    if (status !== OK) return status;
    const entry = this.$entries[adding ? this.length : index]!;
    if (adding) status = prepareField(entry, keyField, key, depth);
    if (status !== OK) return status;
    if (value !== EMPTY_MESSAGE) status = prepareField(entry, valueField, value, depth);
    else if (!valueField.child) status = INVALID_ARGUMENT;
    else if (!keptChild(entry, valueField)) status = OUT_OF_MEMORY;
    if (status !== OK) return status;
    if (adding) commitField(entry, keyField, key);
    if (value !== EMPTY_MESSAGE) {
      commitField(entry, valueField, value);
    } else {
      entry.value = keptChild(entry, valueField);
      (entry.value as TreeMessage).$reset();
    }
    if (adding) this.$index.$add(this.length++, this.$hash, this.$a, this.$b);
    return OK;
  }

  /** The index of a key that a program gave, or -1. */
  private $lookUp(key: unknown): number {
    const field = this.$keyField;
    if (field.isByteString) {
      if (typeof key === "string") return this.$find(key, 0, 0, this.length);
      return isByteRange(key) ? this.$find(key.$data, key.$start, key.$start + key.$length, this.length) : -1;
    }
    if (!field.isWide)
      return checkNumber(field, key) === OK ? this.$find(undefined, (key as number) | 0, 0, this.length) : -1;
    return split64(key, !field.isUnsigned) === OK ? this.$find(undefined, halves.$lo, halves.$hi, this.length) : -1;
  }

  /** The index of a key among the entries, or -1. A `count` of 0 finds nothing, whatever the index still holds. */
  $find(source: KeySource, a: number, b: number, count: number): number {
    const hash = hashKey(this.$ctx.$seed, source, a, b);
    this.$hash = hash;
    this.$a = a;
    this.$b = b;
    if (count === 0) return -1;
    const { $records: records, $buckets: buckets, $mask: mask } = this.$index;
    for (let at = buckets[hash & mask]!; at >= 0; at = records[at + 1]!) {
      if (records[at] !== hash) continue;
      const index = (at / RECORD) | 0;
      if (source === undefined) {
        if (records[at + 2] === a && records[at + 3] === b) return index;
        continue;
      }
      const { $data: data, $start: start, $length: length } = this.$entries[index]!.key as ByteString;
      if (typeof source === "string") {
        if (equalsUtf8(source, data, start, start + length)) return index;
      } else if (length === b - a && sameBytes(data, start, source, a, length)) {
        return index;
      }
    }
    return -1;
  }

  /** Plans or decodes the entry from `pos` to `end`. Returns `end`, or a failure. */
  $takeEntry(bytes: Input, pos: number, end: number, depth: number, planning: boolean): number {
    if (this.$reorder !== undefined) this.$reorder(this);
    const count = this.length;
    const ctx = this.$ctx;
    const takesSpare = SHORTCUTS && !planning && ctx.$unplanned && !this.$valueField.closed;
    if (takesSpare && (count < this.$entries.length || this.$room(count + 1) === OK)) {
      // Shortcut: the entry is read into a spare, with no search for its key first. If the map turns out to have that key,
      // the new entry takes the place of the old one, which becomes the spare.
      const items = this.$entries;
      const spare = items[count]!;
      if (spare.$decode(bytes, pos, end, depth - 1, true) !== 0) return -1;
      if (this.$hasPlainKeys && this.$index.$addUnlike(count, ctx.$seed, spare.key as TreeUtf8 | number)) {
        this.length = count + 1;
      } else {
        const taken = this.$admit(spare);
        if (taken >= 0) {
          items[count] = items[taken]!;
          items[taken] = spare;
          ctx.$rearranged = true;
        }
      }
      return spare.value === undefined ? giveValue(this, spare, end, depth) : end;
    }
    return takeEntry(this, bytes, pos, end, depth, planning);
  }

  override $beginPlan(fresh: boolean): void {
    this.$reorder?.(this);
    this.$planned = this.$kept = fresh ? 0 : this.length;
  }

  override $commit(source: unknown): void {
    this.$reorder?.(this);
    super.$commit(source);
    this.$adopt(this.length);
  }

  /** Makes the map consist of its first entries or spares, which have been given keys that all differ. */
  $adopt(count: number): void {
    const { $entries: entries, $index: index } = this;
    for (let i = 0; i < count; i++) {
      const key = entries[i]!.key as TreeUtf8 | number;
      if (SHORTCUTS && this.$hasPlainKeys && index.$addUnlike(i, this.$ctx.$seed, key)) continue;
      this.length = i;
      this.$lookUp(key);
      index.$add(i, this.$hash, this.$a, this.$b);
    }
    this.length = count;
  }

  override $equals(other: EntryList, pending: Cell[]): boolean {
    if (this.length !== other.length) return false;
    for (let i = 0; i < this.length; i++) {
      const index = other.$lookUp(this.$entries[i]!.key);
      if (index < 0) return false;
      pending.push(this.$entries[i]!, other.$entries[index]!);
    }
    return true;
  }

  override $reserve(): Status {
    const status = super.$reserve();
    // The indexes are charged for with the entries, but grow on the engine's heap only as they are used.
    if (status === OK) {
      this.$index.$stretch(this.$entries.length);
      this.$newKeys.$stretch(this.$entries.length);
    }
    return status;
  }

  override $forget(): number {
    this.$index.$shrink(0);
    this.$newKeys.$shrink(0);
    return super.$forget();
  }

  override $trim(pending: Part[]): boolean {
    this.$reorder?.(this);
    this.$index.$shrink(this.length);
    this.$newKeys.$shrink(0);
    return super.$trim(pending);
  }
}

function reorder(map: EntryList): void {
  map.$moveIntoOrder();
}

function swap<T>(array: T[], a: number, b: number): void {
  const first = array[a]!;
  array[a] = array[b]!;
  array[b] = first;
}

function addEntry(map: EntryList, value: unknown, key: unknown): Status {
  return map.$write(-1, key, value);
}

function replaceValue(map: EntryList, value: unknown, index: number): Status {
  return map.$write(index, undefined, value);
}
