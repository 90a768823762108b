// What a storage tells its context about its root messages.

import { COLLECTS } from "../host/collector.js";
import { SHORTCUTS } from "../host/host.js";
import type { Context } from "./context.js";
import { type Root, recall, sweepLater, unwatch, watch } from "./forgotten.js";
import { askInBatches, askRoots, putEntry, removeEntry, stir } from "./root-list.js";

/** The root has taken its first storage. */
export function addRoot(ctx: Context, root: Root): void {
  putEntry(ctx, ctx.$roots.length, root);
  if (COLLECTS) watch(ctx, root);
}

/** The root holds nothing any more. */
export function removeRoot(ctx: Context, root: Root): void {
  if (COLLECTS) unwatch(ctx, root);
  removeEntry(ctx, root);
}

/** The root is about to take storage, give some up, or make some spare. */
export function useRoot(ctx: Context, root: Root): void {
  if (COLLECTS) recall(root);
  if (SHORTCUTS) stir(ctx, root);
}

/** Has the roots give their spare storage back, after a write ran short. `written` is the message or value of that write. */
export function trimRoots(ctx: Context, written?: object): void {
  if (SHORTCUTS) askInBatches(ctx, written);
  else askRoots(ctx, 0, false, written);
  if (COLLECTS) sweepLater(ctx, true);
}
