import { SHORTCUTS } from "../../host/host.js";
import { putScalar, toRegisters } from "../../message/scalars.js";
import type { Halves } from "../../protocol/int64.js";
import { FULL, putUint32, putUint64 } from "../../protocol/put.js";
import { I32, LEN, SINT32 } from "../../protocol/types.js";
import { isSet } from "../access.js";
import type { TreeMessage } from "../message.js";
import { isStray } from "../overwritten.js";
import type { Slots, Table } from "../table.js";
import type { ByteString } from "../values/byte-string.js";
import type { Container } from "../values/list.js";
import { CHILD, CONTAINER, isIncomplete, OTHER_NUMBER, PLAIN_BOOL, PLAIN_REAL, PLAIN_WIDE, TEXT } from "./route.js";

/** The encoder of `optimize=size`. */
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
    const absent = hasBits ? ~slots.$0 : 0;
    const guarded = this.$ctx.$guarded;
    if (this.$unknown) pos = this.$unknown.$encode(bytes, view, pos, floor);
    for (let i = fields.length - 1; i >= 0; i--) {
      const field = fields[i]!;
      const bit = field.$firstBit;
      const isAbsent = bit !== 0 && (absent & bit) !== 0;
      if (isAbsent && !guarded) continue;
      const value = slots[field.name];
      if (guarded && isStray(this, field, value)) return FULL;
      if (guarded && isAbsent) continue;
      const route = field.route;
      if (route === CONTAINER) {
        if ((value as Container).length > 0) pos = (value as Container).$encode(bytes, view, pos, floor, depth);
        continue;
      }
      if (value === undefined) continue;
      const mayBeUnset =
        bit === 0 && route !== CHILD && (route > OTHER_NUMBER || !value || field.bit !== 0 || field.oneof);
      if (mayBeUnset && !isSet(this, field)) continue;
      if (route === TEXT) {
        pos = (value as ByteString).$encode(bytes, view, pos, floor);
      } else if (route === CHILD) {
        if (field.wire !== LEN) pos = putUint32(bytes, pos, floor, field.tag + 1);
        const end = pos;
        pos = (value as TreeMessage).$encode(bytes, view, pos, floor, depth - 1);
        if (SHORTCUTS && field.wire === LEN && end - pos < 128 && pos > floor) bytes[pos - 1] = end - pos--;
        else if (field.wire === LEN) pos = putUint32(bytes, pos, floor, end - pos);
      } else if (SHORTCUTS && route <= PLAIN_BOOL) {
        const number =
          field.type === SINT32 ? (((value as number) << 1) ^ ((value as number) >> 31)) >>> 0 : +(value as number);
        if (number >= 0 && number < 128 && pos > floor) bytes[--pos] = number;
        else if (number < 0) pos = putUint64(bytes, pos, floor, number, -1);
        else pos = putUint32(bytes, pos, floor, number | 0);
      } else if (SHORTCUTS && route === PLAIN_REAL) {
        pos -= field.wire === I32 ? 4 : 8;
        if (pos < floor) return FULL;
        if (field.wire === I32) view.setFloat32(pos, value as number, true);
        else view.setFloat64(pos, value as number, true);
      } else if (SHORTCUTS && route === PLAIN_WIDE) {
        pos = putUint64(bytes, pos, floor, (value as Halves).lo | 0, (value as Halves).hi | 0);
      } else {
        toRegisters(this.$ctx, field, value);
        pos = putScalar(field, bytes, pos, floor, this.$ctx.$lo, this.$ctx.$hi);
      }
      if (pos <= floor) return FULL;
      if (SHORTCUTS && field.number < 16) bytes[--pos] = field.tag;
      else pos = putUint32(bytes, pos, floor, field.tag);
    }
    return pos;
  };
}
