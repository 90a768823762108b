import { SHORTCUTS } from "../../host/host.js";
import { declares, fromRegisters, readScalar } from "../../message/scalars.js";
import type { Input } from "../../protocol/bytes.js";
import type { Halves, Integer64 } from "../../protocol/int64.js";
import { finishVarint, readLength, readTag } from "../../protocol/scan.js";
import { I32, LEN, SINT32, START_GROUP, UINT32 } from "../../protocol/types.js";
import { clearField, keptChild, markSet } from "../access.js";
import type { TreeMessage } from "../message.js";
import type { Cell } from "../part.js";
import type { Field, Slots, Table } from "../table.js";
import type { ByteString } from "../values/byte-string.js";
import type { Container } from "../values/list.js";
import type { EntryList } from "../values/map.js";
import type { ObjectList } from "../values/object-list.js";
import {
  CHILD,
  CONTAINER,
  isIncomplete,
  OTHER_NUMBER,
  PLAIN_BOOL,
  PLAIN_REAL,
  PLAIN_VARINT,
  PLAIN_WIDE,
  TEXT,
} from "./route.js";
import { decodeGroup, decodeUnknown } from "./unknown.js";

/** The decoder of `optimize=size`. It reads as src/emit/decoder.ts prints, but finds each field in the table. */
export function decoderFor(table: Table): TreeMessage["$decode"] {
  const dense = table.dense;
  // The fields in the first word of presence bits are reset last, and only those that the input left alone.
  const marked = table.fields.filter((field) => field.$firstBit !== 0);
  const others = table.fields.filter((field) => field.$firstBit === 0);
  const demanding = table.fields.filter((field) => field.required || field.fixedCount);

  return function (this: TreeMessage, bytes: Input, pos: number, end: number, depth: number, fresh: boolean): number {
    if (depth < 0) return -1;
    const slots = this as unknown as Slots & { $0: number };
    const ctx = this.$ctx;
    let field: Field | undefined;
    let value = 0;
    let seen = 0;
    if (fresh) {
      for (value = others.length - 1; value >= 0; value--) {
        field = others[value]!;
        const route = field.route;
        if (field.bit !== 0 || field.oneof !== undefined) clearField(this, field);
        else if (route <= OTHER_NUMBER || route === CHILD) slots[field.name] = field.initial;
        else if (route === CONTAINER) (slots[field.name] as Container).length = 0;
        else (slots[field.name] as Cell).$reset(field);
      }
      if (this.$unknown) this.$unknown.$length = 0;
    }
    while (pos < end && pos >= 0) {
      const start = pos;
      let tag = bytes[pos++]!;
      if (tag > 127) {
        if (SHORTCUTS && pos < end && bytes[pos]! < 128) {
          tag += (bytes[pos++]! - 1) * 128;
        } else {
          pos = readTag(ctx, bytes, start, end);
          if (pos < 0) break;
          tag = ctx.$lo;
        }
      }
      value = tag >>> 3;
      field = value < dense.length ? dense[value] : table.find(value);
      if (
        field === undefined ||
        pos === end ||
        (field.tag !== tag && !((tag & 7) === LEN && field.isRepeated && !field.child))
      ) {
        pos = decodeUnknown(this, bytes, start, end, depth);
        continue;
      }
      const from = pos;
      let high = 0;
      value = bytes[pos++]!;
      if (!SHORTCUTS) {
        // Then nothing but a length is taken from `value`.
        if ((tag & 7) === LEN) pos = readLength(ctx, bytes, from, end);
        if (pos < 0) break;
        value = ctx.$lo;
      } else if (value > 127 && (tag & 5) === 0) {
        high = pos < end ? bytes[pos++]! : 128;
        value += (high - 1) * 128;
        if (high > 127) {
          value = finishVarint(ctx, bytes, pos, end, value);
          pos = ctx.$at;
          if (pos < 0 && (tag & LEN) !== 0) pos = -1;
          if (pos === -1) break;
        }
        high = pos < 0 ? ctx.$hi : 0;
        if (pos < 0) pos = ~pos;
      }
      const route = field.route;
      if (route >= TEXT) {
        let target = slots[field.name];
        let empty = true;
        const wire = tag & 7;
        if (wire === LEN && value > end - pos) {
          pos = -1;
          break;
        }
        if (route === CONTAINER) {
          const list = target as ObjectList;
          if (field.isMap) {
            pos = (list as EntryList).$takeEntry(bytes, pos, pos + value, depth, false);
            continue;
          }
          if (!field.child && field.wire !== LEN) {
            pos =
              wire === LEN
                ? list.$takePacked(bytes, pos, pos + value, false)
                : list.$takeScalar(bytes, from, end, false);
            continue;
          }
          target = list.length < list.$items.length ? list.$items[list.length++] : list.$append();
        } else if (target === undefined) {
          target = slots[field.name] = slots[field.keeper] ?? keptChild(this, field);
        } else {
          empty = false;
        }
        if (target === undefined) pos = -1;
        else if (!field.child) pos = (target as ByteString).$decode(bytes, pos, value, end);
        else if (wire !== LEN && field.wire === START_GROUP)
          pos = decodeGroup(target as TreeMessage, tag, bytes, from, end, depth - 1, empty);
        else pos = (target as TreeMessage).$decode(bytes, pos, pos + value, depth - 1, empty) === 0 ? pos + value : -1;
      } else if (SHORTCUTS && route === PLAIN_VARINT) {
        const type = field.type;
        slots[field.name] =
          type === SINT32 ? (value >>> 1) ^ -(value & 1) : value < 0 && type === UINT32 ? value >>> 0 : value;
      } else if (SHORTCUTS && route === PLAIN_REAL && end - from >= (field.wire === I32 ? 4 : 8)) {
        ctx.$low[0] = value + bytes[pos]! * 256 + bytes[pos + 1]! * 65536 + (bytes[pos + 2]! << 24);
        pos += 3;
        if (field.wire === I32) {
          slots[field.name] = ctx.$float[0];
        } else {
          ctx.$high[0] = bytes[pos]! + bytes[pos + 1]! * 256 + bytes[pos + 2]! * 65536 + (bytes[pos + 3]! << 24);
          pos += 4;
          slots[field.name] = ctx.$double[0];
        }
      } else if (SHORTCUTS && route === PLAIN_BOOL) {
        slots[field.name] = value !== 0 || high !== 0;
      } else if (SHORTCUTS && route === PLAIN_WIDE) {
        const wide = slots[field.name] as Halves;
        wide.lo = value >>> 0;
        wide.hi = high < 0 && field.isUnsigned ? high >>> 0 : high;
      } else {
        pos = readScalar(ctx, field, bytes, from, end);
        if (pos < 0) break;
        if (field.closed && !declares(field, ctx.$lo)) {
          pos = decodeUnknown(this, bytes, start, end, depth);
          continue;
        }
        if (field.cell) (slots[field.name] as Integer64).$store(ctx.$lo, ctx.$hi);
        else slots[field.name] = fromRegisters(ctx, field);
      }
      // Marked even after a failure, since the reset that follows clears only what is marked.
      if (field.$firstBit !== 0) seen |= field.$firstBit;
      else if (field.bit !== 0 || field.oneof !== undefined) markSet(this, field);
    }
    if (marked.length > 0) {
      const stale = slots.$0 & ~seen;
      for (value = fresh && stale !== 0 ? marked.length - 1 : -1; value >= 0; value--) {
        if ((stale & marked[value]!.$firstBit) !== 0) clearField(this, marked[value]!);
      }
      slots.$0 = fresh ? seen : seen | stale;
    }
    if (pos < 0) return pos;
    if (demanding.length > 0 && isIncomplete(this, demanding)) ctx.$suspect = true;
    return 0;
  };
}
