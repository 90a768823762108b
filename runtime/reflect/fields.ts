// A message's accessors, by field. Each takes a field of that message's own type.

import { factsOf } from "../fields/facts-of.js";
import type { MutableList, MutableMap } from "../message/collections.js";
import type { FieldFacts } from "../message/facts.js";
import { classOf, type Message } from "../message/message.js";
import type { MutableBytes } from "../message/strings.js";
import { BYTES } from "../protocol/types.js";
import { INVALID_ARGUMENT, OK, type Result, type Status } from "../status.js";
import type { FieldInfo } from "./message-info.js";

function rowOf(message: Message, field: FieldInfo): FieldFacts | undefined {
  const row = field?.$field;
  return row && factsOf(classOf(message)).find(row.number) === row ? row : undefined;
}

/** What the field's property holds; undefined for a field of another type. */
export function getField(message: Message, field: FieldInfo): unknown {
  const row = rowOf(message, field);
  return row && message.$read(row);
}

/** Whether the field would be written: it is present, differs from its default, or has elements. */
export function hasField(message: Message, field: FieldInfo): boolean {
  const row = rowOf(message, field);
  return row !== undefined && message.$isSet(row);
}

/** Takes what the field's setter takes. A message, list or map is copied. A failure changes nothing. */
export function setField(message: Message, field: FieldInfo, value: unknown): Status {
  const row = rowOf(message, field);
  return row ? message.$write(row, value) : INVALID_ARGUMENT;
}

export function clearField(message: Message, field: FieldInfo): Status {
  const row = rowOf(message, field);
  if (row) message.$clear(row);
  return row ? OK : INVALID_ARGUMENT;
}

/** What `ensureX()` gives for a message field, and `mutableX()` for bytes, a list or a map. */
export function mutableField(
  message: Message,
  field: FieldInfo,
): Result<Message | MutableBytes | MutableList<unknown> | MutableMap<unknown, unknown>> {
  const row = rowOf(message, field);
  if (row?.isRepeated) return message.$read(row) as MutableList<unknown>;
  return row?.child || row?.type === BYTES ? message.$ensure(row) : INVALID_ARGUMENT;
}
