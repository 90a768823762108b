// Writes that few programs need. As methods of a message they would be in every bundle that keeps classes whole.

import { MAY_HAVE_STRUCTS, MAY_HAVE_TREES } from "../host/program.js";
import { classOf, type MessageAsFields } from "../message/message.js";
import type { RefuseStep, Step } from "../message/step.js";
import { INVALID_ARGUMENT, type Status } from "../status.js";
import type { StructMessage } from "../struct/message.js";
import { writeStructSteps } from "../struct/write-steps.js";
import { replaceWithChecked } from "../tree/codec/take-room.js";
import { replaceUnknown } from "../tree/codec/unknown.js";
import type { TreeMessage } from "../tree/message.js";
import { writeTreeSteps } from "../tree/write-steps.js";
import { isStruct } from "./storage.js";

/** Replaces all that a message holds with the steps, or changes nothing and tells `refuse` of the step at fault. */
export function writeSteps(message: MessageAsFields, steps: readonly Step[], refuse: RefuseStep): Status {
  if (MAY_HAVE_STRUCTS && (!MAY_HAVE_TREES || isStruct(classOf(message))))
    return writeStructSteps(message as unknown as StructMessage, steps, refuse);
  return writeTreeSteps(message as TreeMessage, steps, refuse);
}

/** Replaces a message's unknown fields with a copy of these bytes. A failure changes nothing. */
export function writeUnknown(message: MessageAsFields, bytes: Uint8Array): Status {
  if (MAY_HAVE_STRUCTS && (!MAY_HAVE_TREES || isStruct(classOf(message)))) return INVALID_ARGUMENT;
  return replaceUnknown(message as TreeMessage, bytes);
}

/**
 * Shortcut for `$replace`, for input that is known to be good: see tree/codec/take-room.ts. If this returns false, nothing
 * has changed.
 */
export function replaceQuickly(message: MessageAsFields, bytes: Uint8Array, end: number): boolean {
  if (MAY_HAVE_STRUCTS && (!MAY_HAVE_TREES || isStruct(classOf(message)))) return false;
  return replaceWithChecked(message as TreeMessage, bytes, end);
}
