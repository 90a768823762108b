// An open enum can hold any int32, which takes ten bytes. Firmware sends the values that it declares, so this size is
// the one that says whether its messages fit a frame.

import { childOf, partsOf } from "../model/fields.js";
import type { FieldModel, MessageModel } from "../model/index.js";
import { maxFieldSize } from "../model/wire-size.js";
import { neverHolds } from "../model/worst-case.js";

const known = new WeakMap<MessageModel, number>();

/** The most bytes that a bounded message takes on the wire, if every enum in it holds one of its declared values. */
export function maxDeclaredSizeOf(message: MessageModel): number {
  let size = known.get(message);
  if (size === undefined) {
    const sizes = new Map<object, number>();
    for (const field of message.fields.filter((each) => !neverHolds(each))) {
      const held = childOf(field.shape === "map" ? partsOf(field)[1] : field);
      const own = maxFieldSize(withClosedEnum(field), held ? maxDeclaredSizeOf(held) : 0);
      const slot = field.oneof ?? field;
      sizes.set(slot, Math.max(sizes.get(slot) ?? 0, own));
    }
    size = [...sizes.values()].reduce((sum, each) => sum + each, 0);
    known.set(message, size);
  }
  return size;
}

function withClosedEnum(field: FieldModel): FieldModel {
  const { type } = field;
  if (type.kind === "enum") return { ...field, type: { ...type, closed: true } };
  if (type.kind !== "message" || field.shape !== "map") return field;
  return { ...field, type: { ...type, message: { ...type.message, fields: partsOf(field).map(withClosedEnum) } } };
}
