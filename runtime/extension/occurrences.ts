// An extension's occurrences among the unknown fields of a message. Those were checked when they were parsed, so each is
// sure to have a tag and a whole value. What a value holds has not been checked.

import { factsOf } from "../fields/facts-of.js";
import { copyBytes, newBytes } from "../host/host.js";
import type { Extension } from "../message/extension.js";
import type { FieldFacts } from "../message/facts.js";
import type { Message, MessageAsFields } from "../message/message.js";
import { declares, readScalar } from "../message/scalars.js";
import type { Bytes } from "../message/strings.js";
import { putUint32, varintSize } from "../protocol/put.js";
import { readLength, readTag, readVarint, skipValue } from "../protocol/scan.js";
import { LEN } from "../protocol/types.js";
import type { Writer } from "../protocol/writer.js";
import { OK, type Status } from "../status.js";

// The tags of an item of a message set: `group Item = 1 { uint32 type_id = 2; bytes message = 3; }`.
const ITEM = 11;
const ITEM_END = 12;
const ITEM_NUMBER = 16;
const ITEM_MESSAGE = 26;

export function fieldOf(extension: Extension): FieldFacts {
  return factsOf(extension.$holder).fields[0]!;
}

// The occurrence that `visit` last read. Positions count from the start of the unknown fields.
let foundNumber = 0;
let foundWire = 0;
let foundValueAt = 0;

/** The field number of the occurrence that `visit` last read. */
export function visitedNumber(): number {
  return foundNumber;
}

/** Reads the occurrence at `pos`, and returns where the next starts. An item of a message set counts as a plain field. */
export function visit(message: MessageAsFields, pos: number, inMessageSet: boolean): number {
  const ctx = message.$ctx;
  const { $data: bytes, $start: start, $length: length } = message.$unknown!;
  const end = start + length;
  pos = readTag(ctx, bytes, start + pos, end);
  const tag = ctx.$lo;
  foundNumber = tag >>> 3;
  foundWire = tag & 7;
  foundValueAt = pos - start;
  const next = skipValue(ctx, tag, bytes, pos, end, Infinity);
  // Only a stray write through a stale view can have damaged them.
  if (pos < 0 || next < 0) foundNumber = 0;
  else if (tag === ITEM && inMessageSet) visitItem(message, pos, next - 1);
  return foundNumber === 0 ? length : next - start;
}

/** As in Google's parsers, an item's first number and first message count, in either order. */
function visitItem(message: MessageAsFields, pos: number, end: number): void {
  const ctx = message.$ctx;
  const { $data: bytes, $start: start } = message.$unknown!;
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
  foundNumber = number;
  foundWire = LEN;
  foundValueAt = messageAt - start;
}

/** Whether the occurrence that was found has a value for the field. */
function hasValue(message: MessageAsFields, field: FieldFacts): boolean {
  if (field.child || field.isByteString) return foundWire === field.wire;
  const ctx = message.$ctx;
  const { $data: bytes, $start: start, $length: length } = message.$unknown!;
  let pos = start + foundValueAt;
  let end = start + length;
  const isPacked = field.isRepeated && foundWire === LEN;
  if (isPacked) {
    pos = readVarint(ctx, bytes, pos, end);
    end = pos + ctx.$lo;
  } else if (foundWire !== field.wire) {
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
    pos = visit(message, pos, extension.$inMessageSet);
    if (foundNumber === extension.number && hasValue(message, fieldOf(extension))) return true;
  }
  return false;
}

/** Parses all of an extension's occurrences into one of its holders. */
export function decodeExtension(message: Message, extension: Extension, holder: Message): Status {
  const unknown = message.$unknown;
  if (!unknown?.$length) {
    holder.clear();
    return OK;
  }
  const error = message.$ctx.error;
  // The holder passes over all other fields, and like a map's entry, it keeps none of them.
  const status = extension.$inMessageSet ? decodeItems(message, extension, holder) : holder.parseFrom(unknown as Bytes);
  if (status !== OK) error.offset = -1;
  return status;
}

/** The number of an item may be too large for a tag, so the holder of one has the field 1, and gets it in a new array. */
function decodeItems(message: MessageAsFields, extension: Extension, holder: Message): Status {
  const ctx = message.$ctx;
  const { $data: bytes, $start: start, $length: length } = message.$unknown!;
  const plain = newBytes(length);
  let size = 0;
  for (let pos = 0; pos < length; ) {
    pos = visit(message, pos, extension.$inMessageSet);
    if (foundNumber !== extension.number || foundWire !== LEN) continue;
    const from = start + foundValueAt;
    const count = readLength(ctx, bytes, from, start + length) + ctx.$lo - from;
    plain[size++] = fieldOf(extension).tag;
    copyBytes(plain, size, bytes, from, count);
    size += count;
  }
  return holder.parseFrom(plain, 0, size);
}

/** The size of the occurrences that stand for a holder's value, or a failure. */
export function extensionSize(extension: Extension, holder: Message): number {
  const size = holder.encodedSize();
  return size > 0 && extension.$inMessageSet ? size + 3 + varintSize(extension.number) : size;
}

/** Writes those occurrences, which fill an empty writer. */
export function putExtension(extension: Extension, holder: Message, writer: Writer): void {
  const { bytes } = writer;
  const isItem = extension.$inMessageSet && bytes.length > 0;
  const messageAt = isItem ? 2 + varintSize(extension.number) : 0;
  writer.length = messageAt;
  holder.serialize(writer);
  if (!isItem) return;
  bytes[0] = ITEM;
  bytes[1] = ITEM_NUMBER;
  putUint32(bytes, messageAt, 0, extension.number);
  bytes[messageAt] = ITEM_MESSAGE;
  bytes[bytes.length - 1] = ITEM_END;
}
