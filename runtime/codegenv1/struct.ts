// The functions that the output of `optimize=memory` calls. struct/layout.ts describes what they are given.

import { MAY_HAVE_TREES } from "../host/program.js";
import { type FieldNote, MessageNotes } from "../message/notes.js";
import { classFor } from "../struct/classes.js";
import type { Features } from "../struct/features.js";
import type { Layout } from "../struct/layout.js";
import type { TreeMessage } from "../tree/message.js";
import type { $Linked } from "./link.js";

export { $entries } from "../struct/entries.js";
export { $bytesHandle } from "../struct/handles/bytes.js";
export { $childHandle } from "../struct/handles/child.js";
export { $listHandle } from "../struct/handles/list.js";
export { $mapHandle } from "../struct/handles/map.js";
export { $textHandle } from "../struct/handles/text.js";
export { $wideHandle } from "../struct/handles/wide.js";
export type { Layout as $Layout } from "../struct/layout.js";
export { $oneofs } from "../struct/oneofs.js";
export { $ranges } from "../struct/ranges.js";
export { $wellKnown } from "../struct/twins.js";

/** The base of a well-known struct's type, and of no value. It lets the struct pass for a class of `boundbuf/wkt`. */
export interface $WellKnown extends TreeMessage, $Linked {}

/** The class of a layout. `features` has all that it, or a struct inside it, needs. */
export function $struct<C>(layout: Layout, features: Features, constants?: Record<string, unknown>): C {
  // Under CommonJS, an import that is missing is undefined. `boundbuf bundle` refuses such an import itself.
  if (MAY_HAVE_TREES && (lacksChild(layout) || layout.some(lacksChild))) {
    throw new TypeError(
      `The message with the fields "${layout[1]}" has a child that was generated with other bounds, or without optimize=memory. Generate both in one run.`,
    );
  }
  const type = classFor(layout, features) as unknown as Record<string, unknown>;
  for (const name in constants) type[name] = constants[name];
  return type as C;
}

function lacksChild(layout: unknown): boolean {
  return Array.isArray(layout) && layout.indexOf(undefined) >= 0;
}

/** The names of a struct's fields in the schema. They are built on first use. */
export function $notes(typeName: string, rows: () => readonly FieldNote[], deprecated?: true): MessageNotes {
  return new MessageNotes(typeName, rows, deprecated === true);
}
