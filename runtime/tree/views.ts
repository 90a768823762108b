// A view is a typed array over a block. It pins the block in place, and can come back as an argument.

import { ARRAYS_AS_VALUES, asBytes, type NumberArray } from "../host/host.js";
import type { Context } from "../memory/context.js";
import type { BlockHolder } from "./storage.js";

/**
 * A buffer that views were made of is marked with its context's seed, by which a view is known when it comes back. The
 * allocator's own buffer would not tell, since a `HeapAllocator` leaves pinned blocks behind in its older ones.
 */
interface Marked {
  $seed?: number;
}

/** Keeps a part's block in place for a view. */
export function pin(part: BlockHolder): void {
  const block = part.$block;
  if (!block) return;
  block.pinned = true;
  part.$ctx.$viewed = block;
  const buffer = block.memory!.bytes.buffer as Marked | undefined;
  if (buffer && !ARRAYS_AS_VALUES) buffer.$seed = part.$ctx.$seed;
}

/** Where a buffer cannot be marked, every typed array counts. */
export function isOwnView(ctx: Context, value: unknown): value is NumberArray {
  if (ARRAYS_AS_VALUES) return ctx.$viewed !== undefined && (value as NumberArray | undefined)?.buffer !== undefined;
  const view = value as Uint8Array;
  const buffer = ctx.$viewed && (view?.buffer as Marked | undefined);
  if (!buffer) return false;
  // A `FixedAllocator` may have only a part of a buffer, beside the input or another context's part.
  const ours = ctx.$viewed!.memory!.bytes;
  if (buffer !== ours.buffer) return buffer.$seed === ctx.$seed;
  return view.byteOffset < ours.byteOffset + ours.length && view.byteOffset + view.byteLength > ours.byteOffset;
}

/** An argument, with copies in place of any views of the context's own memory, so that blocks may move under it. */
export function detached<T>(ctx: Context, value: T): T {
  if (isOwnView(ctx, value)) {
    const view = asBytes(value) as NumberArray;
    return new (view.constructor as new (view: unknown) => T)(view);
  }
  const holdsViews = Array.isArray(value) && ctx.$viewed !== undefined && value.some((each) => isOwnView(ctx, each));
  return holdsViews ? (value.map((each) => (isOwnView(ctx, each) ? detached(ctx, each) : each)) as T) : value;
}
