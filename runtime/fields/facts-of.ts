import { MAY_HAVE_STRUCTS, MAY_HAVE_TREES } from "../host/program.js";
import type { MessageFacts } from "../message/facts.js";
import type { MessageClass } from "../message/message.js";
import { structFacts } from "../struct/facts.js";
import type { StructTable } from "../struct/message.js";
import type { LazyTable } from "../tree/table.js";
import { isStruct } from "./storage.js";

/** What the schema says of a type's fields. They are worked out on first use. */
export function factsOf(type: MessageClass): MessageFacts {
  if (MAY_HAVE_STRUCTS && (!MAY_HAVE_TREES || isStruct(type))) return structFacts(type.$table as StructTable);
  return (type.$table as LazyTable).resolve();
}
