import { readField, storeMessage } from "../access.js";
import { occupy } from "../block.js";
import { classFor } from "../classes.js";
import type { Kind } from "../features.js";
import { wordsOf } from "../handle.js";
import type { StructMessage } from "../message.js";
import { childShape } from "../shape.js";
import { claim } from "../words.js";

export const $childHandle: Kind = {
  $makeHandle(owner, row, position): StructMessage {
    const shape = childShape(owner.$shape, row);
    return new (classFor(shape.$layout, shape.$features))(owner.$ctx, owner, row, position);
  },
  $storeValue: (near, shape, row, to, value) =>
    storeMessage(near, childShape(shape, row), to, value, near.$ctx.maxDepth - 1),
  $openValue(message, row): unknown {
    const at = occupy(message);
    if (at < 0) return at;
    claim(message.$ctx, wordsOf(message), message.$shape, at, row);
    return readField(message, row);
  },
};
