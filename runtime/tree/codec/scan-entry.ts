import { declares, readScalar } from "../../message/scalars.js";
import type { Input } from "../../protocol/bytes.js";
import { type Registers, readLength, readTag, readVarint, skipValue } from "../../protocol/scan.js";
import { LEN, VARINT } from "../../protocol/types.js";
import type { Field } from "../table.js";

/**
 * Finds the key of a map entry on the wire, so that the entry can be read straight into its place. It leaves a number's
 * halves, or a string's range, in the registers. Returns false if the entry's value is one that a closed enum does not
 * declare. Faults are left for the reading to find.
 */
export function scanEntry(
  ctx: Registers,
  keyField: Field,
  valueField: Field,
  bytes: Input,
  pos: number,
  end: number,
  depth: number,
): boolean {
  const keyTag = keyField.tag;
  let declared = true;
  let a = 0;
  let b = 0;
  while (pos >= 0 && pos < end) {
    // The key's and the value's tags have one byte, and most lengths do too, which saves two calls.
    let tag = bytes[pos++]!;
    if (tag !== keyTag && tag !== valueField.tag) {
      pos = readTag(ctx, bytes, pos - 1, end);
      if (pos < 0) break;
      tag = ctx.$lo;
    }
    if ((tag & 7) === LEN) {
      let length = pos < end ? bytes[pos]! : 128;
      if (length < 128 && length < end - pos) {
        pos++;
      } else {
        pos = readLength(ctx, bytes, pos, end);
        if (pos < 0) break;
        length = ctx.$lo;
      }
      if (tag === keyTag) {
        a = pos;
        b = pos + length;
      }
      pos += length;
    } else if (tag === keyTag) {
      pos = readScalar(ctx, keyField, bytes, pos, end);
      a = ctx.$lo;
      b = ctx.$hi;
    } else {
      pos = (tag & 7) === VARINT ? readVarint(ctx, bytes, pos, end) : skipValue(ctx, tag, bytes, pos, end, depth);
      if (valueField.closed && tag === valueField.tag) declared = declares(valueField, ctx.$lo);
    }
  }
  ctx.$lo = a;
  ctx.$hi = b;
  return declared || pos < 0;
}
