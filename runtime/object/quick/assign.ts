// The quick way of `assign`, in two passes. The first reads the object once, makes every check and takes the storage, and
// gathers the values in records, which mirror the message. The second stores those, and cannot fail.

import { COMPILES, isBytes } from "../../host/host.js";
import { SLOW_SET } from "../../host/native.js";
import { giveUp } from "../../message/give-up.js";
import type { Plain } from "../../message/plain-form.js";
import { checkNumber, normalize } from "../../message/scalars.js";
import { copyOf } from "../../protocol/bytes.js";
import type { Integer64 } from "../../protocol/int64.js";
import { FLOAT_OVERFLOW } from "../../protocol/numbers.js";
import { BOOL, STRING } from "../../protocol/types.js";
import { OK } from "../../status.js";
import { keptChild, markSet } from "../../tree/access.js";
import type { TreeClass, TreeMessage } from "../../tree/message.js";
import type { Gatherer, PlainMethods, Values } from "../../tree/plain-methods.js";
import { curbSpare, touch, trim } from "../../tree/storage.js";
import { type Field, keyFieldOf, slotsOf, tableOf, valueFieldOf } from "../../tree/table.js";
import { BORROWED, type ByteString } from "../../tree/values/byte-string.js";
import type { Container } from "../../tree/values/list.js";
import type { EntryList } from "../../tree/values/map.js";
import type { BlockList } from "../../tree/values/number-list.js";
import type { ObjectList } from "../../tree/values/object-list.js";
import type { TreeUtf8 } from "../../tree/values/utf8.js";
import { isOwnView } from "../../tree/views.js";
import { checkKeys, checkPrototype, keyFor, keysOfMap } from "./literal.js";
import { quickDepth, shapeOf } from "./shape.js";
import { measureText } from "./text.js";

type Target = TreeMessage & Partial<PlainMethods>;

/** Returns false, with the contents unchanged, where the general way has to be taken. */
export function quickAssign(message: Target, init: unknown): boolean {
  const ctx = message.$ctx;
  if (ctx.$calm > 0) touch(message);
  if (ctx.allocator.used > ctx.$trimAt) curbSpare(message);
  const used = ctx.allocator.used;
  const record = tryToGather(message, init as Plain);
  if (record) storeMessage(message, record);
  // The object may be at fault, and a program need not release a new message that was refused.
  else if (ctx.allocator.used > used) trim(message, false);
  return record !== undefined;
}

function tryToGather(message: Target, given: Plain): Values | undefined {
  const ctx = message.$ctx;
  ctx.$rearranged = false;
  try {
    checkPrototype();
    const record = gatherMessage(message, given, quickDepth(ctx));
    return ctx.$rearranged ? undefined : record;
  } catch {
    return undefined;
  } finally {
    // This call may come from a getter of an object that another is reading.
    ctx.$rearranged = true;
  }
}

const gatherer: Gatherer = {
  $giveUp: giveUp,
  $keys: gatherKeys,
  $message: gatherMessage,
  $text: gatherText,
  $bytes: gatherBytes,
  $wide: gatherWide,
  $list: gatherList,
  $map: gatherMap,
  $storeMessage: storeMessage,
  $storeBytes: storeBytes,
  $storeList: storeList,
  $storeMap: storeMap,
};

function gatherKeys(message: TreeMessage, given: Plain, count: number): void {
  // Only on V8 does `checkKeys` always run, which sees what is inherited.
  if (!COMPILES && Object.getPrototypeOf(given) !== Object.prototype) giveUp();
  if (COMPILES || Object.getOwnPropertyNames(given).length !== count)
    checkKeys(shapeOf(message.constructor as TreeClass), given);
}

/** `message` is undefined if the budget is spent. A class without the method gets a record of fields and their values. */
function gatherMessage(message: Target | undefined, given: Plain, depth: number): Values {
  if (message?.$gather) return message.$gather(given, gatherer, depth);
  if (!message || depth < 0 || given.constructor !== Object) return giveUp();
  const fields = tableOf(message).fields;
  const record: Values = [];
  for (let i = 0; i < fields.length; i++) {
    const field = fields[i]!;
    const value = given[field.name];
    if (value === undefined) continue;
    for (let at = 0; field.oneof && at < record.length; at += 2)
      if ((record[at] as Field).oneof === field.oneof) giveUp();
    const holder = field.child && !field.isRepeated ? keptChild(message, field) : slotsOf(message)[field.name];
    const gather = field.isMap ? gatherMap : gatherList;
    record.push(
      field,
      field.isRepeated ? gather(holder as never, value as never, depth) : gatherOne(field, holder, value, depth),
    );
  }
  gatherKeys(message, given, record.length >> 1);
  return record;
}

function storeMessage(message: Target, record: Values): void {
  if (message.$scatter) {
    message.$scatter(record, gatherer);
    return;
  }
  const slots = slotsOf(message);
  message.$reset();
  for (let at = 0; at < record.length; at += 2) {
    const field = record[at] as Field;
    const value = record[at + 1];
    const { name } = field;
    if (field.isExplicit) markSet(message, field);
    if (!field.isRepeated) slots[name] = storeOne(message, field, slots[field.child ? field.keeper : name], value);
    else if (value) (field.isMap ? storeMap : storeList)(slots[name] as never, value as Values);
  }
}

/** Any single value, for the child or the object that will hold it. */
function gatherOne(field: Field, holder: unknown, value: unknown, depth: number): unknown {
  if (field.child) return gatherMessage(holder as Target, value as Plain, depth - 1);
  if (field.type === STRING) gatherText(holder as TreeUtf8, value);
  else if (field.isByteString) return gatherBytes(holder as ByteString, value);
  else if (field.isWide) gatherWide(holder as Integer64, value, field);
  else if (checkNumber(field, value) !== OK) giveUp();
  return value;
}

/** Returns what the field's property is to hold. */
function storeOne(owner: TreeMessage | Container, field: Field, holder: unknown, value: unknown): unknown {
  if (field.child) storeMessage(holder as Target, value as Values);
  else if (field.type === STRING) (holder as TreeUtf8).$commit(value);
  else if (field.isByteString) storeBytes(holder as ByteString, value as Uint8Array);
  else if (field.isWide) (holder as Integer64).$set(value);
  else return normalize(owner.$ctx, field, value);
  return holder;
}

function gatherText(cell: TreeUtf8, text: unknown): void {
  const length = typeof text !== "string" ? giveUp() : text === "" ? 0 : measureText(text);
  if (length > cell.$capacity && cell.$room(length) !== OK) giveUp();
}

/** Gives a copy, which no later getter can change. */
function gatherBytes(cell: ByteString, value: unknown): Uint8Array {
  // A view of the context's own memory could move before it is copied.
  if (!isBytes(value) || (cell.$ctx.$viewed !== undefined && isOwnView(cell.$ctx, value))) return giveUp();
  const length = value.length;
  if (length > cell.$capacity && cell.$room(length) !== OK) giveUp();
  const copy = COMPILES ? copyOf(value, 0, length) : new Uint8Array(value);
  return copy.length === length ? copy : giveUp();
}

function storeBytes(cell: ByteString, bytes: Uint8Array): void {
  if (cell.$capacity === BORROWED) cell.$own();
  cell.$data.set(bytes, cell.$start);
  cell.$length = bytes.length;
}

/** Without `field`, it takes the type's full range. */
function gatherWide(cell: Integer64, value: unknown, field?: Field): void {
  if (typeof value === "number" && value >= 0 && value < 2 ** 53 && Math.floor(value) === value && !field?.narrow)
    return;
  // An `Int64` could be one that this call writes to.
  if (typeof value === "object" || cell.$prepare(value, field ?? FULL_RANGE) !== OK) giveUp();
}

const FULL_RANGE = { narrow: false } as Field;

/** Gives undefined for an empty list. It makes each element in turn, so a long array with a fault takes little storage. */
function gatherList(list: Container, given: unknown[], depth: number): Values | undefined {
  const count = Array.isArray(given) ? given.length : giveUp();
  if (count === 0) return undefined;
  const field = list.$field;
  if (!field.child && !field.cell) return gatherNumbers(list as BlockList<number>, given as number[], count);
  let items = (list as ObjectList<Target>).$items;
  if (items.length === 0) items = itemsFor(list as ObjectList<Target>, 1);
  const records: Values = COMPILES && count <= items.length ? new Array(count) : [];
  const gather = items[0]!.$gather;
  for (let i = 0; i < count; i++) {
    if (i >= items.length) items = itemsFor(list as ObjectList<Target>, i + 1);
    const value = given[i] as Plain;
    if (!gather) records[i] = gatherOne(field, items[i], value, depth);
    else if (COMPILES) records[i] = gather.call(items[i], value, gatherer, depth - 1);
    else records[i] = items[i]!.$gather!(value, gatherer, depth - 1);
  }
  return records;
}

function itemsFor<T extends TreeMessage>(list: ObjectList<T>, count: number): T[] {
  return list.$room(count) === OK ? list.$items : giveUp();
}

function storeList(list: Container, records: Values): void {
  const field = list.$field;
  const count = records.length;
  list.length = count;
  if (field.child || field.cell) {
    const items = (list as ObjectList<Target>).$items;
    const store = items[0]!.$scatter;
    for (let i = 0; i < count; i++) {
      if (!store) storeOne(list, field, items[i], records[i]);
      else if (COMPILES) store.call(items[i], records[i] as Values, gatherer);
      else items[i]!.$scatter!(records[i] as Values, gatherer);
    }
    return;
  }
  const { $data: data, $start: start } = list as BlockList<number>;
  if (SLOW_SET || field.type === BOOL || (COMPILES && count < 16))
    for (let i = 0; i < count; i++) data[start + i] = +(records[i] as number);
  else data.set(records as number[], start);
}

/** It checks a copy, which no later getter can change. */
function gatherNumbers(list: BlockList<number>, given: number[], count: number): Values {
  if (given.constructor !== Array || (count > list.$capacity && count > list.$limit())) giveUp();
  const field = list.$field;
  const values = given.slice(0, count);
  let i = 0;
  // These loops pass over the values that are sure to fit.
  if (field.isReal) while (i < count && typeof values[i] === "number" && Math.abs(values[i]!) < FLOAT_OVERFLOW) i++;
  else if (field.type === BOOL || field.narrow || field.closed) i = 0;
  else if (field.isUnsigned) while (i < count && values[i]! >>> 0 === values[i]) i++;
  else while (i < count && (values[i]! | 0) === values[i]) i++;
  while (i < count) if (checkNumber(field, values[i++]) !== OK) giveUp();
  return count <= list.$capacity || list.$room(count) === OK ? values : giveUp();
}

/** The record has a key and a value for each entry. It gives undefined for an empty map. */
function gatherMap(map: EntryList, given: Plain, depth: number): Values | undefined {
  const names = keysOfMap(given);
  const count = names.length;
  if (count === 0) return undefined;
  if (depth < 1) giveUp();
  const keyField = keyFieldOf(map.$field);
  const valueField = valueFieldOf(map.$field);
  let entries = map.$items;
  const pairs: Values = COMPILES ? new Array(count * 2) : [];
  for (let i = 0; i < count; i++) {
    if (i >= entries.length) entries = itemsFor(map, i + 1);
    const entry = entries[i]!;
    const name = names[i]!;
    const key = keyField.type === STRING ? name : keyFor(keyField, name);
    pairs[i * 2] = gatherOne(keyField, entry.key, key, 0);
    const holder = entry.value ?? keptChild(entry, valueField);
    pairs[i * 2 + 1] = gatherOne(valueField, holder, given[typeof key === "number" ? key : name], depth - 1);
  }
  return pairs;
}

function storeMap(map: EntryList, pairs: Values): void {
  const keyField = keyFieldOf(map.$field);
  const valueField = valueFieldOf(map.$field);
  const entries = map.$items;
  const count = pairs.length >> 1;
  for (let i = 0; i < count; i++) {
    const entry = entries[i]!;
    if (keyField.cell) (entry.key as TreeUtf8).$commit(pairs[i * 2]);
    else entry.key = pairs[i * 2];
    entry.value = storeOne(map, valueField, entry.value ?? keptChild(entry, valueField), pairs[i * 2 + 1]);
  }
  map.$adopt(count);
}
