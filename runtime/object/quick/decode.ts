// The quick way of `decodeObject`. It reads the wire straight into plain objects, and adds up no less than a message with
// the same contents would be charged. A message's values gather in a record: an array with an element for each field.

// biome-ignore-all lint/suspicious/noAssignInExpressions: an interpreter saves a step with each

import type { Context } from "../../memory/context.js";
import { addEntry, type Plain } from "../../message/plain-form.js";
import { declares, fromRegisters, readScalar } from "../../message/scalars.js";
import { finishVarint, readLength, readTag, skipValue } from "../../protocol/scan.js";
import { LEN, VARINT } from "../../protocol/types.js";
import { OK } from "../../status.js";
import type { TreeClass } from "../../tree/message.js";
import type { Values } from "../../tree/plain-methods.js";
import type { ObjectOptions } from "../types.js";
import {
  BINARY,
  BLOCK_EXTRA,
  CHILD,
  chargeBriefly,
  checkCount,
  checkLength,
  FLAG,
  freeBytes,
  giveUp,
  INTEGER,
  quickDepth,
  type Shape,
  SINGLE,
  type Slot,
  shapeOf,
  TEXT,
  WIDE,
} from "./shape.js";
import { readText } from "./text.js";
import { asksOnlyForForms, Forms } from "./to-plain.js";

export function quickDecode(
  ctx: Context,
  type: TreeClass,
  bytes: Uint8Array,
  options: ObjectOptions | undefined,
): Plain | undefined {
  const free = freeBytes(ctx);
  // Lists of numbers are charged for once they are read, so the input's length is what bounds them until then.
  if (!asksOnlyForForms(options) || bytes.length > free || bytes.length > ctx.maxMessageBytes) return undefined;
  try {
    const shape = shapeOf(type);
    const decoder = new Decoder(ctx, new Forms(options), free);
    const plain = shape.$pack(decoder.$record(shape, bytes, 0, bytes.length, quickDepth(ctx)));
    chargeBriefly(ctx, free - decoder.$free);
    ctx.error.status = OK;
    return plain;
  } catch {
    return undefined;
  }
}

class Decoder {
  private readonly $ctx: Context;
  private readonly $forms: Forms;
  /** What is left of the budget. */
  $free: number;

  constructor(ctx: Context, forms: Forms, free: number) {
    this.$ctx = ctx;
    this.$forms = forms;
    this.$free = free;
  }

  /** The commonest values are read in place, since an interpreter pays dearly for a call. */
  $record(shape: Shape, bytes: Uint8Array, pos: number, end: number, depth: number): Values {
    if (depth < 0 || this.$free < 0 || !shape.$isUsual) giveUp();
    const ctx = this.$ctx;
    const values = shape.$blank.slice();
    const numbered = shape.$numbered;
    let chosen = 0;
    while (pos < end) {
      let tag = bytes[pos++]!;
      if (tag > 127 && (tag += (bytes[pos++]! - 1) * 128) > 0x3fff) {
        if ((pos = readTag(ctx, bytes, pos - 2, end)) < 0) giveUp();
        tag = ctx.$lo;
      }
      if (!(pos < end)) giveUp();
      const slot = tag >>> 3 < numbered.length ? numbered[tag >>> 3] : farSlot(shape, tag);
      if (slot === undefined || slot.$tag !== tag) {
        pos = this.$other(slot, values, tag, bytes, pos, end, depth);
        continue;
      }
      const { $kind: kind, $index: index } = slot;
      let value: unknown;
      if (kind > WIDE) {
        let length = bytes[pos++]!;
        if (length > 127) {
          pos = readLength(ctx, bytes, pos - 1, end);
          length = ctx.$lo;
        }
        if (pos < 0 || length > end - pos) giveUp();
        if (kind === CHILD) {
          const inner = slot.$shape ?? slot.$open();
          this.$free -= slot.$cost;
          const record = this.$record(inner, bytes, pos, (pos += length), depth - 1);
          // A map's entry stays a record until the map is settled. A second occurrence of a child would be a merge.
          value = slot.$field.isMap
            ? record
            : slot.$repeats || values[index] === undefined
              ? inner.$pack(record)
              : giveUp();
        } else {
          if (length > slot.$maxBytes || length > ctx.maxStringBytes) checkLength(ctx, slot, length);
          this.$free -= length + (length >> 4) + BLOCK_EXTRA;
          value = kind === TEXT ? readText(bytes, pos, pos + length) : this.$forms.$ofBytes(bytes, pos, length);
          pos += length;
        }
      } else if (kind <= FLAG && slot.$wire === VARINT && !slot.$isPicky) {
        let bits = bytes[pos++]!;
        if (bits > 127 && (bits += (pos < end ? bytes[pos++]! - 1 : 127) * 128) > 0x3fff) {
          bits = finishVarint(ctx, bytes, pos, end, bits);
          if ((pos = ctx.$at) < 0 && ((pos = ~pos) === 0 || kind === FLAG)) giveUp();
        }
        if (kind === FLAG) value = bits !== 0;
        else value = slot.$isZigzag ? (bits >>> 1) ^ -(bits & 1) : slot.$isUnsigned ? bits >>> 0 : bits;
      } else if (kind === SINGLE) {
        if ((pos += 4) > end) giveUp();
        ctx.$low[0] = bytes[pos - 4]! + bytes[pos - 3]! * 256 + bytes[pos - 2]! * 65536 + (bytes[pos - 1]! << 24);
        value = ctx.$float[0];
      } else {
        pos = readScalar(ctx, slot.$field, bytes, pos, end);
        value = pos < 0 ? giveUp() : this.$inRegisters(slot);
      }
      if (slot.$repeats) {
        if (values[index] === undefined) values[index] = [value];
        else (values[index] as unknown[]).push(value);
      } else {
        if (slot.$rivals !== 0) chosen = (chosen & slot.$rivals) === 0 ? chosen | slot.$rivals : giveUp();
        values[index] = value;
      }
    }
    const unsettled = shape.$unsettled;
    for (let i = 0; i < unsettled.length; i++) {
      const slot = unsettled[i]!;
      const value = values[slot.$index];
      if (value === undefined) values[slot.$index] = slot.$repeats && !slot.$field.isMap ? [] : this.$missing(slot);
      else if (slot.$repeats) values[slot.$index] = this.$settle(slot, value as unknown[]);
    }
    return values;
  }

  /** The value that `readScalar` left. */
  private $inRegisters({ $field: field, $kind: kind, $isUnsigned: isUnsigned }: Slot): unknown {
    const ctx = this.$ctx;
    if (kind === WIDE) return this.$forms.$ofWide(ctx.$lo >>> 0, isUnsigned ? ctx.$hi >>> 0 : ctx.$hi);
    return declares(field, ctx.$lo) ? fromRegisters(ctx, field) : giveUp();
  }

  /** Reads a packed run, or passes over an unknown field. Returns the position after it. */
  private $other(
    slot: Slot | undefined,
    values: Values,
    tag: number,
    bytes: Uint8Array,
    pos: number,
    end: number,
    depth: number,
  ): number {
    const ctx = this.$ctx;
    if (slot === undefined) {
      if (tag >>> 3 === 0 || (tag & 7) > 5 || ctx.unknownFields === "keep") giveUp();
      pos = skipValue(ctx, tag, bytes, pos, end, depth);
      return pos < 0 ? giveUp() : pos;
    }
    if ((tag & 7) !== LEN || !slot.$repeats || slot.$kind > WIDE || (pos = readLength(ctx, bytes, pos, end)) < 0)
      giveUp();
    end = pos + ctx.$lo;
    if (slot.$kind === INTEGER && slot.$wire === VARINT && !slot.$isPicky && values[slot.$index] === undefined) {
      values[slot.$index] = readVarints(ctx, slot, bytes, pos, end);
      return end;
    }
    const list = (values[slot.$index] ?? []) as unknown[];
    while (pos < end) {
      pos = readScalar(ctx, slot.$field, bytes, pos, end);
      list.push(pos < 0 ? giveUp() : this.$inRegisters(slot));
    }
    values[slot.$index] = list;
    return end;
  }

  /** What a field without presence holds if the input left it out. */
  private $missing({ $field: field, $kind: kind }: Slot): unknown {
    if (field.isMap) return {};
    if (field.required || field.fixedBytes || kind === CHILD) giveUp();
    return kind === BINARY ? this.$forms.$ofBytes(this.$ctx.$nothing, 0, 0) : this.$forms.$ofWide(0, 0);
  }

  /** Checks a whole list, or makes a map of its entries. */
  private $settle(slot: Slot, list: unknown[]): unknown {
    const { $field: field, $kind: kind } = slot;
    const count = list.length;
    if (count > 0) checkCount(this.$ctx, slot, count);
    if (kind !== CHILD) this.$free -= slot.$listCost(count);
    if (!field.isMap) return list;
    const plain: Plain = {};
    for (let i = 0; i < count; i++) {
      const entry = list[i] as [string, unknown];
      if (entry[0] === "__proto__") addEntry(plain, entry[0], entry[1]);
      else plain[entry[0]] = entry[1];
    }
    return plain;
  }
}

/** The slot of a field whose number lies beyond the index. */
function farSlot({ $slots: slots }: Shape, tag: number): Slot | undefined {
  let i = slots.length - 1;
  while (i >= 0 && slots[i]!.$field.number > tag >>> 3) i--;
  return i >= 0 && slots[i]!.$field.number === tag >>> 3 ? slots[i] : undefined;
}

/** A packed run of the commonest numbers. */
function readVarints(
  ctx: Context,
  { $isZigzag: isZigzag, $isUnsigned: isUnsigned }: Slot,
  bytes: Uint8Array,
  pos: number,
  end: number,
): number[] {
  const list: number[] = [];
  // With a last byte that ends a varint, the loop can read a second byte unchecked.
  if (pos < end && bytes[end - 1]! > 127) giveUp();
  for (let count = 0; pos < end; count++) {
    let value = bytes[pos++]!;
    if (value > 127 && (value += (bytes[pos++]! - 1) * 128) > 0x3fff) {
      value = finishVarint(ctx, bytes, pos, end, value);
      if ((pos = ctx.$at) < 0 && (pos = ~pos) === 0) giveUp();
      if (isUnsigned) value >>>= 0;
    }
    list[count] = isZigzag ? (value >>> 1) ^ -(value & 1) : value;
  }
  return list;
}
