// A shortcut for `replace`, for input that the runtime has just written itself and checked on the way. Such input has each
// singular field and each map key once, and each list of numbers as one packed run. So all that is left of a plan is to
// take the storage.

import { COMPILES, viewOf, WORDWISE } from "../../host/host.js";
import { I64, LEN, START_GROUP, VARINT } from "../../protocol/types.js";
import { OK } from "../../status.js";
import { keptChild } from "../access.js";
import type { TreeMessage } from "../message.js";
import { curbSpare, touch } from "../storage.js";
import { type Slots, type Table, tableOf } from "../table.js";
import type { ByteString } from "../values/byte-string.js";
import type { BlockList } from "../values/number-list.js";
import type { ObjectList } from "../values/object-list.js";

/** Replaces all that a message holds with the input. If this returns false, nothing that shows has changed. */
export function replaceWithChecked(message: TreeMessage, bytes: Uint8Array, end: number): boolean {
  const ctx = message.$ctx;
  touch(message);
  if (ctx.allocator.used > ctx.$trimAt) curbSpare(message);
  if (!takeRoom(message, tableOf(message), bytes, 0, end, ctx.maxDepth)) return false;
  ctx.error.$begin(undefined);
  ctx.$borrowing = false;
  ctx.$unplanned = true;
  // An interpreter gains from staging (see stage.ts), which copies a whole array.
  ctx.$mayStage = WORDWISE && !COMPILES;
  const failure = message.$decode(ctx.$mayStage ? viewOf(bytes, 0, end) : bytes, 0, end, ctx.maxDepth, true);
  ctx.$mayStage = false;
  ctx.$stage = undefined;
  return failure === 0;
}

/** False if the storage cannot be had without a trim, or if the input has a group or an unknown field. */
function takeRoom(
  message: TreeMessage,
  table: Table,
  bytes: Uint8Array,
  pos: number,
  end: number,
  depth: number,
): boolean {
  const slots = message as unknown as Slots;
  // The elements of a list follow each other, so one count serves all lists.
  let lastTag = 0;
  let count = 0;
  while (pos < end) {
    let tag = bytes[pos++]!;
    for (let shift = 7, byte = tag; byte > 127; shift += 7) {
      byte = bytes[pos++]!;
      tag += (byte - 1) << shift;
    }
    const wire = tag & 7;
    const field = table.dense[tag >>> 3] ?? table.find(tag >>> 3);
    if (field === undefined || wire === START_GROUP) return false;
    if (wire !== LEN) {
      if (wire !== VARINT) pos += wire === I64 ? 8 : 4;
      else while (bytes[pos++]! > 127);
      continue;
    }
    let length = bytes[pos++]!;
    for (let shift = 7, byte = length; byte > 127; shift += 7) {
      byte = bytes[pos++]!;
      length += (byte - 1) << shift;
    }
    const start = pos;
    pos += length;
    let target =
      field.child && !field.isRepeated ? slots[field.keeper] || keptChild(message, field) : slots[field.name];
    if (field.isRepeated) {
      const list = target as ObjectList;
      if (field.isPackable) {
        // A value takes at least a byte.
        if (length <= (target as BlockList<number>).$capacity) continue;
        count = field.wire === VARINT ? 0 : length / (field.wire === I64 ? 8 : 4);
        if (field.wire === VARINT) for (let at = start; at < pos; at++) if (bytes[at]! < 128) count++;
        if (list.$room(count) !== OK) return false;
        continue;
      }
      count = tag === lastTag ? count + 1 : 1;
      lastTag = tag;
      if (count > list.$items.length && list.$room(count) !== OK) return false;
      target = list.$items[count - 1];
    }
    if (field.child) {
      if (!target || depth < 1) return false;
      const inner = field.child.$table.$built ?? tableOf(target as TreeMessage);
      if (inner.$holders.length > 0 && !takeRoom(target as TreeMessage, inner, bytes, start, pos, depth - 1))
        return false;
    } else if (length > (target as ByteString).$capacity) {
      if ((target as ByteString).$room(length === 0 && field.zeroFill ? field.maxBytes : length) !== OK) return false;
    }
  }
  return true;
}
