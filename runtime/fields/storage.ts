// Which storage a type has. Callers test `MAY_HAVE_STRUCTS && (!MAY_HAVE_TREES || isStruct(type))` in place, since that is
// a constant in a bundle with one storage, and takes the other's code out of it.

import type { MessageClass } from "../message/message.js";
import type { StructTable } from "../struct/message.js";

export function isStruct(type: MessageClass): boolean {
  return (type.$table as Partial<StructTable>).$layout !== undefined;
}
