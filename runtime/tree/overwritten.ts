// A field's property is read-only to TypeScript, but JavaScript can assign anything to it. Such a message is refused
// before it is written, so that the output is never corrupt and never lacks the field in silence.

import { checkNumber } from "../message/scalars.js";
import { Integer64 } from "../protocol/int64.js";
import { sameNumber } from "../protocol/numbers.js";
import { FULL } from "../protocol/put.js";
import type { Writer } from "../protocol/writer.js";
import { OK } from "../status.js";
import { isSet } from "./access.js";
import type { TreeMessage } from "./message.js";
import { type Field, slotsOf, tableOf } from "./table.js";
import type { ByteString } from "./values/byte-string.js";

/** Runs the encoder, whose quick tests throw at some stray values, such as `null` for a string. */
export function encodeGuarded(message: TreeMessage, { bytes, $view: view, length }: Writer): number {
  try {
    return message.$encode(bytes, view, bytes.length, length, message.$ctx.maxDepth);
  } catch (error) {
    if (message.validate() === OK) throw error;
    return FULL;
  }
}

/** Whether any of the message's own fields was assigned to. */
export function isOverwritten(message: TreeMessage): boolean {
  return tableOf(message).fields.some((field) => isStray(message, field, slotsOf(message)[field.name]));
}

/** Whether a property's value is one that the field's accessors would not have left there. */
export function isStray(message: TreeMessage, field: Field, value: unknown): boolean {
  // No program can reach a map's entry.
  if (field.always) return false;
  if (field.isRepeated || field.isByteString) {
    const held = value as ByteString | undefined;
    if (held?.$field !== field) return true;
    // After `a.name = b.name` the encoder writes b's value rightly, unless the field of `a` counts as absent.
    return field.isExplicit && held.$owner !== message && held.$length > 0 && !isSet(message, field);
  }
  if (field.child) return value === undefined ? isSet(message, field) : value !== slotsOf(message)[field.keeper];
  if (field.isWide) {
    if (!(value instanceof Integer64) || value.$signed() === field.isUnsigned) return true;
    if (field.isExplicit && !isSet(message, field)) return !value.equals((field.initial as string | undefined) ?? 0);
    return field.narrow && value.$prepare(value, field) !== OK;
  }
  if (sameNumber(value, field.initial)) return false;
  return checkNumber(field, value) !== OK || (field.isExplicit && !isSet(message, field));
}
