// The quick way of `decodeObject`. It reads the wire straight into plain objects, and adds up no less than a message with
// the same contents would be charged. A message's values gather in a record: an array with an element for each field.

// biome-ignore-all lint/suspicious/noAssignInExpressions: an interpreter saves a step with each

import { COMPILES } from "../../host/host.js";
import type { Context } from "../../memory/context.js";
import { giveUp } from "../../message/give-up.js";
import { addEntry, type Plain } from "../../message/plain-form.js";
import { declares, fromRegisters, readScalar } from "../../message/scalars.js";
import { finishVarint, readLength, readTag, skipValue } from "../../protocol/scan.js";
import { LEN } from "../../protocol/types.js";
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
  freeBytes,
  quickDepth,
  READ_BOOL,
  READ_CHILD,
  READ_CLOSED,
  READ_EIGHT,
  READ_FIXED,
  READ_FLOAT,
  READ_LONG,
  READ_SIGNED,
  READ_TEXT,
  READ_UNSIGNED,
  READ_ZIGZAG,
  type Shape,
  type Slot,
  shapeOf,
  WIDE,
} from "./shape.js";
import { readText } from "./text.js";
import { type Forms, formsFor } from "./to-plain.js";

// The state of the call, during which no code of the program runs.
let forms: Forms;
/** What is left of the budget. */
let free = 0;

export function quickDecode(
  ctx: Context,
  type: TreeClass,
  bytes: Uint8Array,
  options: ObjectOptions | undefined,
): Plain | undefined {
  const asked = formsFor(options);
  const budget = freeBytes(ctx);
  const length = bytes.length;
  // Lists of numbers are charged for once they are read, so the input's length is what bounds them until then.
  if (!asked || length > budget || length > ctx.maxMessageBytes) return undefined;
  forms = asked;
  free = budget;
  try {
    const shape = shapeOf(type);
    const plain = shape.$pack(readRecord(ctx, shape, bytes, 0, length, quickDepth(ctx)));
    chargeBriefly(ctx, budget - free);
    ctx.error.status = OK;
    return plain;
  } catch {
    return undefined;
  }
}

/** The commonest values are read in place, since an interpreter pays dearly for a call. */
function readRecord(ctx: Context, shape: Shape, bytes: Uint8Array, pos: number, end: number, depth: number): Values {
  if (depth < 0 || free < 0 || !shape.$isUsual) giveUp();
  const values = shape.$blank.slice();
  const tagged = shape.$tagged;
  const tags = tagged.length;
  let chosen = 0;
  while (pos < end) {
    let tag = bytes[pos++]!;
    if (tag > 127 && (tag += (bytes[pos++]! - 1) * 128) > 0x3fff) {
      if ((pos = readTag(ctx, bytes, pos - 2, end)) < 0) giveUp();
      tag = ctx.$lo >>> 0;
    }
    if (!(pos < end)) giveUp();
    const slot = tag < tags ? tagged[tag] : farSlot(shape, tag);
    if (slot === undefined) {
      pos = readOther(ctx, shape, values, tag, bytes, pos, end, depth);
      continue;
    }
    const way = slot.$way;
    let value: unknown;
    if (way <= READ_LONG) {
      let bits = bytes[pos++]!;
      let high = 0;
      if (bits > 127 && (bits += (pos < end ? bytes[pos++]! - 1 : 127) * 128) > 0x3fff) {
        bits = finishVarint(ctx, bytes, pos, end, bits);
        if ((pos = ctx.$at) < 0) high = (pos = ~pos) === 0 ? giveUp() : ctx.$hi;
      }
      if (way === READ_UNSIGNED) value = bits >>> 0;
      else if (way === READ_SIGNED) value = bits;
      else if (way === READ_BOOL) value = (bits | high) !== 0;
      else if (way === READ_ZIGZAG) value = (bits >>> 1) ^ -(bits & 1);
      else if (way === READ_CLOSED) value = declares(slot.$field, bits) ? bits : giveUp();
      else value = forms.$ofWide(bits >>> 0, slot.$isUnsigned ? high >>> 0 : high);
    } else if (way >= READ_TEXT) {
      let length = bytes[pos++]!;
      if (length > 127) {
        if ((pos = readLength(ctx, bytes, pos - 1, end)) < 0) giveUp();
        length = ctx.$lo;
      }
      if (length > end - pos) giveUp();
      if (way >= READ_CHILD) {
        const inner = slot.$shape ?? slot.$open();
        free -= slot.$cost;
        value = readRecord(ctx, inner, bytes, pos, (pos += length), depth - 1);
        // A map's entry stays a record until the map is settled. A second occurrence of a child would be a merge.
        if (way === READ_CHILD) value = slot.$repeats || !values[slot.$index] ? inner.$pack(value as Values) : giveUp();
      } else {
        if (length > slot.$maxBytes || length > ctx.maxStringBytes) checkLength(ctx, slot, length);
        free -= length + (length >> 4) + BLOCK_EXTRA;
        value = way === READ_TEXT ? readText(bytes, pos, pos + length) : forms.$ofBytes(bytes, pos, length);
        pos += length;
      }
    } else if (way <= READ_FIXED) {
      if ((pos += 4) > end) giveUp();
      const bits = bytes[pos - 4]! + bytes[pos - 3]! * 256 + bytes[pos - 2]! * 65536 + (bytes[pos - 1]! << 24);
      if (way === READ_FLOAT) {
        ctx.$low[0] = bits;
        value = ctx.$float[0];
      } else {
        value = slot.$isUnsigned ? bits >>> 0 : bits;
      }
    } else if (way === READ_EIGHT) {
      if ((pos += 8) > end) giveUp();
      const low = bytes[pos - 8]! + bytes[pos - 7]! * 256 + bytes[pos - 6]! * 65536 + (bytes[pos - 5]! << 24);
      const high = bytes[pos - 4]! + bytes[pos - 3]! * 256 + bytes[pos - 2]! * 65536 + (bytes[pos - 1]! << 24);
      if (slot.$kind === WIDE) {
        value = forms.$ofWide(low >>> 0, slot.$isUnsigned ? high >>> 0 : high);
      } else {
        ctx.$low[0] = low;
        ctx.$high[0] = high;
        value = ctx.$double[0];
      }
    } else {
      pos = slot.$kind === CHILD ? giveUp() : readScalar(ctx, slot.$field, bytes, pos, end);
      value = pos < 0 ? giveUp() : inRegisters(ctx, slot);
    }
    if (slot.$isAlone) {
      values[slot.$index] = value;
    } else if (slot.$repeats) {
      const list = values[slot.$index] as unknown[] | undefined;
      if (list === undefined) values[slot.$index] = [value];
      else if (COMPILES) list.push(value);
      else list[list.length] = value;
    } else {
      chosen = (chosen & slot.$rivals) === 0 ? chosen | slot.$rivals : giveUp();
      values[slot.$index] = value;
    }
  }
  for (let unsettled = shape.$unsettled, i = unsettled.length - 1; i >= 0; i--) {
    const slot = unsettled[i]!;
    const value = values[slot.$index];
    if (value === undefined) values[slot.$index] = slot.$repeats && !slot.$field.isMap ? [] : missing(ctx, slot);
    else if (slot.$repeats) values[slot.$index] = settle(ctx, slot, value as unknown[]);
  }
  return values;
}

/** The value that `readScalar` left. */
function inRegisters(ctx: Context, { $field: field, $kind: kind, $isUnsigned: isUnsigned }: Slot): unknown {
  if (kind === WIDE) return forms.$ofWide(ctx.$lo >>> 0, isUnsigned ? ctx.$hi >>> 0 : ctx.$hi);
  return declares(field, ctx.$lo) ? fromRegisters(ctx, field) : giveUp();
}

/** The slot of a tag that lies beyond the index. */
function farSlot(shape: Shape, tag: number): Slot | undefined {
  const slot = shape.$find(tag >>> 3);
  return slot?.$tag === (tag | 0) ? slot : undefined;
}

/** Reads a packed run, or passes over an unknown field. Returns the position after it. */
function readOther(
  ctx: Context,
  shape: Shape,
  values: Values,
  tag: number,
  bytes: Uint8Array,
  pos: number,
  end: number,
  depth: number,
): number {
  const slot = shape.$find(tag >>> 3);
  if (slot === undefined) {
    if (tag >>> 3 === 0 || (tag & 7) > 5 || ctx.unknownFields === "keep") giveUp();
    if ((tag & 5) === 0 && bytes[pos]! < 128) {
      // A varint or a length of one byte.
      pos += (tag & LEN) === 0 ? 1 : bytes[pos]! + 1;
      return pos > end ? giveUp() : pos;
    }
    pos = skipValue(ctx, tag | 0, bytes, pos, end, depth);
    return pos < 0 ? giveUp() : pos;
  }
  if ((tag & 7) !== LEN || !slot.$repeats || slot.$kind > WIDE) giveUp();
  let length = bytes[pos++]!;
  if (length > 127) {
    if ((pos = readLength(ctx, bytes, pos - 1, end)) < 0) giveUp();
    length = ctx.$lo;
  }
  end = length > end - pos ? giveUp() : pos + length;
  if (slot.$way <= READ_ZIGZAG && values[slot.$index] === undefined) {
    values[slot.$index] = readVarints(ctx, slot.$way, bytes, pos, end);
    return end;
  }
  const list = (values[slot.$index] ?? []) as unknown[];
  while (pos < end) {
    pos = readScalar(ctx, slot.$field, bytes, pos, end);
    list.push(pos < 0 ? giveUp() : inRegisters(ctx, slot));
  }
  values[slot.$index] = list;
  return end;
}

/** A packed run of the commonest numbers. */
function readVarints(ctx: Context, way: number, bytes: Uint8Array, pos: number, end: number): number[] {
  // If the run's last byte ends a varint, no varint runs past it, and the loop needs no test before a second byte.
  if (pos < end && bytes[end - 1]! > 127) giveUp();
  let count = 0;
  // On V8, counting first takes less time than growing the array.
  if (COMPILES) for (let i = pos; i < end; i++) count += 1 - (bytes[i]! >> 7);
  const list: number[] = COMPILES ? new Array(count) : [];
  const isZigzag = way === READ_ZIGZAG;
  for (count = 0; pos < end; count++) {
    let value = bytes[pos++]!;
    if (value > 127 && (value += (bytes[pos++]! - 1) * 128) > 0x3fff) {
      value = finishVarint(ctx, bytes, pos, end, value);
      if ((pos = ctx.$at) < 0 && (pos = ~pos) === 0) giveUp();
      if (way === READ_UNSIGNED) value >>>= 0;
    }
    list[count] = isZigzag ? (value >>> 1) ^ -(value & 1) : value;
  }
  return list;
}

/** What a field without presence holds if the input left it out. */
function missing(ctx: Context, { $field: field, $kind: kind }: Slot): unknown {
  if (field.isMap) return {};
  if (field.required || field.fixedBytes || kind === CHILD) giveUp();
  return kind === BINARY ? forms.$ofBytes(ctx.$nothing, 0, 0) : forms.$ofWide(0, 0);
}

/** Checks a whole list, or makes a map of its entries. */
function settle(ctx: Context, slot: Slot, list: unknown[]): unknown {
  const count = list.length;
  if (count > 0) checkCount(ctx, slot, count);
  if (slot.$kind !== CHILD) free -= slot.$listCost(count, true);
  if (slot.$way <= READ_CHILD) return list;
  const plain: Plain = {};
  for (let i = 0; i < count; i++) {
    const entry = list[i] as [string, unknown];
    if (entry[0] === "__proto__") addEntry(plain, entry[0], entry[1]);
    else plain[entry[0]] = entry[1];
  }
  return plain;
}
