// Copying, moving and comparing messages.

import { SHORTCUTS } from "../host/host.js";
import { MAY_HAVE_STRUCTS } from "../host/program.js";
import { twinOf } from "../message/message.js";
import { sameNumber } from "../protocol/numbers.js";
import { DEPTH_LIMIT, INVALID_ARGUMENT, OK, OUT_OF_MEMORY, type Status } from "../status.js";
import { commitField, isSet, prepareField } from "./access.js";
import { unknownFieldsOf } from "./codec/unknown.js";
import type { TreeClass, TreeMessage } from "./message.js";
import { type Cell, Part, related } from "./part.js";
import { overwrite, withReclaim } from "./reclaim.js";
import { enrol, rearrange, touch } from "./storage.js";
import { type Slots, slotsOf, tableOf } from "./table.js";

export function sameType(message: TreeMessage, other: unknown): other is TreeMessage {
  return other instanceof Part && other.constructor === message.constructor;
}

/** Takes the storage for a copy of `source`, in place. Nothing shows, whether this succeeds or not. */
export function prepareCopy(target: TreeMessage, source: unknown, depth: number): Status {
  if (!sameType(target, source)) return INVALID_ARGUMENT;
  if (depth < 0) return DEPTH_LIMIT;
  const fields = tableOf(target).fields;
  for (let i = 0; i < fields.length; i++) {
    const field = fields[i]!;
    const status = isSet(source, field) ? prepareField(target, field, slotsOf(source)[field.name], depth) : OK;
    if (status !== OK) return status;
  }
  if (!source.$unknown?.$length) return OK;
  return unknownFieldsOf(target)?.$prepare(source.$unknown) ?? OUT_OF_MEMORY;
}

export function commitCopy(target: TreeMessage, source: TreeMessage): void {
  const fields = tableOf(target).fields;
  target.$reset();
  for (let i = 0; i < fields.length; i++) {
    const field = fields[i]!;
    if (isSet(source, field)) commitField(target, field, slotsOf(source)[field.name]);
  }
  if (source.$unknown?.$length) target.$unknown!.$commit(source.$unknown);
}

export function copy(target: TreeMessage, source: TreeMessage): Status {
  if (source === target) return OK;
  if (!sameType(target, source))
    return (MAY_HAVE_STRUCTS ? twinOf(source) : undefined)?.$copy(target, source) ?? INVALID_ARGUMENT;
  if (related(target, source)) {
    // Writing in place would change the source, so the copy goes by way of a third message.
    const scratch = new (target.constructor as TreeClass)(target.$ctx);
    const status = copy(scratch, source) || move(target, scratch);
    scratch.release();
    return status;
  }
  if (SHORTCUTS && target.$ctx.$calm > 0) touch(target);
  return withReclaim(target, overwrite, source);
}

/** Swaps all that the two hold, and empties the source, which so keeps the target's old storage as spare. */
export function move(target: TreeMessage, source: TreeMessage): Status {
  if (source === target) return OK;
  if (MAY_HAVE_STRUCTS && twinOf(source) && source.$ctx === target.$ctx) {
    // The source is a struct, which has no storage that this could take over.
    const status = copy(target, source);
    if (status === OK) source.clear();
    return status;
  }
  if (!sameType(target, source) || source.$ctx !== target.$ctx || related(target, source)) return INVALID_ARGUMENT;
  if (target.$owner === null || source.$owner === null) return INVALID_ARGUMENT;
  const fields = tableOf(target).fields;
  if (SHORTCUTS) {
    rearrange(target);
    rearrange(source);
  }
  const to = slotsOf(target);
  const from = slotsOf(source);
  // The source gets the target's objects but not its presence bits, and a reset clears only what those bits mark.
  // So the objects are emptied first.
  target.$reset();
  for (let i = 0; i < fields.length; i++) {
    const field = fields[i]!;
    if (field.isRepeated || field.cell) {
      swap(to, from, field.name);
    } else {
      if (field.child) swap(to, from, field.keeper);
      to[field.name] = from[field.name];
    }
    if (field.bit !== 0) to[field.word] = from[field.word];
    if (field.oneof) to[field.oneof.name] = from[field.oneof.name];
  }
  const unknown = target.$unknown;
  target.$unknown = adopt(target, source.$unknown);
  source.$unknown = adopt(source, unknown);
  source.$reset();
  // A root that may have received storage has to be known to the context.
  const targetHeld = target.$owner !== undefined || target.$enrolment !== undefined;
  if (target.$owner === undefined && (source.$owner || source.$enrolment)) enrol(target);
  if (source.$owner === undefined && targetHeld) enrol(source);
  return OK;
}

function swap(a: Slots, b: Slots, name: string): void {
  const held = a[name];
  a[name] = adopt(a as unknown as Part, b[name]);
  b[name] = adopt(b as unknown as Part, held);
}

function adopt<T>(owner: Part, value: T): T {
  if (value instanceof Part) value.$owner = owner;
  return value;
}

export function equal(a: TreeMessage, b: unknown): boolean {
  if (!sameType(a, b)) return MAY_HAVE_STRUCTS && twinOf(b)?.$equal(a, b) === true;
  const pending: Cell[] = [a, b];
  while (pending.length > 0) {
    const other = pending.pop() as never;
    if (!pending.pop()!.$equals(other, pending)) return false;
  }
  return true;
}

/** Compares what two messages hold directly, and queues their cells. */
export function equalFields(a: TreeMessage, b: TreeMessage, pending: Cell[]): boolean {
  const fields = tableOf(a).fields;
  for (let i = 0; i < fields.length; i++) {
    const field = fields[i]!;
    const set = isSet(a, field);
    if (set !== isSet(b, field)) return false;
    if (!set) continue;
    const value = slotsOf(a)[field.name];
    const other = slotsOf(b)[field.name];
    if (typeof value === "object") pending.push(value as Cell, other as Cell);
    else if (!sameNumber(value, other)) return false;
  }
  return a.$unknown && b.$unknown ? a.$unknown.$equals(b.$unknown) : !(a.$unknown ?? b.$unknown)?.$length;
}
