// Reads and writes of any field, through its table entry.

import { SHORTCUTS } from "../host/host.js";
import { reportWrite } from "../memory/error.js";
import { checkNumber, normalize } from "../message/scalars.js";
import type { Integer64 } from "../protocol/int64.js";
import { OK, OUT_OF_MEMORY, type Result, type Status } from "../status.js";
import type { TreeMessage } from "./message.js";
import type { Cell } from "./part.js";
import { withReclaim } from "./reclaim.js";
import { charge, touch } from "./storage.js";
import { ABSENT, type Field, type Oneof, slotsOf } from "./table.js";
import type { ByteString } from "./values/byte-string.js";
import type { TreeMutableBytes } from "./values/bytes.js";
import type { Container } from "./values/list.js";

/** Whether a field would be written: it is present, or, if it has no presence, differs from its default. */
export function isSet(message: TreeMessage, field: Field): boolean {
  const slots = slotsOf(message);
  if (field.oneof) return slots[field.oneof.name] === field.name;
  if (field.bit !== 0) return ((slots[field.word] as number) & field.bit) !== 0;
  const value = slots[field.name];
  if (field.isRepeated) return (value as Container).length > 0;
  if (field.child) return value !== undefined;
  if (field.always) return true;
  if (field.isByteString) return (value as ByteString).$length > 0;
  if (field.isWide) return !(value as Integer64).isZero();
  // Negative zero differs from the default on the wire.
  return value === 0 ? 1 / value < 0 : value !== false;
}

/** Whether the message lacks one of these fields that is required, or one that is a fixed list is short. */
export function isIncomplete(message: TreeMessage, fields: readonly Field[]): boolean {
  for (let i = 0; i < fields.length; i++) {
    const field = fields[i]!;
    if (field.required && !isSet(message, field)) return true;
    if (field.fixedCount && (slotsOf(message)[field.name] as Container).length % field.maxCount > 0) return true;
  }
  return false;
}

export function clearField(message: TreeMessage, field: Field): void {
  const slots = slotsOf(message);
  if (SHORTCUTS && message.$ctx.$calm > 0) touch(message);
  if (field.oneof) {
    if (slots[field.oneof.name] !== field.name) return;
    slots[field.oneof.name] = undefined;
  }
  if (field.bit !== 0) slots[field.word] = (slots[field.word] as number) & ~field.bit;
  if (field.isRepeated || field.cell) (slots[field.name] as Cell).$reset(field);
  else slots[field.name] = field.initial;
}

export function clearOneof(message: TreeMessage, oneof: Oneof): void {
  const active = slotsOf(message)[oneof.name];
  for (let i = 0; active !== undefined && i < oneof.members.length; i++) {
    if (oneof.members[i]!.name === active) clearField(message, oneof.members[i]!);
  }
}

/** Makes a field present, and the active member of its oneof. */
export function markSet(message: TreeMessage, field: Field): void {
  const slots = slotsOf(message);
  if (field.bit !== 0) {
    slots[field.word] = (slots[field.word] as number) | field.bit;
  } else if (field.oneof && slots[field.oneof.name] !== field.name) {
    clearOneof(message, field.oneof);
    slots[field.oneof.name] = field.name;
  }
}

/** A field's child, present or spare, made on first use; undefined if the budget is spent. A spare holds stale data. */
export function keptChild(message: TreeMessage, field: Field): TreeMessage | undefined {
  const slots = slotsOf(message);
  if (!slots[field.keeper] && charge(message, field.child!.$table.resolve().cost)) {
    const child = new field.child!(message.$ctx, message);
    child.$stamp = ABSENT;
    slots[field.keeper] = child;
  }
  return slots[field.keeper] as TreeMessage | undefined;
}

/** Checks a value for a field, and takes its storage. Nothing shows, whether this succeeds or not. */
export function prepareField(message: TreeMessage, field: Field, value: unknown, depth: number): Status {
  if (field.isRepeated || field.cell) return (slotsOf(message)[field.name] as Cell).$prepare(value, field, depth);
  if (!field.child) return checkNumber(field, value);
  const child = keptChild(message, field);
  return child ? child.$prepare(value, field, depth - 1) : OUT_OF_MEMORY;
}

/** Stores the value that was just prepared. */
export function commitField(message: TreeMessage, field: Field, value: unknown): void {
  const slots = slotsOf(message);
  if (field.isRepeated || field.cell) {
    (slots[field.name] as Cell).$commit(value);
  } else if (field.child) {
    (slots[field.keeper] as TreeMessage).$commit(value);
    slots[field.name] = slots[field.keeper];
  } else {
    slots[field.name] = normalize(message.$ctx, field, value);
  }
  markSet(message, field);
}

/** The setter of a singular field that is not a message. */
export function setField(message: TreeMessage, field: Field, value: unknown): Status {
  const slots = slotsOf(message);
  const status = field.cell ? (slots[field.name] as Integer64).$set(value, field) : checkNumber(field, value);
  if (status !== OK) return reportWrite(message.$ctx, field, status);
  if (!field.cell) slots[field.name] = normalize(message.$ctx, field, value);
  markSet(message, field);
  return OK;
}

/** A field's child, made present and empty if it was absent. */
export function ensureChild(message: TreeMessage, field: Field): Result<TreeMessage> {
  const slots = slotsOf(message);
  if (slots[field.name]) return slots[field.name] as TreeMessage;
  if (!keptChild(message, field) && withReclaim(message, keepChild, field) !== OK)
    return reportWrite(message.$ctx, field, OUT_OF_MEMORY);
  const child = slots[field.keeper] as TreeMessage;
  child.$reset();
  if (field.oneof) markSet(message, field);
  slots[field.name] = child;
  return child;
}

function keepChild(message: TreeMessage, field: Field): Status {
  return keptChild(message, field) ? OK : OUT_OF_MEMORY;
}

/** Makes a bytes field present and writable. If it is fixed and was absent, it is filled with zeros. */
export function mutableBytes(message: TreeMessage, field: Field): Result<TreeMutableBytes> {
  const bytes = slotsOf(message)[field.name] as TreeMutableBytes;
  const status = bytes.resize(field.fixedBytes ? field.maxBytes : bytes.length);
  if (status !== OK) return status;
  markSet(message, field);
  return bytes;
}
