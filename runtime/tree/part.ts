import { INSPECT } from "../host/host.js";
import type { Context } from "../memory/context.js";
import type { Status } from "../status.js";
import type { Field } from "./table.js";

/** An object that holds a field's value, and is reused from one value to the next. */
export interface Cell {
  /** Goes back to the field's default. Storage stays, as spare. */
  $reset(field: Field): void;
  /** Checks a value and takes the storage for it. Nothing shows, whether this succeeds or not. */
  $prepare(value: unknown, field: Field, depth: number): Status;
  /** Stores the value that was just prepared, which cannot fail. */
  $commit(value: unknown): void;
  /** Compares with a cell of the same field. Pairs of children go on `pending`, so that no depth overflows the stack. */
  $equals(other: never, pending: Cell[]): boolean;
  toJSON(): unknown;
}

/** A cell that can hold storage: a message, string, bytes, list or map. Parts form a tree under a root message. */
export abstract class Part implements Cell {
  // Messages, byte strings and containers each assign these two, since V8 is slow where one line meets many classes. They
  // assign their own properties too: it takes ten times as long to define them as fields.
  declare $ctx: Context;
  /** Undefined for a root. Null once the part has been given back, after which it can take no storage. */
  declare $owner: Part | undefined | null;

  abstract $reset(): void;
  abstract $prepare(value: unknown, field: Field | undefined, depth: number): Status;
  abstract $commit(value: unknown): void;
  abstract $equals(other: never, pending: Cell[]): boolean;
  abstract toJSON(): unknown;

  /** Takes all the storage that the bounds allow. */
  abstract $reserve(): Status;

  /** Gives back its own spare storage, puts its parts on `pending`, and says whether it still holds any storage. */
  abstract $trim(pending: Part[], unpin: boolean): boolean;

  /** Puts its parts on `pending`, spare ones too, and returns what it was charged for them. */
  $survey(_pending: Part[]): number {
    return 0;
  }

  [INSPECT](): unknown {
    const shown = this.$inspect();
    // Node prints a string as it is.
    return typeof shown === "string" ? JSON.stringify(shown) : shown;
  }

  /** What `console.log` shows in Node. */
  $inspect(): unknown {
    return this.toJSON();
  }
}

/** Whether `inner` is `outer` or lies inside it. */
export function contains(outer: Part, inner: Part | undefined | null): boolean {
  while (inner && inner !== outer) inner = inner.$owner;
  return inner === outer;
}

export function related(a: Part, b: Part): boolean {
  return contains(a, b) || contains(b, a);
}
