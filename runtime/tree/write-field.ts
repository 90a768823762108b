import { INVALID_ARGUMENT, OK, type Status } from "../status.js";
import { commitField, prepareField, setField } from "./access.js";
import type { TreeMessage } from "./message.js";
import { contains } from "./part.js";
import { withReclaim } from "./reclaim.js";
import { type Field, slotsOf } from "./table.js";
import type { Container } from "./values/list.js";

/** Sets a field of any kind. A message, list or map is copied, and may lie anywhere. A failure changes nothing. */
export function writeField(message: TreeMessage, field: Field, value: unknown): Status {
  const held = slotsOf(message)[field.name];
  if (field.isRepeated) {
    // Only a map of the same field is sure to hold each key once.
    if (field.isMap && (value as Container | undefined)?.$field !== field) return INVALID_ARGUMENT;
    return (held as Container).assign(value);
  }
  if (!field.child) return setField(message, field, value);
  if (!(value instanceof field.child)) return INVALID_ARGUMENT;
  if (held) return (held as TreeMessage).copyFrom(value);
  if (!contains(value, message)) return withReclaim(message, copyIntoAbsent, value, field);
  // The message lies inside the value, which would change while it is read.
  const scratch = new field.child(message.$ctx);
  const status = scratch.copyFrom(value) || withReclaim(message, copyIntoAbsent, scratch, field);
  scratch.release();
  return status;
}

function copyIntoAbsent(message: TreeMessage, value: TreeMessage, field: Field): Status {
  const status = prepareField(message, field, value, message.$ctx.maxDepth);
  if (status === OK) commitField(message, field, value);
  return status;
}
