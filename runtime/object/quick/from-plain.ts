// The quick ways of `encodeObject` and `assign`. Both start by writing the object to the wire, which makes every check.

import { COMPILES } from "../../host/host.js";
import { Block, blockSize, type Lender } from "../../memory/allocator.js";
import type { Context } from "../../memory/context.js";
import { copyOf } from "../../protocol/bytes.js";
import { OK } from "../../status.js";
import { parse, REPLACE } from "../../tree/codec/parse.js";
import { planMessage } from "../../tree/codec/plan.js";
import type { TreeClass, TreeMessage } from "../../tree/message.js";
import { curbSpare } from "../../tree/storage.js";
import { type Encoded, encode } from "./encode.js";
import { chargeBriefly, freeBytes, LARGEST_COST, shapeOf } from "./shape.js";

export function quickEncode(ctx: Context, type: TreeClass, init: unknown): Uint8Array | undefined {
  try {
    const { $bytes: bytes, $start: start, $cost: cost } = encode(ctx, shapeOf(type), init, freeBytes(ctx));
    chargeBriefly(ctx, cost);
    ctx.error.$begin(undefined);
    return bytes.slice ? bytes.slice(start) : copyOf(bytes, start, bytes.length - start);
  } catch {
    return undefined;
  }
}

/** Returns false, with the contents unchanged, where the general way has to be taken. */
export function quickAssign(message: TreeMessage, init: unknown): boolean {
  const ctx = message.$ctx;
  let encoded: Encoded;
  try {
    encoded = encode(ctx, shapeOf(message.constructor as TreeClass), init, budgetOf(ctx));
  } catch {
    return false;
  }
  const { $bytes: bytes, $start: start } = encoded;
  // The report of an earlier failure stays as it is.
  const { status, offset, $depth: depth } = ctx.error;
  if (cannotFail(message, encoded)) {
    // An interpreter gains most from staging, which copies the whole array.
    const parsed = COMPILES
      ? parse(message, bytes, start, bytes.length, REPLACE)
      : parse(message, bytes.subarray(start), undefined, undefined, REPLACE);
    ctx.error.status = status;
    return parsed === OK;
  }
  // The budget is tight, so a plan takes the storage first.
  if (ctx.allocator.used > ctx.$trimAt) curbSpare(message);
  ctx.$borrowing = ctx.$unplanned = false;
  ctx.$plan++;
  if (planMessage(message, bytes, start, bytes.length, ctx.maxDepth, true, 0) >= 0)
    return message.$decode(bytes, start, bytes.length, ctx.maxDepth, true) === 0;
  ctx.error.offset = offset;
  ctx.error.$depth = depth;
  return false;
}

/** Whether a parse is sure to get its storage, even if it reuses none, and to make copies. */
function cannotFail(message: TreeMessage, encoded: Encoded): boolean {
  const { $bytes: bytes, $start: start, $cost: cost, $blocks: blocks } = encoded;
  const ctx = message.$ctx;
  const arena = ctx.allocator as Lender;
  if (message.$owner === null || ctx.borrowInput || bytes.length - start > ctx.maxMessageBytes) return false;
  if (cost > arena.capacity - arena.used || arena.$top === undefined) return false;
  if (arena.$memory.bytes.length - arena.$top() >= blocks) return true;
  // A `HeapAllocator` grows for a block, and then has the room for the next calls too.
  const probe = new Block();
  if (arena.place(probe, blockSize(blocks))) arena.place(probe, 0);
  return arena.$memory.bytes.length - arena.$top() >= blocks;
}

/** The encoder's sum may be twice what is charged. Past that, an object that repeats its parts must not fill the heap. */
function budgetOf({ allocator }: Context): number {
  return Math.floor(Math.min(allocator.capacity * 2, LARGEST_COST));
}
