// A message's accessors, by field. Each takes a field of that message's own type.

import { clearField as clear, ensureChild, isSet, mutableBytes } from "../message/access.js";
import type { Message } from "../message/message.js";
import { BYTES, type Field, slotsOf, tableOf } from "../message/table.js";
import { writeField } from "../message/write-field.js";
import { INVALID_ARGUMENT, OK, type Result, type Status } from "../status.js";
import type { MutableBytes } from "../values/bytes.js";
import type { MutableList } from "../values/list.js";
import type { MutableMap } from "../values/map.js";
import type { FieldInfo } from "./message-info.js";

function rowOf(message: Message, field: FieldInfo): Field | undefined {
  const row = field?.$field;
  return row && tableOf(message).find(row.number) === row ? row : undefined;
}

/** What the field's property holds; undefined for a field of another type. */
export function getField(message: Message, field: FieldInfo): unknown {
  const row = rowOf(message, field);
  return row && slotsOf(message)[row.name];
}

/** Whether the field would be written: it is present, differs from its default, or has elements. */
export function hasField(message: Message, field: FieldInfo): boolean {
  const row = rowOf(message, field);
  return row !== undefined && isSet(message, row);
}

/** Takes what the field's setter takes. A message, list or map is copied. A failure changes nothing. */
export function setField(message: Message, field: FieldInfo, value: unknown): Status {
  const row = rowOf(message, field);
  return row ? writeField(message, row, value) : INVALID_ARGUMENT;
}

export function clearField(message: Message, field: FieldInfo): Status {
  const row = rowOf(message, field);
  if (row) clear(message, row);
  return row ? OK : INVALID_ARGUMENT;
}

/** What `ensureX()` gives for a message field, and `mutableX()` for bytes, a list or a map. */
export function mutableField(
  message: Message,
  field: FieldInfo,
): Result<Message | MutableBytes | MutableList<unknown> | MutableMap<unknown, unknown>> {
  const row = rowOf(message, field);
  if (row?.container) return slotsOf(message)[row.name] as MutableList<unknown>;
  if (row?.child) return ensureChild(message, row);
  return row?.type === BYTES ? mutableBytes(message, row) : INVALID_ARGUMENT;
}
