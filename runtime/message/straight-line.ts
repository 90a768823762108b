// Code that is generated with `optimize=speed` declares its fields with the public types, and calls these members on
// them. Users have checked such code in, so the public types go on showing the members. Only object storage has them,
// and nothing but that storage and such code may call them.

import type { Input } from "../protocol/bytes.js";
import type { Status } from "../status.js";

export interface StraightLineMessage {
  /**
   * Merges the input from `pos` to `end`; if `fresh`, into an emptied message. `depth` is how many more levels may open.
   * Returns 0 or a negative number, and after a negative one the message is fit only to be reset: see tree/codec/plan.ts.
   */
  $decode(bytes: Input, pos: number, end: number, depth: number, fresh: boolean): number;
  /** Writes the fields before `pos`, and returns the new position or a negative number: see protocol/put.ts. */
  $encode(bytes: Uint8Array, view: DataView, pos: number, floor: number, depth: number): number;
  $reset(): void;
}

export interface StraightLineBytes {
  /** Reads a value of this length at `pos`, and returns the position after it, or a negative number. */
  $decode(bytes: Input, pos: number, length: number, end: number): number;
  /** Writes the length and the contents before `pos`. */
  $encode(bytes: Uint8Array, view: DataView, pos: number, floor: number): number;
  $reset(): void;
  /** The field's setter. */
  $set(value: unknown): Status;
}

/** What `reflection=true` adds for `boundbuf/json`. */
export interface JsonMethod<Call = unknown, Value = never> {
  /**
   * The message as JSON, without options; or the empty string if it is incomplete. There is a print for each field, in
   * order of number, and each value goes to its own unless it is a 32-bit integer or a bool.
   */
  $toJson(prints: readonly ((value: Value, call: Call) => string | number)[], call: Call): string;
}
