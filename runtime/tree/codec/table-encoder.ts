import { SHORTCUTS } from "../../host/host.js";
import { putScalar, toRegisters } from "../../message/scalars.js";
import type { Halves } from "../../protocol/int64.js";
import { FULL, putUint32, putUint64 } from "../../protocol/put.js";
import { I32, LEN, SINT32, START_GROUP } from "../../protocol/types.js";
import { isIncomplete, isSet } from "../access.js";
import type { TreeMessage } from "../message.js";
import { isStray } from "../overwritten.js";
import type { Slots, Table } from "../table.js";
import type { ByteString } from "../values/byte-string.js";
import type { Container } from "../values/list.js";
import { INLINE_INT64, INLINE_REAL, NO_SHORTCUT } from "./shortcut.js";

/** The encoder of `optimize=size`. It writes back to front: the last field first, and each value before its tag. */
export function encoderFor(table: Table): TreeMessage["$encode"] {
  const fields = table.fields;
  const demanding = fields.filter((field) => field.required || field.fixedCount);
  const hasBits = fields.some((field) => field.$firstBit !== 0);

  return function (
    this: TreeMessage,
    bytes: Uint8Array,
    view: DataView,
    pos: number,
    floor: number,
    depth: number,
  ): number {
    if (depth < 0 || (demanding.length > 0 && isIncomplete(this, demanding))) return FULL;
    const slots = this as unknown as Slots & { $0: number };
    const absentBits = hasBits ? ~slots.$0 : 0;
    const guarded = this.$ctx.$guarded;
    if (this.$unknown) pos = this.$unknown.$encode(bytes, view, pos, floor);
    for (let i = fields.length - 1; i >= 0; i--) {
      const field = fields[i]!;
      const bit = field.$firstBit;
      const isAbsent = bit !== 0 && (absentBits & bit) !== 0;
      if (isAbsent && !guarded) continue;
      const value = slots[field.name];
      if (guarded && isStray(this, field, value)) return FULL;
      if (guarded && isAbsent) continue;
      const shortcut = field.$shortcut;
      if (!SHORTCUTS || shortcut === NO_SHORTCUT) {
        if (value === undefined) continue;
        if (field.isRepeated) {
          if ((value as Container).length > 0) pos = (value as Container).$encode(bytes, view, pos, floor, depth);
          continue;
        }
        if (field.child) {
          if (field.wire === START_GROUP) pos = putUint32(bytes, pos, floor, field.tag + 1);
          const end = pos;
          pos = (value as TreeMessage).$encode(bytes, view, pos, floor, depth - 1);
          // Shortcut: a length of one byte.
          if (SHORTCUTS && field.wire === LEN && end - pos < 128 && pos > floor) bytes[pos - 1] = end - pos--;
          else if (field.wire === LEN) pos = putUint32(bytes, pos, floor, end - pos);
        } else if (bit === 0 && !isSet(this, field)) {
          continue;
        } else if (field.isByteString) {
          pos = (value as ByteString).$encode(bytes, view, pos, floor);
        } else {
          toRegisters(this.$ctx, field, value);
          pos = putScalar(field, bytes, pos, floor, this.$ctx.$lo, this.$ctx.$hi);
        }
      } else {
        // Shortcut: what `toRegisters` and `putScalar` do. A number without presence is set if it is not zero.
        const mayBeUnset = bit === 0 && (!value || shortcut === INLINE_INT64 || field.bit !== 0 || field.oneof);
        if (mayBeUnset && !isSet(this, field)) continue;
        if (shortcut === INLINE_REAL) {
          pos -= field.wire === I32 ? 4 : 8;
          if (pos < floor) return FULL;
          if (field.wire === I32) view.setFloat32(pos, value as number, true);
          else view.setFloat64(pos, value as number, true);
        } else if (shortcut === INLINE_INT64) {
          pos = putUint64(bytes, pos, floor, (value as Halves).lo | 0, (value as Halves).hi | 0);
        } else {
          const number =
            field.type === SINT32 ? (((value as number) << 1) ^ ((value as number) >> 31)) >>> 0 : +(value as number);
          if (number >= 0 && number < 128 && pos > floor) bytes[--pos] = number;
          else if (number < 0) pos = putUint64(bytes, pos, floor, number, -1);
          else pos = putUint32(bytes, pos, floor, number | 0);
        }
      }
      if (pos <= floor) return FULL;
      // Shortcut: a tag of one byte.
      if (SHORTCUTS && field.number < 16) bytes[--pos] = field.tag;
      else pos = putUint32(bytes, pos, floor, field.tag);
    }
    return pos;
  };
}
