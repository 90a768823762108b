// Interpreters pay for every call, so the table codec reads and writes the commonest kinds of number inline, without the
// general functions of message/scalars.ts. Each singular field is given one of these shortcuts, or none.

import { BOOL, SINT64, VARINT } from "../../protocol/types.js";
import type { Field } from "../table.js";

export const NO_SHORTCUT = 0;
/** An int32, uint32, sint32 or open enum, with its full range. */
export const INLINE_INT32 = 1;
/** An int64 or uint64, with its full range. */
export const INLINE_INT64 = 2;
export const INLINE_BOOL = 3;
export const INLINE_REAL = 4;

export function shortcutFor(field: Field): number {
  if (field.isRepeated || field.narrow || field.closed || field.type === SINT64) return NO_SHORTCUT;
  if (field.isReal) return INLINE_REAL;
  if (field.wire !== VARINT) return NO_SHORTCUT;
  return field.isWide ? INLINE_INT64 : field.type === BOOL ? INLINE_BOOL : INLINE_INT32;
}
