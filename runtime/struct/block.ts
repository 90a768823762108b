// A root takes one block, of twice its struct's size. The second half is scratch room: whatever must be all or nothing is
// tried there first, at the same offset. So no operation can run out of memory half-way.

import { COLLECTS } from "../host/collector.js";
import { SHORTCUTS } from "../host/host.js";
import { MAY_READ_ERRORS } from "../host/program.js";
import { Block } from "../memory/allocator.js";
import { type Holdings, listLater, type Root, type StandIn } from "../memory/forgotten.js";
import { addRoot, removeRoot, trimRoots, useRoot } from "../memory/roots.js";
import { OUT_OF_MEMORY } from "../status.js";
import { locate, locateValue, wordsOf } from "./handle.js";
import { COLUMNS, FIRST_ROW, SIZE } from "./layout.js";
import type { StructMessage } from "./message.js";
import { unmarkAll } from "./words.js";

/** Where a message lies, once its root has a block; or a failure. Blocks of other roots may move. */
export function occupy(message: StructMessage): number {
  if (!message.$owner && !message.$block && !takeBlock(message)) {
    // As `withReclaim` does for object storage. This is the one place where a struct can run out of memory.
    trimRoots(message.$ctx);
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
  if (MAY_READ_ERRORS) root.$ctx.$holders++;
  if (COLLECTS) listLater(root.$ctx, root);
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
  if (COLLECTS && ctx.$newest === root) ctx.$newest = undefined;
  if (!block) return;
  root.$block = undefined;
  if (MAY_READ_ERRORS) ctx.$holders--;
  ctx.allocator.charge(-block.size);
  ctx.allocator.place(block, 0);
}

/** Where the engine tells of forgotten roots, the context lists every root that has a block. Call it when that changes. */
export function relist(root: StructMessage): void {
  if (root.$block) entryOf(root);
  else withdraw(root);
}

/** Tells the context of a root whose block may be spare: it is, for as long as the message stays empty. */
export function offerBlock(root: StructMessage): Root {
  const entry = entryOf(root);
  entry.$isOffered = true;
  return entry;
}

function entryOf(root: StructMessage): StructRoot {
  if (!root.$entry) {
    root.$entry = new StructRoot(root);
    addRoot(root.$ctx, root.$entry);
  } else if (SHORTCUTS) {
    useRoot(root.$ctx, root.$entry);
  }
  return root.$entry;
}

function withdraw(root: StructMessage): void {
  if (root.$entry) removeRoot(root.$ctx, root.$entry);
  root.$entry = undefined;
}

/** A root's entry in its context. */
export class StructRoot implements Root {
  $index: number = 0;
  $reserved: boolean = false;
  $isOffered: boolean = false;
  $watchedAt: number = 0;
  $standIn: StandIn | undefined = undefined;
  $tenants: Root["$tenants"] = undefined;
  private readonly $message: StructMessage;

  constructor(message: StructMessage) {
    this.$message = message;
  }

  $giveBack(): void {
    const root = this.$message;
    if ((!COLLECTS || this.$isOffered) && isEmpty(root)) freeBlock(root);
    else if (COLLECTS) this.$isOffered = this.$reserved = false;
    else withdraw(root);
  }

  $holdings(): Holdings {
    return { $bytes: 0, $blocks: [this.$message.$block!], $blockCost: Number };
  }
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
