import { isSet } from "../message/access.js";
import type { Message } from "../message/message.js";
import { type Field, LEN, slotsOf, tableOf } from "../message/table.js";
import type { ByteString } from "../values/byte-string.js";
import type { Container } from "../values/list.js";
import { toRegisters } from "../values/number.js";
import { putScalar, varintSize } from "./put.js";

/** The encoded size of a message that has been validated. */
export function sizeOf(message: Message): number {
  const fields = tableOf(message).fields;
  let total = message.$unknown ? message.$unknown.$length : 0;
  for (let i = 0; i < fields.length; i++) {
    const field = fields[i]!;
    if (!isSet(message, field)) continue;
    const value = slotsOf(message)[field.name];
    const count = field.container ? (value as Container).length : 1;
    let size = 0;
    for (let j = 0; j < count; j++)
      size += valueSize(message, field, field.container ? (value as Container).at(j) : value);
    total += size + (field.packed ? varintSize(field.tag) + varintSize(size) : varintSize(field.tag) * count);
  }
  return total;
}

/** The size of one value, without its first tag. */
function valueSize(message: Message, field: Field, value: unknown): number {
  if (field.child || field.wire === LEN) {
    const size = field.child ? sizeOf(value as Message) : (value as ByteString).$length;
    return size + varintSize(field.wire === LEN ? size : field.tag);
  }
  const ctx = message.$ctx;
  toRegisters(ctx, field, value);
  return 10 - putScalar(field, ctx.$scratch, 10, 0, ctx.$lo, ctx.$hi);
}
