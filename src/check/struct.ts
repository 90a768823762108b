// What `optimize=memory` makes of a message, and which fields take the room.

import { childOf } from "../model/fields.js";
import type { FieldModel, MessageModel } from "../model/index.js";
import { largestPath, WORD_BYTES } from "../model/layout.js";
import { fullNameOf } from "../model/require-bounds.js";
import type { FieldReport } from "./report.js";

export function structSizeOf({ layout }: MessageModel): number | null {
  return layout ? layout.words * WORD_BYTES : null;
}

/** A field's share of its message's struct. There is none if the message has no struct. */
export function shareOf(field: FieldModel, { layout }: MessageModel): Partial<FieldReport> {
  const slot = layout?.slots.find((each) => each.field === field);
  if (slot === undefined) return {};
  const inner = childOf(field)?.layout;
  const largest = inner && largestPath(inner, (child) => child.layout!).at(-1);
  return {
    structSize: slot.words * WORD_BYTES,
    ...(field.oneof && { oneof: field.oneof.desc.name }),
    ...(largest && largest.desc !== field.desc && { largestInside: fullNameOf(largest) }),
  };
}
