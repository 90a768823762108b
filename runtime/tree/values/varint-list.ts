import { SLOW_SHIFTS } from "../../host/native.js";
import { putScalar } from "../../message/scalars.js";
import type { Input } from "../../protocol/bytes.js";
import { FULL, putUint64 } from "../../protocol/put.js";
import { finishVarint } from "../../protocol/scan.js";
import { LEN, SINT32 } from "../../protocol/types.js";
import { IntegerList } from "./number-list.js";

/** All a shortcut, for the commonest list of numbers: int32, uint32, sint32 or an open enum, with its full range. */
export class VarintList extends IntegerList {
  /** The same as the inherited method. XS searches each prototype in turn, and so finds this one sooner. */
  override at(index: number): number | undefined {
    return typeof index === "number" && index >= 0 && index < this.length ? this.$data[this.$start + index] : undefined;
  }

  override $takePacked(bytes: Input, pos: number, end: number, planning: boolean): number {
    // If the run's last byte ends a varint, no varint runs past it, and the loop needs no test before a second byte.
    if (planning || bytes[end - 1]! > 127) return super.$takePacked(bytes, pos, end, planning);
    const { $data: data, $start: start } = this;
    const zigzag = this.$field.type === SINT32;
    const full = start + this.$capacity;
    let at = start + this.length;
    let value = 0;
    while (pos < end && at < full) {
      // A value takes at least a byte, so those that start before `stop` all have room.
      const stop = end - pos > full - at ? pos + full - at : end;
      do {
        value = bytes[pos]!;
        if (value > 127) {
          value += (bytes[++pos]! - 1) * 128;
          if (value > 0x3fff) {
            value = finishVarint(this.$ctx, bytes, pos + 1, end, value);
            pos = this.$ctx.$at;
            if (pos === -1) return pos;
            pos = (pos < 0 ? ~pos : pos) - 1;
          }
        }
        if (zigzag) {
          if (SLOW_SHIFTS && value >= 0) value = value % 2 === 0 ? value / 2 : (value + 1) / -2;
          else value = (value >>> 1) ^ -(value & 1);
        }
        data[at] = value;
        at++;
      } while (++pos < stop);
    }
    this.length = at - start;
    if (pos === end) return pos;
    return this.$room(this.$countAfter(this.length, bytes, pos, end)) || this.$takePacked(bytes, pos, end, false);
  }

  override $encode(bytes: Uint8Array, view: DataView, pos: number, floor: number, depth: number): number {
    const { $field: field, $data: data, $start: start, length } = this;
    if (!field.packed) return super.$encode(bytes, view, pos, floor, depth);
    const zigzag = field.type === SINT32;
    const end = pos;
    let value = 0;
    let i = start + length;
    while (i > start && pos - floor >= 10) {
      // A value takes at most ten bytes, so those down to `stop` all have room.
      const stop = pos - floor >= (i - start) * 10 ? start : i - Math.floor((pos - floor) / 10);
      do {
        value = data[--i]!;
        if (zigzag) value = (value << 1) ^ (value >> 31);
        if (value < 128 && value >= 0) {
          bytes[--pos] = value;
        } else if (value < 0x4000 && value > 0) {
          bytes[--pos] = value >> 7;
          bytes[--pos] = value | 128;
        } else {
          pos = putUint64(bytes, pos, floor, value | 0, value < 0 && !zigzag ? -1 : 0);
        }
      } while (i > stop);
    }
    while (i > start && pos !== FULL) pos = putScalar(field, bytes, pos, floor, data[--i]! | 0, 0);
    if (end - pos > 127 || pos - floor < 2 || field.number > 15) return this.$putHeader(bytes, pos, floor, end);
    bytes[pos - 1] = end - pos;
    bytes[pos - 2] = field.tag + LEN;
    return pos - 2;
  }
}
