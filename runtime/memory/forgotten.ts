// Gives back the storage of a root message that the program dropped without `release()`.
//
// The context's list and the allocator's blocks both lead to a root, so the engine would never collect one. Weak
// references from the start would slow every parse. Instead, a sweep at the end of the event loop's turn takes the roots
// that are still there, and puts a stand-in in their place, which knows what the root holds and refers to it only weakly.
// A root is recalled to its place before what it holds can change. One that is released in time never has a stand-in.

import { afterTurn } from "../host/collector.js";
import type { Block, Tenant } from "./allocator.js";
import type { Context } from "./context.js";
import { type Entry, putEntry, removeEntry } from "./root-list.js";

/** All that a root has taken from the allocator. */
export interface Holdings {
  /** The charge for all but the blocks. */
  readonly $bytes: number;
  readonly $blocks: readonly Block[];
  $blockCost(size: number): number;
}

/** The entry that a storage makes for a root. It leads to the message, and the message leads to it. */
export interface Root extends Entry {
  $holdings(): Holdings;
  /** Its place among the roots that the next sweep takes. */
  $watchedAt: number;
  $standIn: StandIn | undefined;
  /** While the stand-in has its place: the tenants of its blocks. */
  $tenants: readonly (Tenant | undefined)[] | undefined;
}

/** A root that has been swept this often is one that the program keeps, and is no longer swept at every chance. */
const EAGER_SWEEPS = 3;

export class StandIn implements Entry, Tenant {
  $index: number = 0;
  $reserved: boolean = false;
  readonly $ctx: Context;
  readonly $root: WeakRef<Root>;
  /** Undefined while the root has its place itself. */
  $held: Holdings | undefined = undefined;
  $sweeps: number = 0;
  /** How many sweeps pass over the root. To list its holdings takes time in their size, which this spreads out. */
  $grace: number = 0;

  constructor(ctx: Context, root: Root) {
    this.$ctx = ctx;
    this.$root = new WeakRef(root);
    ctx.$registry ??= new FinalizationRegistry(free);
    ctx.$registry.register(root, this);
  }

  $giveBack(written: object | undefined): void {
    const root = this.$root.deref();
    if (root) {
      recall(root);
      root.$giveBack(written);
    } else {
      free(this);
    }
  }

  /** A block has moved. The root takes its place back, so that the string or list in the block learns the new offset. */
  $settle(): void {
    const root = this.$root.deref();
    if (root) recall(root);
  }
}

/** Has the next sweep take a new root. */
export function watch(ctx: Context, root: Root): void {
  root.$watchedAt = ctx.$watched.push(root) - 1;
  if ((root.$standIn?.$sweeps ?? 0) < EAGER_SWEEPS) sweepLater(ctx, false);
}

/** A root that has no entry until it is asked for one. */
export interface Unlisted {
  $list(): void;
}

/** Most roots are released before the next is made, so the newest gets its entry only then, or at the sweep. */
export function listLater(ctx: Context, root: Unlisted): void {
  ctx.$newest?.$list();
  ctx.$newest = root;
  sweepLater(ctx, false);
}

export function unwatch(ctx: Context, root: Root): void {
  recall(root);
  const last = ctx.$watched.pop()!;
  if (last === root) return;
  ctx.$watched[root.$watchedAt] = last;
  last.$watchedAt = root.$watchedAt;
}

/** Gives a root its place back, if a stand-in has it. */
export function recall(root: Root): void {
  const { $standIn: standIn, $tenants: tenants } = root;
  if (!tenants) return;
  const { $ctx: ctx, $held: held } = standIn!;
  root.$tenants = standIn!.$held = undefined;
  ctx.$standIns--;
  putEntry(ctx, standIn!.$index, root);
  watch(ctx, root);
  held!.$blocks.forEach((block, index) => {
    block.$tenant = tenants[index];
    block.$tenant?.$settle();
  });
}

/** With `isShort`, memory has run out, and no root is passed over. */
export function sweepLater(ctx: Context, isShort: boolean): void {
  ctx.$ranShort ||= isShort;
  afterTurn(ctx, sweep);
}

function sweep(ctx: Context): void {
  ctx.$newest?.$list();
  ctx.$newest = undefined;
  const roots = ctx.$watched;
  ctx.$watched = [];
  roots.forEach((root) => {
    root.$standIn ??= new StandIn(ctx, root);
    if (root.$standIn.$grace-- > 0 && !ctx.$ranShort) root.$watchedAt = ctx.$watched.push(root) - 1;
    else replace(ctx, root, root.$standIn);
  });
  ctx.$ranShort = false;
  // A block that has been freed is in no root's holdings, but still leads to its root.
  if (ctx.$viewed?.size === 0) ctx.$viewed.$tenant = undefined;
}

function replace(ctx: Context, root: Root, standIn: StandIn): void {
  const held = root.$holdings();
  root.$tenants = held.$blocks.map((block) => block.$tenant);
  held.$blocks.forEach((block) => {
    block.$tenant &&= standIn;
  });
  standIn.$held = held;
  standIn.$reserved = root.$reserved;
  standIn.$grace = ++standIn.$sweeps < EAGER_SWEEPS ? 0 : held.$bytes >> 8;
  ctx.$standIns++;
  putEntry(ctx, root.$index, standIn);
}

/** The root has been collected. A view of one of its blocks may have outlived it, so a pinned block stays. */
function free(standIn: StandIn): void {
  const { $ctx: ctx, $held: held } = standIn;
  if (!held) return;
  standIn.$held = undefined;
  ctx.$standIns--;
  ctx.$holders--;
  removeEntry(ctx, standIn);
  ctx.allocator.charge(-held.$bytes);
  held.$blocks.forEach((block) => {
    if (block.pinned) return;
    ctx.allocator.charge(-held.$blockCost(block.size));
    ctx.allocator.place(block, 0);
  });
}
