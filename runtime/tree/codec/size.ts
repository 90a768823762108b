import { putScalar, toRegisters } from "../../message/scalars.js";
import { varintSize } from "../../protocol/put.js";
import { LEN } from "../../protocol/types.js";
import { isSet } from "../access.js";
import type { TreeMessage } from "../message.js";
import { type Field, slotsOf, tableOf } from "../table.js";
import type { ByteString } from "../values/byte-string.js";
import type { Container } from "../values/list.js";

/** The encoded size of a message that has been validated. */
export function sizeOf(message: TreeMessage): number {
  const fields = tableOf(message).fields;
  let total = message.$unknown ? message.$unknown.$length : 0;
  for (let i = 0; i < fields.length; i++) {
    const field = fields[i]!;
    if (!isSet(message, field)) continue;
    const value = slotsOf(message)[field.name];
    const count = field.isRepeated ? (value as Container).length : 1;
    let size = 0;
    for (let j = 0; j < count; j++)
      size += valueSize(message, field, field.isRepeated ? (value as Container).at(j) : value);
    total += size + (field.packed ? varintSize(field.tag) + varintSize(size) : varintSize(field.tag) * count);
  }
  return total;
}

/** The size of one value, without its first tag. */
function valueSize(message: TreeMessage, field: Field, value: unknown): number {
  if (field.child || field.isByteString) {
    const size = field.child ? sizeOf(value as TreeMessage) : (value as ByteString).$length;
    // A group has an end tag, as long as its start tag, in place of a length.
    return size + varintSize(field.wire === LEN ? size : field.tag);
  }
  const ctx = message.$ctx;
  toRegisters(ctx, field, value);
  // A number is measured by writing it, back from the end of ten bytes.
  return 10 - putScalar(field, ctx.$scratch, 10, 0, ctx.$lo, ctx.$hi);
}
