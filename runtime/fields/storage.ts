// Which storage a type has. Callers test `MAY_HAVE_STRUCTS && (!MAY_HAVE_TREES || isStruct(type))` in place, since that is
// a constant in a bundle with one storage, and takes the other's code out of it.

import { MAY_HAVE_STRUCTS } from "../host/program.js";
import type { MessageClass } from "../message/message.js";
import { isStale } from "../struct/handle.js";
import type { StructTable } from "../struct/message.js";

export function isStruct(type: MessageClass): boolean {
  return (type.$table as Partial<StructTable>).$layout !== undefined;
}

/** Whether a value was read from a struct, and has lost its place there. */
export function isGone(value: unknown): boolean {
  return MAY_HAVE_STRUCTS && isStale(value);
}
