// How parts take storage and give it back. Storage stays with the field that used it, as spare, until a trim. Trims run
// only between attempts at an operation, never inside one, so no operation has to expect storage to vanish under it.

import { SHORTCUTS } from "../host/host.js";
import { MAY_READ_ERRORS } from "../host/program.js";
import { Block, blockSize, type Tenant } from "../memory/allocator.js";
import type { Holdings, Root, StandIn } from "../memory/forgotten.js";
import { addRoot, removeRoot, trimRoots, useRoot } from "../memory/roots.js";
import { OK, OUT_OF_MEMORY, type Status } from "../status.js";
import { blockCost } from "./cost.js";
import type { TreeMessage } from "./message.js";
import { contains, type Part } from "./part.js";
import { checkStage } from "./stage.js";

/** A root message's entry in its context. */
export class Enrolment implements Root {
  $index: number = 0;
  $reserved: boolean = false;
  $watchedAt: number = 0;
  $standIn: StandIn | undefined = undefined;
  $tenants: Root["$tenants"] = undefined;
  private readonly $message: TreeMessage;

  constructor(message: TreeMessage) {
    this.$message = message;
  }

  /** A view is valid only until the next write to its root, so the blocks of the root that is written may move again. */
  $giveBack(written: object | undefined): void {
    trim(this.$message, contains(this.$message, written as Part | undefined));
  }

  $holdings(): Holdings {
    const pending: Part[] = [this.$message];
    const blocks: Block[] = [];
    let bytes = 0;
    for (let part = pending.pop(); part; part = pending.pop()) {
      bytes += part.$survey(pending);
      const block = (part as BlockHolder).$block;
      if (block) blocks.push(block);
    }
    // An array that grew by `push` has unused room, and a copy of it has none.
    return { $bytes: bytes, $blocks: blocks.slice(), $blockCost: blockCost };
  }
}

/**
 * Tells the context that the storage under a part's root is about to change. Only a context with calm roots
 * (memory/root-list.ts) or stand-ins (memory/forgotten.ts) needs to know, so hot paths test `ctx.$calm` before the call.
 */
export function touch(part: Part): void {
  const ctx = part.$ctx;
  if (ctx.$calm === 0 && ctx.$standIns === 0) return;
  while (part.$owner) part = part.$owner;
  const enrolment = (part as TreeMessage).$enrolment;
  if (enrolment) useRoot(ctx, enrolment);
}

/** As `touch`, where parts are about to lose storage or to change places. */
export function rearrange(part: Part): void {
  part.$ctx.$rearranged = true;
  touch(part);
}

/** Lets the context find a root's spare storage. */
export function enrol(root: TreeMessage): Enrolment {
  if (!root.$enrolment) {
    root.$enrolment = new Enrolment(root);
    addRoot(root.$ctx, root.$enrolment);
    if (MAY_READ_ERRORS) root.$ctx.$holders++;
  }
  return root.$enrolment;
}

/** The root holds nothing any more. */
export function unenrol(root: TreeMessage): void {
  removeRoot(root.$ctx, root.$enrolment!);
  if (MAY_READ_ERRORS) root.$ctx.$holders--;
  root.$enrolment = undefined;
}

/** Charges the allocator for something that `part` is about to hold. */
export function charge(part: Part, bytes: number): boolean {
  const { $owner: owner, $ctx: ctx } = part;
  if (SHORTCUTS && ctx.$calm + ctx.$standIns > 0) touch(part);
  if (owner === null || !ctx.allocator.charge(bytes)) {
    ctx.$starved = true;
    return false;
  }
  // Only a root and its own fields have to enrol it. A deeper part lies in a child or an element, whose charge did so.
  if (owner === undefined) enrol(part as TreeMessage);
  else if (owner.$owner === undefined) enrol(owner as TreeMessage);
  return true;
}

/** Refunds a spare child or element, and queues it, so that what it holds is given back too. */
export function discard(part: Part, cost: number, pending: Part[]): void {
  part.$ctx.allocator.charge(-cost);
  part.$owner = null;
  pending.push(part);
}

/** A part that keeps its contents in a block. */
export interface BlockHolder extends Part, Tenant {
  $block: Block | undefined;
}

/** Makes a part's block hold at least `bytes`, keeping its contents. */
export function growBlock(part: BlockHolder, bytes: number): Status {
  const size = blockSize(bytes);
  const old = part.$block ? part.$block.size : 0;
  if (size <= old) return OK;
  const cost = blockCost(size) - blockCost(old);
  if (!charge(part, cost)) return OUT_OF_MEMORY;
  const allocator = part.$ctx.allocator;
  part.$block ??= new Block(part);
  const placed = allocator.place(part.$block, size);
  if (SHORTCUTS) checkStage(part.$ctx);
  if (placed) return OK;
  if (old === 0) part.$block = undefined;
  allocator.charge(-cost);
  part.$ctx.$starved = true;
  return OUT_OF_MEMORY;
}

/** Like `growBlock`, but with room to spare where the budget has it, so that growing in steps takes linear time. */
export function growBlockAhead(part: BlockHolder, bytes: number, limit: number): Status {
  const old = part.$block ? part.$block.size : 0;
  if (bytes <= old) return OK;
  const starved = part.$ctx.$starved;
  if (growBlock(part, Math.max(bytes, Math.min(old * 2, limit))) === OK) return OK;
  part.$ctx.$starved = starved;
  // Doubling does not fit. Take at most a quarter of the free room: if one list took it all, two that grow in turn
  // would need a trim at every step.
  const { capacity, used } = part.$ctx.allocator;
  return growBlock(part, Math.max(bytes, Math.min(old + old / 16, old + (capacity - used) / 4, limit)));
}

/** Cuts a part's block down to `bytes`, and says whether any of it is left. */
export function shrinkBlock(part: BlockHolder, bytes: number, unpin: boolean): boolean {
  const block = part.$block;
  if (!block) return false;
  const size = blockSize(bytes);
  if (unpin) block.pinned = false;
  if (size === 0) part.$block = undefined;
  if (size < block.size) {
    part.$ctx.allocator.charge(blockCost(size) - blockCost(block.size));
    part.$ctx.allocator.place(block, size);
  }
  return size > 0;
}

/** Gives back the spare storage of a tree. With `unpin`, its views are no longer valid, so its blocks may move again. */
export function trim(top: Part, unpin: boolean): void {
  if (SHORTCUTS) rearrange(top);
  const pending = [top];
  let holds = false;
  for (let part = pending.pop(); part; part = pending.pop()) {
    if (part.$owner === null) part.$reset();
    if (part.$trim(pending, unpin)) holds = true;
  }
  const enrolment = (top as TreeMessage).$enrolment;
  if (!enrolment) return;
  enrolment.$reserved = false;
  if (!holds) unenrol(top as TreeMessage);
}

/**
 * Makes all the room that can be made for a write to `part`. Blocks of the same root may then move, so an argument that
 * may be a view has to be `detached` first.
 */
export function reclaim(part: Part): void {
  trim(part, true);
  trimRoots(part.$ctx, part);
}

/**
 * Stops spare storage from building up under an allocator without a limit. Call it on a message that is full of data:
 * the threshold moves to four times what is then in use, so a program whose messages keep their shape soon stops trimming.
 */
export function curbSpare(message: TreeMessage): void {
  const ctx = message.$ctx;
  if (ctx.allocator.capacity !== Infinity || message.$enrolment?.$reserved) return;
  trim(message, false);
  ctx.$trimAt = Math.max(ctx.$trimAt, ctx.allocator.used * 4);
}
