// What a write does when the budget is spent: it has the context's spare storage given back, and tries once more.
// Two places do so without this file: a parse, which goes on from where it stopped, and `occupy` in struct/block.ts.

import { MAY_READ_ERRORS } from "../host/program.js";
import { reportWrite } from "../memory/error.js";
import { OK, OUT_OF_MEMORY, type Status } from "../status.js";
import type { Part } from "./part.js";
import { reclaim } from "./storage.js";
import type { Field } from "./table.js";
import { detached } from "./views.js";

/**
 * Runs a write to `part`, which must change nothing if it fails. If it runs out of memory, it runs again with all the
 * room that can be made. The write gets what it needs as arguments, since a closure would be garbage.
 */
export function withReclaim<P extends Part, Value, Place = undefined>(
  part: P,
  write: (part: P, value: Value, place: Place) => Status,
  value: Value,
  place?: Place,
): Status {
  let status = write(part, value, place as Place);
  if (status === OUT_OF_MEMORY) {
    value = detached(part.$ctx, value);
    // The whole owner is trimmed, so that this field can have what `reserve` took for the fields beside it.
    reclaim(part.$owner ?? part);
    status = write(part, value, place as Place);
  }
  // A write to a whole message has its own way to report.
  const field = MAY_READ_ERRORS && status !== OK && (part as { $field?: Field }).$field;
  return field ? reportWrite(part.$ctx, field, status) : status;
}

/** A write that only takes storage, for this many bytes or elements. */
export function makeRoom(part: Part & { $room(count: number): Status }, count: number): Status {
  return part.$room(count);
}

/** The commonest write: replaces all that a part holds with a value. */
export function overwrite(part: Part, value: unknown): Status {
  const status = part.$prepare(value, undefined, part.$ctx.maxDepth);
  if (status === OK) part.$commit(value);
  return status;
}
