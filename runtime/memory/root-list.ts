// A context lists the root messages that may hold spare storage, so that one that runs short can have it.
//
// To ask thousands of roots at each shortage would be slow. So in a long list, the roots that have been asked and not used
// since are "calm": they lie at the front, and only a few of them are asked again, in turn.

import { SHORTCUTS } from "../host/host.js";
import type { Context } from "./context.js";

/** A root's entry in the list. */
export interface Entry {
  $index: number;
  /** `reserve` was called, so the storage does not count as spare when another message runs short. */
  $reserved: boolean;
  /** Gives the root's spare storage back. `written` is the message or value whose write ran short, if one did. */
  $giveBack(written: object | undefined): void;
}

/** A list up to this long has no calm roots, and a longer one has this many asked at a time. */
const BATCH = 100;

export function putEntry(ctx: Context, index: number, entry: Entry): void {
  ctx.$roots[index] = entry;
  entry.$index = index;
}

export function removeEntry(ctx: Context, entry: Entry): void {
  if (SHORTCUTS) stir(ctx, entry);
  const last = ctx.$roots.pop()!;
  if (last !== entry) putEntry(ctx, entry.$index, last);
}

/** Ends a root's calm, so that it is asked at the next shortage. */
export function stir(ctx: Context, entry: Entry): void {
  if (entry.$index >= ctx.$calm) return;
  putEntry(ctx, entry.$index, ctx.$roots[--ctx.$calm]!);
  putEntry(ctx, ctx.$calm, entry);
}

/** Asks the roots from the index `first` on for their spare storage. */
export function askRoots(ctx: Context, first: number, evenReserved: boolean, written?: object): void {
  for (let i = ctx.$roots.length - 1; i >= first; i--) {
    const entry = ctx.$roots[i]!;
    if (evenReserved || !entry.$reserved) entry.$giveBack(written);
  }
}

/** Asks the roots that are not calm, and then calm ones, batch by batch, for as long as that frees anything. */
export function askInBatches(ctx: Context, written: object | undefined): void {
  const roots = ctx.$roots;
  if (roots.length <= BATCH) ctx.$calm = 0;
  askRoots(ctx, ctx.$calm, false, written);
  // To ask a root keeps it alive for this turn, so asking at each shortage would keep forgotten ones from being collected.
  const waits = ctx.$standIns > 0 && ctx.$ranShort;
  for (let left = waits ? 0 : ctx.$calm, used = Infinity; left > 0 && ctx.allocator.used < used; left -= BATCH) {
    used = ctx.allocator.used;
    ctx.$calm = roots.length;
    for (let i = 0; i < BATCH && ctx.$calm > 0; i++) {
      ctx.$nextCalm = (ctx.$nextCalm + 1) % ctx.$calm;
      stir(ctx, roots[ctx.$nextCalm]!);
    }
    askRoots(ctx, ctx.$calm, false, written);
  }
  ctx.$calm = roots.length > BATCH ? roots.length : 0;
}
