import { SHORTCUTS } from "../../host/host.js";
import { declares, fromRegisters, readScalar } from "../../message/scalars.js";
import type { Input } from "../../protocol/bytes.js";
import type { Halves, Integer64 } from "../../protocol/int64.js";
import { finishVarint, readLength, readTag } from "../../protocol/scan.js";
import { I32, LEN, SINT32, START_GROUP } from "../../protocol/types.js";
import { clearField, isIncomplete, keptChild, markSet } from "../access.js";
import type { TreeMessage } from "../message.js";
import type { Field, Slots, Table } from "../table.js";
import type { ByteString } from "../values/byte-string.js";
import type { Container } from "../values/list.js";
import type { EntryList } from "../values/map.js";
import type { ObjectList } from "../values/object-list.js";
import { INLINE_BOOL, INLINE_INT32, INLINE_REAL, NO_SHORTCUT } from "./shortcut.js";
import { decodeGroup, decodeUnknown } from "./unknown.js";

/**
 * The decoder of `optimize=size`. For each occurrence it reads the tag, finds the field in the table, reads the value
 * and marks the field as present. A negative `pos` is a failure, and ends the loop.
 *
 * The steps share one function, since a call for each would nearly double the time on an interpreter.
 */
export function decoderFor(table: Table): TreeMessage["$decode"] {
  const dense = table.dense;
  // The fields whose presence bit lies in the first word are reset last, and only those that the input left alone.
  const resetLast = table.fields.filter((field) => field.$firstBit !== 0);
  const resetFirst = table.fields.filter((field) => field.$firstBit === 0);
  const demanding = table.fields.filter((field) => field.required || field.fixedCount);

  return function (this: TreeMessage, bytes: Input, pos: number, end: number, depth: number, fresh: boolean): number {
    if (depth < 0) return -1;
    const slots = this as unknown as Slots & { $0: number };
    const ctx = this.$ctx;
    let field: Field | undefined;
    let seenBits = 0;

    if (fresh) {
      for (let i = resetFirst.length - 1; i >= 0; i--) {
        field = resetFirst[i]!;
        if (field.bit !== 0 || field.oneof !== undefined) clearField(this, field);
        else if (field.isRepeated) (slots[field.name] as Container).length = 0;
        else if (field.cell) (slots[field.name] as Integer64).$reset(field);
        else slots[field.name] = field.initial;
      }
      if (this.$unknown) this.$unknown.$length = 0;
    }

    while (pos < end && pos >= 0) {
      // 1. The tag.
      const start = pos;
      let tag = bytes[pos++]!;
      if (tag > 127) {
        if (SHORTCUTS && pos < end && bytes[pos]! < 128) {
          // Shortcut: a tag of two bytes.
          tag += (bytes[pos++]! - 1) * 128;
        } else {
          pos = readTag(ctx, bytes, start, end);
          if (pos < 0) break;
          tag = ctx.$lo;
        }
      }

      // 2. The field. A tag without a value counts as unknown too, and fails there.
      const number = tag >>> 3;
      field = number < dense.length ? dense[number] : table.find(number);
      if (field === undefined || pos === end || (field.tag !== tag && !((tag & 7) === LEN && field.isPackable))) {
        pos = decodeUnknown(this, bytes, start, end, depth);
        continue;
      }

      // 3. The value.
      const shortcut = field.$shortcut;
      if (!SHORTCUTS || shortcut === NO_SHORTCUT) {
        const hasLength = (tag & 7) === LEN;
        let length = 0;
        if (hasLength) {
          const lengthAt = pos;
          if (SHORTCUTS) {
            // Shortcut: a length of one or two bytes.
            length = bytes[pos++]!;
            if (length > 127) length += (bytes[pos++]! - 1) * 128;
          }
          if (!(SHORTCUTS && length < 0x4000 && length <= end - pos)) {
            pos = readLength(ctx, bytes, lengthAt, end);
            if (pos < 0) break;
            length = ctx.$lo;
          }
        }

        // The value goes into the field's own object, a new element of its list, or a child that was absent.
        let target = slots[field.name];
        let isNew = true;
        if (field.isRepeated) {
          const list = target as ObjectList;
          if (field.isMap) {
            pos = (list as EntryList).$takeEntry(bytes, pos, pos + length, depth, false);
            continue;
          }
          if (field.isPackable) {
            pos = hasLength
              ? list.$takePacked(bytes, pos, pos + length, false)
              : list.$takeScalar(bytes, pos, end, false);
            continue;
          }
          target = list.length < list.$items.length ? list.$items[list.length++] : list.$append();
        } else if (target === undefined) {
          target = slots[field.name] = slots[field.keeper] ?? keptChild(this, field);
        } else {
          isNew = false;
        }

        if (target === undefined) {
          pos = -1;
        } else if (field.isByteString) {
          pos = (target as ByteString).$decode(bytes, pos, length, end);
        } else if (hasLength) {
          pos = (target as TreeMessage).$decode(bytes, pos, pos + length, depth - 1, isNew) === 0 ? pos + length : -1;
        } else if (field.wire === START_GROUP) {
          pos = decodeGroup(target as TreeMessage, tag, bytes, pos, end, depth - 1, isNew);
        } else {
          pos = readScalar(ctx, field, bytes, pos, end);
          if (pos < 0) break;
          if (field.closed && !declares(field, ctx.$lo)) {
            pos = decodeUnknown(this, bytes, start, end, depth);
            continue;
          }
          if (field.isWide) (target as Integer64).$store(ctx.$lo, ctx.$hi);
          else slots[field.name] = fromRegisters(ctx, field);
        }
      } else if (shortcut === INLINE_REAL) {
        // Shortcut: what `readScalar` and `fromRegisters` do for a float or a double.
        if (end - pos < (field.wire === I32 ? 4 : 8)) {
          pos = -1;
          break;
        }
        ctx.$low[0] = bytes[pos]! + bytes[pos + 1]! * 256 + bytes[pos + 2]! * 65536 + (bytes[pos + 3]! << 24);
        pos += 4;
        if (field.wire === I32) {
          slots[field.name] = ctx.$float[0];
        } else {
          ctx.$high[0] = bytes[pos]! + bytes[pos + 1]! * 256 + bytes[pos + 2]! * 65536 + (bytes[pos + 3]! << 24);
          pos += 4;
          slots[field.name] = ctx.$double[0];
        }
      } else {
        // Shortcut: the same for a varint, with no call for its first two bytes.
        let lo = bytes[pos++]!;
        let hi = 0;
        if (lo > 127) {
          lo += (pos < end ? bytes[pos++]! - 1 : 127) * 128;
          if (lo > 0x3fff) {
            lo = finishVarint(ctx, bytes, pos, end, lo);
            pos = ctx.$at;
            if (pos === -1) break;
            if (pos < 0) {
              hi = ctx.$hi;
              pos = ~pos;
            }
          }
        }
        if (shortcut === INLINE_INT32) {
          slots[field.name] =
            field.type === SINT32 ? (lo >>> 1) ^ -(lo & 1) : lo < 0 && field.isUnsigned ? lo >>> 0 : lo;
        } else if (shortcut === INLINE_BOOL) {
          slots[field.name] = lo !== 0 || hi !== 0;
        } else {
          const wide = slots[field.name] as Halves;
          wide.lo = lo >>> 0;
          wide.hi = hi < 0 && field.isUnsigned ? hi >>> 0 : hi;
        }
      }

      // 4. Presence. It is marked even if the value failed, since the reset that follows clears only what is marked.
      if (field.$firstBit !== 0) seenBits |= field.$firstBit;
      else if (field.bit !== 0 || field.oneof !== undefined) markSet(this, field);
    }

    if (resetLast.length > 0) {
      const staleBits = slots.$0 & ~seenBits;
      for (let i = fresh && staleBits !== 0 ? resetLast.length - 1 : -1; i >= 0; i--) {
        if ((staleBits & resetLast[i]!.$firstBit) !== 0) clearField(this, resetLast[i]!);
      }
      slots.$0 = fresh ? seenBits : seenBits | staleBits;
    }
    if (pos < 0) return pos;
    if (demanding.length > 0 && isIncomplete(this, demanding)) ctx.$suspect = true;
    return 0;
  };
}
