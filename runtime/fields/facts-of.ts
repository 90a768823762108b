import type { MessageFacts } from "../message/facts.js";
import type { MessageClass } from "../message/message.js";
import type { Table } from "../tree/table.js";

/** What the schema says of a type's fields. They are worked out on first use. */
export function factsOf(type: MessageClass): MessageFacts {
  return (type.$table as Table).resolve();
}
