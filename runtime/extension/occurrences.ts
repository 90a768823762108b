// An extension's occurrences among the unknown fields of a message. Those were checked when they were parsed, so each is
// sure to have a tag and a whole value. What a value holds has not been checked.

import { parse, REPLACE } from "../codec/parse.js";
import { putUint32, varintSize } from "../codec/put.js";
import { declares, readLength, readScalar, readTag, readVarint, skipValue } from "../codec/scan.js";
import type { UnknownFields } from "../codec/unknown.js";
import { copyBytes, newBytes } from "../host.js";
import type { Message } from "../message/message.js";
import { type Field, LEN } from "../message/table.js";
import { OK, type Status } from "../status.js";
import type { Extension } from "./descriptor.js";

// The tags of an item of a message set: `group Item = 1 { uint32 type_id = 2; bytes message = 3; }`.
const ITEM = 11;
const ITEM_END = 12;
const ITEM_NUMBER = 16;
const ITEM_MESSAGE = 26;

export function fieldOf(extension: Extension): Field {
  return extension.$holder.$table.resolve().fields[0]!;
}

/** The occurrence that `visit` last read. Positions count from the start of the unknown fields. */
export const found = { $number: 0, $wire: 0, $valueAt: 0 };

/** Reads the occurrence at `pos`, and returns where the next starts. An item of a message set counts as a plain field. */
export function visit(unknown: UnknownFields, pos: number, inMessageSet: boolean): number {
  const { $ctx: ctx, $data: bytes, $start: start } = unknown;
  const end = start + unknown.$length;
  pos = readTag(ctx, bytes, start + pos, end);
  const tag = ctx.$lo;
  found.$number = tag >>> 3;
  found.$wire = tag & 7;
  found.$valueAt = pos - start;
  const next = skipValue(ctx, tag, bytes, pos, end, Infinity);
  // Only a stray write through a stale view can have damaged them.
  if (pos < 0 || next < 0) found.$number = 0;
  else if (tag === ITEM && inMessageSet) visitItem(unknown, pos, next - 1);
  return found.$number === 0 ? unknown.$length : next - start;
}

/** As in Google's parsers, an item's first number and first message count, in either order. */
function visitItem({ $ctx: ctx, $data: bytes, $start: start }: UnknownFields, pos: number, end: number): void {
  let number = 0;
  let messageAt = -1;
  while (pos >= 0 && pos < end) {
    pos = readTag(ctx, bytes, pos, end);
    if (pos < 0) break;
    const tag = ctx.$lo;
    if (tag === ITEM_MESSAGE && messageAt < 0) messageAt = pos;
    pos = skipValue(ctx, tag, bytes, pos, end, Infinity);
    if (tag === ITEM_NUMBER && number === 0) number = ctx.$lo;
  }
  if (number <= 0 || messageAt < 0) return;
  found.$number = number;
  found.$wire = LEN;
  found.$valueAt = messageAt - start;
}

/** Whether the occurrence that was found has a value for the field. */
function hasValue(unknown: UnknownFields, field: Field): boolean {
  if (field.child || field.wire === LEN) return found.$wire === field.wire;
  const { $ctx: ctx, $data: bytes, $start: start } = unknown;
  let pos = start + found.$valueAt;
  let end = start + unknown.$length;
  const isPacked = field.container !== undefined && found.$wire === LEN;
  if (isPacked) {
    pos = readVarint(ctx, bytes, pos, end);
    end = pos + ctx.$lo;
  } else if (found.$wire !== field.wire) {
    return false;
  }
  while (pos < end) {
    pos = readScalar(ctx, field, bytes, pos, end);
    // A bad value counts, so that whoever goes on to read it learns of it.
    if (pos < 0 || declares(field, ctx.$lo)) return true;
    if (!isPacked) break;
  }
  return false;
}

export function isPresent(message: Message, extension: Extension): boolean {
  const unknown = message.$unknown;
  for (let pos = 0; unknown && pos < unknown.$length; ) {
    pos = visit(unknown, pos, extension.$inMessageSet);
    if (found.$number === extension.number && hasValue(unknown, fieldOf(extension))) return true;
  }
  return false;
}

/** Parses all of an extension's occurrences into one of its holders. */
export function decodeExtension(message: Message, extension: Extension, holder: Message): Status {
  const unknown = message.$unknown;
  if (!unknown?.$length) {
    holder.$reset();
    return OK;
  }
  const error = message.$ctx.error;
  // The holder passes over all other fields, and like a map's entry, it keeps none of them.
  const status = extension.$inMessageSet
    ? decodeItems(unknown, extension, holder)
    : parse(holder, unknown, undefined, undefined, REPLACE);
  if (status !== OK) error.offset = -1;
  return status;
}

/** The number of an item may be too large for a tag, so the holder of one has the field 1, and gets it in a new array. */
function decodeItems(unknown: UnknownFields, extension: Extension, holder: Message): Status {
  const { $ctx: ctx, $data: bytes, $start: start, $length: length } = unknown;
  const plain = newBytes(length);
  let size = 0;
  for (let pos = 0; pos < length; ) {
    pos = visit(unknown, pos, extension.$inMessageSet);
    if (found.$number !== extension.number || found.$wire !== LEN) continue;
    const from = start + found.$valueAt;
    const count = readLength(ctx, bytes, from, start + length) + ctx.$lo - from;
    plain[size++] = fieldOf(extension).tag;
    copyBytes(plain, size, bytes, from, count);
    size += count;
  }
  return parse(holder, plain, 0, size, REPLACE);
}

/** The size of the occurrences that stand for a holder's value, or a failure. */
export function extensionSize(extension: Extension, holder: Message): number {
  const size = holder.encodedSize();
  return size > 0 && extension.$inMessageSet ? size + 3 + varintSize(extension.number) : size;
}

/** Writes those occurrences, which fill the bytes from `start` to `end`. */
export function putExtension(
  extension: Extension,
  holder: Message,
  bytes: Uint8Array,
  view: DataView,
  end: number,
  start: number,
): void {
  const isItem = extension.$inMessageSet && end > start;
  const pos = holder.$encode(bytes, view, isItem ? end - 1 : end, start, holder.$ctx.maxDepth);
  if (!isItem) return;
  bytes[start] = ITEM;
  bytes[start + 1] = ITEM_NUMBER;
  putUint32(bytes, pos, start, extension.number);
  bytes[pos] = ITEM_MESSAGE;
  bytes[end - 1] = ITEM_END;
}
