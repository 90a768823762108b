// Checks, reads and writes one number or bool by the facts of its field.

import type { Context } from "../memory/context.js";
import type { Input } from "../protocol/bytes.js";
import { FLOAT_OVERFLOW } from "../protocol/numbers.js";
import { FULL, putSint64, putUint32, putUint64 } from "../protocol/put.js";
import { type Registers, readBits } from "../protocol/scan.js";
import { BOOL, DOUBLE, ENUM, FLOAT, I64, INT32, SINT32, SINT64, VARINT } from "../protocol/types.js";
import { INVALID_ARGUMENT, OK, OUT_OF_RANGE, type Status } from "../status.js";
import type { FieldFacts } from "./facts.js";

export function checkNumber(field: FieldFacts, value: unknown): Status {
  if (typeof value !== (field.type === BOOL ? "boolean" : "number")) return INVALID_ARGUMENT;
  if (typeof value !== "number" || field.type === DOUBLE) return OK;
  if (field.type === FLOAT) return Math.abs(value) >= FLOAT_OVERFLOW && Math.abs(value) < Infinity ? OUT_OF_RANGE : OK;
  const whole = (value | 0) === value || value >>> 0 === value;
  return whole && value >= field.min && value <= field.max && (!field.closed || declares(field, value))
    ? OK
    : OUT_OF_RANGE;
}

/** A checked value as its field holds it: a float is rounded, and an integer has no negative zero. */
export function normalize(ctx: Context, field: FieldFacts, value: unknown): unknown {
  if (!field.isReal) return value === 0 ? 0 : value;
  if (field.type === DOUBLE) return value;
  ctx.$float[0] = value as number;
  return ctx.$float[0];
}

/** The value that `readScalar` left in the context. */
export function fromRegisters(ctx: Context, field: FieldFacts): number | boolean {
  if (field.type === BOOL) return ctx.$lo !== 0;
  if (!field.isReal) return field.isUnsigned ? ctx.$lo >>> 0 : ctx.$lo;
  ctx.$low[0] = ctx.$lo;
  if (field.type === FLOAT) return ctx.$float[0]!;
  ctx.$high[0] = ctx.$hi;
  return ctx.$double[0]!;
}

/** Puts a field's number, bool or 64-bit value into the context, as `putScalar` takes it. */
export function toRegisters(ctx: Context, field: FieldFacts, value: unknown): void {
  if (field.isReal) {
    (field.type === FLOAT ? ctx.$float : ctx.$double)[0] = value as number;
    ctx.$lo = ctx.$low[0]!;
    ctx.$hi = ctx.$high[0]!;
  } else {
    ctx.$lo = field.isWide ? (value as { lo: number }).lo | 0 : (value as number) | 0;
    ctx.$hi = field.isWide ? (value as { hi: number }).hi | 0 : 0;
  }
}

/** Whether a value belongs in the field. One that a closed enum does not declare is an unknown field instead. */
export function declares(field: FieldFacts, value: number): boolean {
  return field.closed === undefined || field.closed.indexOf(value) >= 0;
}

/** Reads a field's number or bool, undoes zigzag, and checks its range. Only a 64-bit value leaves `$hi` nonzero. */
export function readScalar(to: Registers, field: FieldFacts, bytes: Input, pos: number, end: number): number {
  pos = readBits(to, field.wire, bytes, pos, end);
  if (pos < 0) return pos;
  let lo = to.$lo;
  let hi = to.$hi;
  const type = field.type;
  if (type === SINT64) {
    const sign = -(lo & 1);
    lo = ((lo >>> 1) | (hi << 31)) ^ sign;
    hi = (hi >>> 1) ^ sign;
  } else if (!field.isWide && field.wire !== I64) {
    // Protobuf cuts a longer varint to 32 bits. A field that is narrowed to those very 32 refuses it instead.
    if (field.narrow && field.max > 0xffff && hi !== (type === INT32 ? lo >> 31 : 0)) return OUT_OF_RANGE;
    if (type === SINT32) lo = (lo >>> 1) ^ -(lo & 1);
    else if (type === BOOL) lo = (lo | hi) === 0 ? 0 : 1;
    hi = 0;
  }
  to.$lo = lo;
  to.$hi = hi;
  if (!field.narrow) return pos;
  const signed = !field.isUnsigned;
  const value = signed ? lo : lo >>> 0;
  const fits32 = !field.isWide || hi === (signed ? lo >> 31 : 0);
  return fits32 && value >= field.min && value <= field.max ? pos : OUT_OF_RANGE;
}

/** Writes a field's number or bool, given as the halves that `readScalar` would give. */
export function putScalar(
  field: FieldFacts,
  bytes: Uint8Array,
  pos: number,
  floor: number,
  lo: number,
  hi: number,
): number {
  const type = field.type;
  if (field.wire === VARINT) {
    if (type === SINT64) return putSint64(bytes, pos, floor, lo, hi);
    if (type === SINT32) return putUint32(bytes, pos, floor, (lo << 1) ^ (lo >> 31));
    return putUint64(bytes, pos, floor, lo, type === INT32 || type === ENUM ? lo >> 31 : hi);
  }
  const width = field.wire === I64 ? 8 : 4;
  pos -= width;
  if (pos < floor) return FULL;
  for (let i = 0; i < width; i++) bytes[pos + i] = ((i < 4 ? lo : hi) >>> (i * 8)) & 255;
  return pos;
}
