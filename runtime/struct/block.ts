// A root takes one block, of twice its struct's size. The second half is scratch room: whatever must be all or nothing is
// tried there first, at the same offset. So no operation can run out of memory half-way.

import { Block } from "../memory/allocator.js";
import { addRoot, type Root, removeRoot, trimRoots } from "../memory/roots.js";
import { OUT_OF_MEMORY } from "../status.js";
import { locate, locateValue, wordsOf } from "./handle.js";
import { COLUMNS, FIRST_ROW, SIZE } from "./layout.js";
import type { StructMessage } from "./message.js";
import { unmarkAll } from "./words.js";

/** Where a message lies, once its root has a block; or a failure. Blocks of other roots may move. */
export function occupy(message: StructMessage): number {
  if (!message.$owner && !message.$block && !takeBlock(message)) {
    trimRoots(message.$ctx.$roots, false);
    if (!takeBlock(message)) return OUT_OF_MEMORY;
  }
  return locate(message);
}

function takeBlock(root: StructMessage): boolean {
  const allocator = root.$ctx.allocator;
  const size = root.$shape.$rows[SIZE]! * 8;
  const block = new Block();
  if (!allocator.charge(size)) return false;
  if (!allocator.place(block, size)) return !allocator.charge(-size);
  root.$block = block;
  unmarkAll(block.memory!.$words, root.$shape, block.offset >> 2);
  return true;
}

/** How many words after a place its scratch room lies. */
export function scratchOffset(message: StructMessage): number {
  return message.$root.$shape.$rows[SIZE]!;
}

export function freeBlock(root: StructMessage): void {
  const { $block: block, $ctx: ctx } = root;
  withdraw(root);
  if (!block) return;
  root.$block = undefined;
  ctx.allocator.charge(-block.size);
  ctx.allocator.place(block, 0);
}

/** Tells the context of a root whose block may be spare: it is, for as long as the message stays empty. */
export function offerBlock(root: StructMessage): Root {
  return root.$offer || newOffer(root);
}

function newOffer(root: StructMessage): Root {
  const offer = { $index: 0, $reserved: false, $giveBack: () => (isEmpty(root) ? freeBlock(root) : withdraw(root)) };
  addRoot(root.$ctx.$roots, offer);
  root.$offer = offer;
  return offer;
}

function withdraw(root: StructMessage): void {
  if (root.$offer) removeRoot(root.$ctx.$roots, root.$offer);
  root.$offer = undefined;
}

function isEmpty(root: StructMessage): boolean {
  const rows = root.$shape.$rows;
  let row = FIRST_ROW;
  while (row < rows.length && !hasValue(root, row)) row += COLUMNS;
  return row === rows.length;
}

/** Whether a field would be written. */
export function hasValue(message: StructMessage, row: number): boolean {
  return locateValue(message, row, 0) >= 0;
}

/** Empties a message. Its root keeps the block. */
export function empty(message: StructMessage): void {
  const at = locate(message);
  if (at >= 0) unmarkAll(wordsOf(message), message.$shape, at);
}
