// A shortcut for strings. Engines copy quickly within one array, but from another only through a view, and a view is
// garbage. So a parse stages its input: it copies all of it, which needs no view, into free room at the top of the
// arena, and each string from there.
//
// That copy is no block, and is not charged for. It gives way to any block that comes near, and the parse then goes on
// with loops, as it does where there is no room at all. So it never changes what fits.

import type { Lender } from "../memory/allocator.js";
import type { Context } from "../memory/context.js";

/** Staging copies the whole array, so it is only for a range that is a good part of it. That keeps the time linear. */
export function isWorthStaging(length: number, start: number, end: number): boolean {
  return length < 4 * (end - start) + 256;
}

/** Stages the input if there is room. A parse tries this once, at its first string. */
export function stage(ctx: Context, input: Uint8Array): Uint8Array | undefined {
  ctx.$mayStage = false;
  const lender = ctx.allocator as Lender;
  if (lender.$top === undefined) return undefined;
  const bytes = lender.$memory.bytes;
  const shift = bytes.length - input.length;
  if (shift < lender.$top()) return undefined;
  bytes.set(input, shift);
  ctx.$shift = shift;
  ctx.$stage = bytes;
  return bytes;
}

/** Gives up the staged copy if a block now reaches into it. Call it after a block has grown. */
export function checkStage(ctx: Context): void {
  if (ctx.$stage !== undefined && (ctx.allocator as Lender).$top() > ctx.$shift) ctx.$stage = undefined;
}
