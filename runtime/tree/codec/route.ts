// The table codec's cases. Interpreters pay for every call and property look-up, so the commonest kinds of field each
// have a route that runs inline. A bundle that favours size has only the general ones.

import { SHORTCUTS } from "../../host/host.js";
import { BOOL, ENUM, INT32, SINT32, SINT64, UINT32, VARINT } from "../../protocol/types.js";
import { isSet } from "../access.js";
import type { TreeMessage } from "../message.js";
import { type Field, slotsOf } from "../table.js";
import type { Container } from "../values/list.js";

/** An int32, uint32, sint32 or open enum with its full range. */
export const PLAIN_VARINT = 0;
export const PLAIN_BOOL = 1;
export const PLAIN_REAL = 2;
export const OTHER_NUMBER = 3;
/** An int64 or uint64 with its full range. */
export const PLAIN_WIDE = 4;
export const OTHER_WIDE = 5;
export const TEXT = 6;
export const CHILD = 7;
export const CONTAINER = 8;

export function routeOf(field: Field): number {
  const type = field.type;
  if (field.isRepeated) return CONTAINER;
  if (field.child) return CHILD;
  if (field.isByteString) return TEXT;
  if (SHORTCUTS && !field.narrow && !field.closed) {
    if (type === INT32 || type === UINT32 || type === SINT32 || type === ENUM) return PLAIN_VARINT;
    if (type === BOOL) return PLAIN_BOOL;
    if (field.isReal) return PLAIN_REAL;
    if (field.wire === VARINT && type !== SINT64) return PLAIN_WIDE;
  }
  return field.isWide ? OTHER_WIDE : OTHER_NUMBER;
}

/** Whether the message itself lacks a required field, or has a short fixed list. */
export function isIncomplete(message: TreeMessage, fields: readonly Field[]): boolean {
  for (let i = 0; i < fields.length; i++) {
    const field = fields[i]!;
    if (field.required && !isSet(message, field)) return true;
    if (field.fixedCount && (slotsOf(message)[field.name] as Container).length % field.maxCount > 0) return true;
  }
  return false;
}
