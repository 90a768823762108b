// A shortcut for the trim of a root that has just been emptied. All of its storage goes, so nothing has to be measured,
// and one refund covers it all. It passes over strings without a block, and so is not for those that borrow the input.

import { DEEPEST } from "../host/host.js";
import { UNKNOWN_FIELDS_COST } from "./codec/unknown.js";
import { blockCost } from "./cost.js";
import type { TreeMessage } from "./message.js";
import { type BlockHolder, rearrange, unenrol } from "./storage.js";
import { type Slots, type Table, tableOf } from "./table.js";
import type { ByteString } from "./values/byte-string.js";
import type { ObjectList } from "./values/object-list.js";

/** The walk calls itself for this many levels. A deeper message waits in a list, so that none overflows the stack. */
const LEVELS = DEEPEST < 64 ? DEEPEST >> 4 : 4;

export function releaseRoot(root: TreeMessage): void {
  rearrange(root);
  const waiting: TreeMessage[] = [];
  let refund = releaseFields(root, tableOf(root), true, waiting, LEVELS);
  for (let message = waiting.pop(); message; message = waiting.pop())
    refund += releaseFields(message, tableOf(message), false, waiting, LEVELS);
  root.$ctx.allocator.charge(-refund);
  unenrol(root);
}

/** Returns what the message's fields were charged. Any message but the root is emptied, and given back with its parts. */
function releaseFields(
  message: TreeMessage,
  table: Table,
  isRoot: boolean,
  waiting: TreeMessage[],
  levels: number,
): number {
  if (levels < 0) {
    waiting.push(message);
    return 0;
  }
  if (!isRoot) {
    message.$owner = null;
    message.$reset();
  }
  const slots = message as unknown as Slots;
  const holders = table.$holders;
  let refund = 0;
  for (let i = 0; i < holders.length; i++) {
    const field = holders[i]!;
    const type = field.child;
    if (type && !field.isRepeated) {
      const child = slots[field.keeper] as TreeMessage | undefined;
      if (child === undefined) continue;
      slots[field.keeper] = undefined;
      const inner = type.$table.$built ?? tableOf(child);
      refund += inner.cost + releaseFields(child, inner, false, waiting, levels - 1);
      continue;
    }
    const part = slots[field.name] as ByteString | ObjectList;
    // The program has assigned to the field.
    if (part?.$field !== field) continue;
    if (!isRoot) part.$owner = null;
    if ((part as ByteString).$block !== undefined) refund += releaseBlock(part as ByteString);
    const items = field.isRepeated && (part as ObjectList).$items;
    if (!items || items.length === 0) continue;
    refund += (part as ObjectList).$forget();
    const inner = type && (type.$table.$built ?? type.$table.resolve());
    for (let at = 0; at < items.length && !field.isWide; at++) {
      if (inner) refund += releaseFields(items[at] as TreeMessage, inner, false, waiting, levels - 1);
      else refund += releaseValue(items[at] as ByteString);
    }
  }
  const unknown = message.$unknown;
  if (unknown === undefined) return refund;
  message.$unknown = undefined;
  return refund + UNKNOWN_FIELDS_COST + releaseValue(unknown);
}

/** For a string or bytes value that is given back itself. */
function releaseValue(value: ByteString): number {
  value.$owner = null;
  value.$length = 0;
  return value.$block ? releaseBlock(value) : 0;
}

function releaseBlock(part: BlockHolder): number {
  const block = part.$block!;
  const cost = blockCost(block.size);
  part.$block = undefined;
  block.pinned = false;
  part.$ctx.allocator.place(block, 0);
  return cost;
}
