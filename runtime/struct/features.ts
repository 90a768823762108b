// The code that only some schemas need. Generated code names what a type and the types inside it have, so any bundler
// leaves out the rest.

import { LEN } from "../protocol/types.js";
import type { Status } from "../status.js";
import type { EntryCodec } from "./entries.js";
import { IS_CHILD, IS_TEXT, isWide, KIND, WIRE } from "./layout.js";
import type { StructMessage } from "./message.js";
import type { Shape } from "./shape.js";

export interface Features {
  readonly $childHandle?: Kind;
  readonly $textHandle?: Kind;
  readonly $bytesHandle?: Kind;
  readonly $wideHandle?: Kind;
  readonly $listHandle?: Kind;
  readonly $mapHandle?: Kind;
  readonly $entries?: EntryCodec;
  /** Whether a narrow integer or a closed enum holds a value, given as its two halves. */
  readonly $ranges?: (shape: Shape, row: number, lo: number, hi: number) => boolean;
  /** Adds the accessors of a type's oneofs. */
  readonly $oneofs?: (prototype: object, shape: Shape, names: readonly string[]) => void;
}

/** The code for one kind of value that has a handle. */
export interface Kind {
  $makeHandle(owner: StructMessage, row: number, position: number): unknown;
  readonly $storeValue?: Store;
  /** What `ensureX()` does for a child, and `mutableX()` for bytes. */
  $openValue?(message: StructMessage, row: number): unknown;
}

/** Checks a value of a field of `shape`, and writes it at `to` in the block of `near`. A failure may leave junk there. */
export type Store = (near: StructMessage, shape: Shape, row: number, to: number, value: unknown) => Status;

/** The code for one value of a field; undefined for a plain number. */
export function kindOf(shape: Shape, row: number): Kind | undefined {
  const kind = shape.$rows[row + KIND]!;
  const features = shape.$features;
  if (kind & IS_CHILD) return features.$childHandle;
  if ((kind & WIRE) === LEN) return kind & IS_TEXT ? features.$textHandle : features.$bytesHandle;
  return isWide(kind) ? features.$wideHandle : undefined;
}
