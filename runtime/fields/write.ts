// Writes that few programs need. As methods of a message they would be in every bundle that keeps classes whole.

import type { MessageAsFields } from "../message/message.js";
import type { RefuseStep, Step } from "../message/step.js";
import type { Status } from "../status.js";
import { replaceUnknown } from "../tree/codec/unknown.js";
import type { TreeMessage } from "../tree/message.js";
import { writeTreeSteps } from "../tree/write-steps.js";

/** Replaces all that a message holds with the steps, or changes nothing and tells `refuse` of the step at fault. */
export function writeSteps(message: MessageAsFields, steps: readonly Step[], refuse: RefuseStep): Status {
  return writeTreeSteps(message as TreeMessage, steps, refuse);
}

/** Replaces a message's unknown fields with a copy of these bytes. A failure changes nothing. */
export function writeUnknown(message: MessageAsFields, bytes: Uint8Array): Status {
  return replaceUnknown(message as TreeMessage, bytes);
}
