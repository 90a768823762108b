// The decoder and the encoder of `optimize=size`, which work from the field table. Interpreters pay for every call and
// property look-up, so the commonest kinds of field each have a route that runs inline.

import type { Cell } from "../memory/part.js";
import { clearField, isSet, keptChild, markSet } from "../message/access.js";
import type { Message, MessageClass } from "../message/message.js";
import { BOOL, ENUM, type Field, FLOAT, INT32, LEN, type Slots, START_GROUP, UINT32 } from "../message/table.js";
import type { ByteString } from "../values/byte-string.js";
import type { Integer64 } from "../values/int64.js";
import type { Container } from "../values/list.js";
import type { EntryList } from "../values/map.js";
import { fromRegisters, toRegisters } from "../values/number.js";
import type { ObjectList } from "../values/object-list.js";
import { FULL, putScalar, putUint32, putUint64 } from "./put.js";
import { declares, type Input, readLength, readScalar, readTag, readVarint } from "./scan.js";
import { decodeGroup, decodeUnknown } from "./unknown.js";

/** An int32, uint32 or open enum with its full range. */
const PLAIN_VARINT = 0;
const PLAIN_FLOAT = 1;
const OTHER_NUMBER = 2;
const WIDE = 3;
const TEXT = 4;
const CHILD = 5;
const CONTAINER = 6;

export function routeOf(field: Field): number {
  const type = field.type;
  if (field.container) return CONTAINER;
  if (field.child) return CHILD;
  if (field.cell) return field.wire === LEN ? TEXT : WIDE;
  if (type === FLOAT) return PLAIN_FLOAT;
  return (type === INT32 || type === UINT32 || type === ENUM) && !field.narrow && !field.closed
    ? PLAIN_VARINT
    : OTHER_NUMBER;
}

function reset(message: Message, fields: Field[]): void {
  const slots = message as unknown as Slots;
  for (let i = fields.length - 1; i >= 0; i--) {
    const field = fields[i]!;
    const route = field.route;
    if (field.bit !== 0 ? ((slots[field.word] as number) & field.bit) !== 0 : field.oneof !== undefined)
      clearField(message, field);
    else if (route < WIDE || route === CHILD) slots[field.name] = field.initial;
    else if (route === CONTAINER) (slots[field.name] as Container).length = 0;
    else (slots[field.name] as Cell).$reset(field);
  }
  if (message.$unknown) message.$unknown.$length = 0;
}

export function decodeByTable(
  this: Message,
  bytes: Input,
  pos: number,
  end: number,
  depth: number,
  fresh: boolean,
): number {
  if (depth < 0) return -1;
  const slots = this as unknown as Slots;
  const ctx = this.$ctx;
  const table = (this.constructor as MessageClass).$table;
  const dense = table.dense;
  if (fresh) reset(this, table.fields);
  while (pos < end) {
    const start = pos;
    let tag = bytes[pos++]!;
    if (tag > 127) {
      pos = readTag(ctx, bytes, start, end);
      if (pos < 0) return pos;
      tag = ctx.$lo;
    }
    const field = tag >>> 3 < dense.length ? dense[tag >>> 3] : table.find(tag >>> 3);
    if (
      field === undefined ||
      pos === end ||
      (field.tag !== tag && !((tag & 7) === LEN && field.container && !field.child))
    ) {
      pos = decodeUnknown(this, bytes, start, end, depth);
      if (pos < 0) return pos;
      continue;
    }
    const route = field.route;
    if (route === PLAIN_VARINT) {
      let value = bytes[pos++]!;
      if (value > 127) {
        pos = readVarint(ctx, bytes, pos - 1, end);
        value = field.min < 0 ? ctx.$lo : ctx.$lo >>> 0;
      }
      slots[field.name] = value;
    } else if (route === PLAIN_FLOAT) {
      if (end - pos < 4) return -1;
      ctx.$low[0] = bytes[pos++]! | (bytes[pos++]! << 8) | (bytes[pos++]! << 16) | (bytes[pos++]! << 24);
      slots[field.name] = ctx.$float[0];
    } else if (route === TEXT && bytes[pos]! < 128) {
      pos = (slots[field.name] as ByteString).$decode(bytes, pos + 1, bytes[pos]!, end);
    } else if (route >= TEXT) {
      pos = decodeNested(this, field, tag, bytes, pos, end, depth);
    } else {
      pos = readScalar(ctx, field, bytes, pos, end);
      if (pos >= 0 && field.closed && !declares(field, ctx.$lo)) {
        pos = decodeUnknown(this, bytes, start, end, depth);
        if (pos >= 0) continue;
      }
      if (route === WIDE) (slots[field.name] as Integer64).$store(ctx.$lo, ctx.$hi);
      else slots[field.name] = fromRegisters(ctx, field);
    }
    // Marked even after a failure, since the reset that follows clears only what is marked.
    if (field.bit !== 0) slots[field.word] = (slots[field.word] as number) | field.bit;
    else if (field.oneof !== undefined) markSet(this, field);
    if (pos < 0) return -1;
  }
  if (table.checked && isIncomplete(this, table.fields)) ctx.$suspect = true;
  return 0;
}

/** Reads a string, bytes, message, list or map. Returns the position after the occurrence, or a negative number. */
function decodeNested(
  message: Message,
  field: Field,
  tag: number,
  bytes: Input,
  pos: number,
  end: number,
  depth: number,
): number {
  const slots = message as unknown as Slots;
  const wire = tag & 7;
  let target = slots[field.name];
  let fresh = target === undefined;
  if (wire === LEN) {
    let length = bytes[pos++]!;
    if (length > 127) {
      pos = readLength(message.$ctx, bytes, pos - 1, end);
      length = message.$ctx.$lo;
    }
    if (pos < 0 || length > end - pos) return -1;
    end = pos + length;
  }
  if (field.container) {
    const list = target as ObjectList;
    if (field.isMap) return (list as EntryList).$takeEntry(bytes, pos, end, depth, false);
    if (wire !== field.wire) return list.$takePacked(bytes, pos, end, false);
    if (wire !== LEN && !field.child) return list.$takeScalar(bytes, pos, end, false);
    target = list.length < list.$items.length ? list.$items[list.length++] : list.$append();
    fresh = true;
  } else if (fresh) {
    target = slots[field.name] = slots[field.keeper] ?? keptChild(message, field);
  }
  if (target === undefined) return -1;
  if (!field.child) return (target as ByteString).$decode(bytes, pos, end - pos, end);
  if (wire !== LEN && field.wire === START_GROUP)
    return decodeGroup(target as Message, tag, bytes, pos, end, depth - 1, fresh);
  return (target as Message).$decode(bytes, pos, end, depth - 1, fresh) === 0 ? end : -1;
}

/** Whether the message itself lacks a required field, or has a short fixed list. */
function isIncomplete(message: Message, fields: Field[]): boolean {
  for (let i = 0; i < fields.length; i++) {
    const field = fields[i]!;
    if (field.required && !isSet(message, field)) return true;
    if (field.fixedCount && ((message as unknown as Slots)[field.name] as Container).length % field.maxCount > 0)
      return true;
  }
  return false;
}

export function encodeByTable(
  this: Message,
  bytes: Uint8Array,
  view: DataView,
  pos: number,
  floor: number,
  depth: number,
): number {
  const slots = this as unknown as Slots;
  const table = (this.constructor as MessageClass).$table;
  const fields = table.fields;
  if (depth < 0 || (table.checked && isIncomplete(this, fields))) return FULL;
  if (this.$unknown) pos = this.$unknown.$encode(bytes, view, pos, floor);
  for (let i = fields.length - 1; i >= 0; i--) {
    const field = fields[i]!;
    const value = slots[field.name];
    const route = field.route;
    if (route === CONTAINER) {
      if ((value as Container).length > 0) pos = (value as Container).$encode(bytes, view, pos, floor, depth);
      continue;
    }
    if (field.bit !== 0) {
      if (((slots[field.word] as number) & field.bit) === 0) continue;
    } else if (
      route === CHILD ? value === undefined : (route >= WIDE || !value || field.oneof) && !isSet(this, field)
    ) {
      continue;
    }
    if (route === PLAIN_VARINT || field.type === BOOL) {
      const number = (value as number) | 0;
      if (number >>> 7 === 0 && pos > floor) bytes[--pos] = number;
      else pos = putUint64(bytes, pos, floor, number, field.min < 0 ? number >> 31 : 0);
    } else if (route === PLAIN_FLOAT) {
      pos -= 4;
      if (pos < floor) return FULL;
      view.setFloat32(pos, value as number, true);
    } else if (route === TEXT) {
      pos = (value as ByteString).$encode(bytes, view, pos, floor);
    } else if (route === CHILD) {
      if (field.wire !== LEN) pos = putUint32(bytes, pos, floor, field.tag + 1);
      const end = pos;
      pos = (value as Message).$encode(bytes, view, pos, floor, depth - 1);
      if (field.wire === LEN) pos = putUint32(bytes, pos, floor, end - pos);
    } else {
      toRegisters(this.$ctx, field, value);
      pos = putScalar(field, bytes, pos, floor, this.$ctx.$lo, this.$ctx.$hi);
    }
    if (pos <= floor) return FULL;
    if (field.tag >>> 7 === 0) bytes[--pos] = field.tag;
    else pos = putUint32(bytes, pos, floor, field.tag);
  }
  return pos;
}
