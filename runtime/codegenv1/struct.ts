// The words that `optimize=memory` prints. struct/layout.ts describes what they are given.

import { type FieldNote, MessageNotes } from "../message/notes.js";
import type { Kinds } from "../struct/access.js";
import type { Layout } from "../struct/layout.js";
import { classFor } from "../struct/message.js";

export { $entries } from "../struct/entries.js";
export { $bytesHandle } from "../struct/handles/bytes.js";
export { $listHandle } from "../struct/handles/list.js";
export { $mapHandle } from "../struct/handles/map.js";
export { $textHandle } from "../struct/handles/text.js";
export { $wideHandle } from "../struct/handles/wide.js";
export type { Layout as $Layout } from "../struct/layout.js";
export { $wellKnown } from "../struct/twins.js";

/** The class of a layout. `kinds` has a handle for each kind of value that lies in it, at any depth. */
export function $struct<C>(layout: Layout, kinds: Kinds, constants?: Record<string, unknown>): C {
  const type = classFor(layout, kinds) as unknown as Record<string, unknown>;
  for (const name in constants) type[name] = constants[name];
  return type as C;
}

/** The names of a struct's fields in the schema. They are built on first use. */
export function $notes(typeName: string, rows: () => readonly FieldNote[], deprecated?: true): MessageNotes {
  return new MessageNotes(typeName, rows, deprecated === true);
}
