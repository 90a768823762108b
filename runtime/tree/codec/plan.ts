// A plan is a dry run of a decode. It makes every check, and takes all the storage that the decode will need, but
// changes nothing that shows. Input that has been planned is sure to decode, so the decoders need no rollback, and no
// error reporting either: all statuses, offsets and paths come from here.

import { declares, readScalar } from "../../message/scalars.js";
import type { Input } from "../../protocol/bytes.js";
import { readLength, readTag, skipValue } from "../../protocol/scan.js";
import { LEN, START_GROUP } from "../../protocol/types.js";
import { DEPTH_LIMIT, OK, OUT_OF_MEMORY, TRUNCATED } from "../../status.js";
import { keptChild } from "../access.js";
import type { TreeMessage } from "../message.js";
import { ABSENT, type Field, plannedBit, slotsOf, tableOf } from "../table.js";
import type { ByteString } from "../values/byte-string.js";
import type { Container } from "../values/list.js";
import type { EntryList } from "../values/map.js";
import type { ObjectList } from "../values/object-list.js";
import { keepUnknown } from "./unknown.js";

/**
 * Plans the input from `pos` to `end`, or to `endTag` for a group. If `fresh`, the message will have been emptied first.
 * Returns the position after the input. On a failure, `ctx.$stoppedAt` is where the failing occurrence of this message starts.
 */
export function planMessage(
  message: TreeMessage,
  bytes: Input,
  pos: number,
  end: number,
  depth: number,
  fresh: boolean,
  endTag: number,
): number {
  if (depth < 0) return DEPTH_LIMIT;
  const ctx = message.$ctx;
  if (fresh || message.$stamp !== ctx.$plan) begin(message, fresh);
  while (pos < end) {
    const start = pos;
    pos = readTag(ctx, bytes, pos, end);
    const tag = pos < 0 ? 0 : ctx.$lo;
    if (pos >= 0) {
      if (tag === endTag) return pos;
      pos = planOccurrence(message, tag, bytes, pos, end, depth);
    }
    if (pos < 0) {
      ctx.error.$atByte(start);
      if (tag !== 0) ctx.error.$inField(tag >>> 3);
      ctx.$stoppedAt = start;
      return pos;
    }
  }
  if (endTag !== 0) return TRUNCATED;
  // A map entry without its message value gets an empty one.
  const value = tableOf(message).isEntry ? tableOf(message).find(2) : undefined;
  if (!value?.child) return pos;
  const child = keptChild(message, value);
  return child ? planMessage(child, bytes, end, end, depth - 1, child.$stamp === ABSENT, 0) : OUT_OF_MEMORY;
}

/** Starts the planned state of a message from its real state, or from nothing. */
function begin(message: TreeMessage, fresh: boolean): void {
  const slots = slotsOf(message);
  const fields = tableOf(message).fields;
  message.$stamp = message.$ctx.$plan;
  if (message.$unknown) message.$unknown.$planned = fresh ? 0 : message.$unknown.$length;
  for (let i = 0; i < fields.length; i++) {
    const field = fields[i]!;
    if (field.isRepeated) {
      (slots[field.name] as Container).$beginPlan(fresh);
    } else if (field.child) {
      const child = slots[field.keeper] as TreeMessage | undefined;
      if (child) child.$stamp = fresh || !slots[field.name] ? ABSENT : 0;
    } else if (field.required) {
      const word = slots[field.word] as number;
      slots[field.word] = fresh || (word & field.bit) === 0 ? word & ~plannedBit(field) : word | plannedBit(field);
    }
  }
}

function planOccurrence(
  message: TreeMessage,
  tag: number,
  bytes: Input,
  pos: number,
  end: number,
  depth: number,
): number {
  const ctx = message.$ctx;
  const field = tableOf(message).find(tag >>> 3);
  const wire = tag & 7;
  const start = pos;
  if (!field || !(wire === field.wire || (wire === LEN && field.isPackable))) {
    pos = skipValue(ctx, tag, bytes, pos, end, depth);
    return pos < 0 ? pos : keepUnknown(message, tag, bytes, start, pos, true) || pos;
  }
  if (wire === LEN) {
    pos = readLength(ctx, bytes, pos, end);
    if (pos < 0) return pos;
    end = pos + ctx.$lo;
  }
  let target: unknown;
  if (field.isRepeated) {
    const list = slotsOf(message)[field.name] as ObjectList;
    if (field.isMap) return (list as EntryList).$takeEntry(bytes, pos, end, depth, true);
    if (field.isPackable)
      return wire === LEN ? list.$takePacked(bytes, pos, end, true) : list.$takeScalar(bytes, pos, end, true);
    const status = list.$room(list.$planned + 1);
    if (status !== OK) return status;
    target = list.$items[list.$planned++];
  } else if (field.child) {
    target = keptChild(message, field);
    if (!target) return OUT_OF_MEMORY;
  } else if (field.isByteString) {
    target = slotsOf(message)[field.name];
  } else {
    pos = readScalar(ctx, field, bytes, pos, end);
    if (pos < 0) return pos;
    if (!declares(field, ctx.$lo)) return keepUnknown(message, tag, bytes, start, pos, true) || pos;
  }
  markPlanned(message, field);
  if (!field.child) return target ? (target as ByteString).$plan(bytes, pos, end - pos) || end : pos;
  const fresh = field.isRepeated || (target as TreeMessage).$stamp === ABSENT;
  return planMessage(target as TreeMessage, bytes, pos, end, depth - 1, fresh, wire === START_GROUP ? tag + 1 : 0);
}

/** As `markSet`, in the planned state. */
function markPlanned(message: TreeMessage, field: Field): void {
  const slots = slotsOf(message);
  if (field.required && field.bit !== 0) slots[field.word] = (slots[field.word] as number) | plannedBit(field);
  if (!field.oneof) return;
  const members = field.oneof.members;
  for (let i = 0; i < members.length; i++) {
    const other = members[i]!;
    const child = other !== field && other.child && (slots[other.keeper] as TreeMessage | undefined);
    if (child) child.$stamp = ABSENT;
  }
}
