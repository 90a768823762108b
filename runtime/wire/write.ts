// Each function appends one piece of the wire format to a writer, whole or not at all. Values are checked as the
// setters check them.

import { asBytes, copyBytes, moveBytes } from "../host/host.js";
import type { BytesInput, BytesSource, Utf8 } from "../message/strings.js";
import { holdsBytes, isByteRange, lengthOf } from "../protocol/bytes.js";
import { halves, type Int64Input, split64 } from "../protocol/int64.js";
import { FLOAT_OVERFLOW, isIndex, refuse } from "../protocol/numbers.js";
import { putUint32, putUint64, varintSize } from "../protocol/put.js";
import { I32 } from "../protocol/types.js";
import { encodeUtf8, utf8Length } from "../protocol/unicode.js";
import { Writer } from "../protocol/writer.js";
import { INVALID_ARGUMENT, INVALID_UTF8, OK, OUT_OF_RANGE, OUTPUT_FULL, type Status } from "../status.js";
import type { WireType } from "./wire-type.js";

const MAX_FIELD_NUMBER = 0x1fffffff;

export function writeTag(writer: Writer, fieldNumber: number, wireType: WireType): Status {
  if (!isIndex(fieldNumber) || fieldNumber < 1 || fieldNumber > MAX_FIELD_NUMBER) return refuse(fieldNumber);
  if (!isIndex(wireType) || wireType > I32) return refuse(wireType);
  return varint(writer, (fieldNumber << 3) | wireType, 0);
}

/** This also writes an enum. A negative value takes ten bytes. */
export function writeInt32(writer: Writer, value: number): Status {
  return isInt32(value) ? varint(writer, value | 0, value >> 31) : refuse(value);
}

export function writeUint32(writer: Writer, value: number): Status {
  return isIndex(value) ? varint(writer, value | 0, 0) : refuse(value);
}

export function writeSint32(writer: Writer, value: number): Status {
  return isInt32(value) ? varint(writer, (value << 1) ^ (value >> 31), 0) : refuse(value);
}

export function writeFixed32(writer: Writer, value: number): Status {
  return isIndex(value) ? fixed(writer, 4, value | 0, 0) : refuse(value);
}

export function writeSfixed32(writer: Writer, value: number): Status {
  return isInt32(value) ? fixed(writer, 4, value, 0) : refuse(value);
}

export function writeBool(writer: Writer, value: boolean): Status {
  return typeof value === "boolean" ? varint(writer, value ? 1 : 0, 0) : INVALID_ARGUMENT;
}

export function writeInt64(writer: Writer, value: Int64Input): Status {
  return split64(value, true) || varint(writer, halves.$lo, halves.$hi);
}

export function writeUint64(writer: Writer, value: Int64Input): Status {
  return split64(value, false) || varint(writer, halves.$lo, halves.$hi);
}

export function writeSint64(writer: Writer, value: Int64Input): Status {
  const status = split64(value, true);
  const { $lo: lo, $hi: hi } = halves;
  return status || varint(writer, (lo << 1) ^ (hi >> 31), ((hi << 1) | (lo >>> 31)) ^ (hi >> 31));
}

export function writeFixed64(writer: Writer, value: Int64Input): Status {
  return split64(value, false) || fixed(writer, 8, halves.$lo, halves.$hi);
}

export function writeSfixed64(writer: Writer, value: Int64Input): Status {
  return split64(value, true) || fixed(writer, 8, halves.$lo, halves.$hi);
}

/** Rounds to 32 bits. A finite value that would round to an infinity is `OutOfRange`. */
export function writeFloat(writer: Writer, value: number): Status {
  if (typeof value !== "number") return INVALID_ARGUMENT;
  if (Math.abs(value) >= FLOAT_OVERFLOW && Math.abs(value) < Infinity) return OUT_OF_RANGE;
  const status = grow(writer, 4);
  if (status === OK) writer.$view.setFloat32(writer.length - 4, value, true);
  return status;
}

export function writeDouble(writer: Writer, value: number): Status {
  const status = typeof value === "number" ? grow(writer, 8) : INVALID_ARGUMENT;
  if (status === OK) writer.$view.setFloat64(writer.length - 8, value, true);
  return status;
}

/** Writes the length and the text. A lone surrogate is `InvalidUtf8`. */
export function writeString(writer: Writer, value: string | Utf8): Status {
  if (typeof value !== "string") {
    return isByteRange(value) && value.$isText() ? copy(writer, value, true) : INVALID_ARGUMENT;
  }
  const length = utf8Length(value);
  const status = length < 0 ? INVALID_UTF8 : grow(writer, varintSize(length) + length);
  if (status !== OK) return status;
  putUint32(writer.bytes, writer.length - length, 0, length);
  encodeUtf8(value, writer.bytes, writer.length - length);
  return OK;
}

/** Writes the length and the bytes. */
export function writeBytes(writer: Writer, value: BytesSource): Status {
  return copy(writer, value, true);
}

/** Writes bytes as they are, without a length: all of them, or those from `start` to `end`. */
export function writeRaw(writer: Writer, bytes: BytesSource, start?: number, end?: number): Status {
  return copy(writer, bytes, false, start, end);
}

/**
 * Makes all that was written since `writer.length` was `start` one length-delimited value, by putting its length
 * before it. This ends a nested message or a packed run.
 */
export function prefixLength(writer: Writer, start: number): Status {
  if (grow(writer, 0) !== OK || !isIndex(start) || start > writer.length) return INVALID_ARGUMENT;
  const length = writer.length - start;
  const prefix = varintSize(length);
  const status = grow(writer, prefix);
  if (status !== OK) return status;
  moveBytes(writer.bytes, start + prefix, start, length);
  putUint32(writer.bytes, start + prefix, start, length);
  return OK;
}

function isInt32(value: unknown): boolean {
  return typeof value === "number" && (value | 0) === value;
}

/** Adds `size` bytes to the writer's length, for the caller to fill. */
function grow(writer: Writer, size: number): Status {
  if (!(writer instanceof Writer) || !isIndex(writer.length) || writer.length > writer.bytes.length) {
    return INVALID_ARGUMENT;
  }
  if (size > writer.bytes.length - writer.length) return OUTPUT_FULL;
  writer.length += size;
  return OK;
}

function varint(writer: Writer, lo: number, hi: number): Status {
  // Five bytes hold 35 bits, so three of `hi`.
  const status = grow(writer, hi === 0 ? varintSize(lo) : hi >>> 3 === 0 ? 5 : 5 + varintSize(hi >>> 3));
  if (status === OK) putUint64(writer.bytes, writer.length, 0, lo, hi);
  return status;
}

function fixed(writer: Writer, width: number, lo: number, hi: number): Status {
  const status = grow(writer, width);
  if (status !== OK) return status;
  writer.$view.setInt32(writer.length - width, lo, true);
  if (width === 8) writer.$view.setInt32(writer.length - 4, hi, true);
  return OK;
}

function copy(writer: Writer, given: BytesSource | Utf8, delimited: boolean, start: number = 0, end?: number): Status {
  const source = asBytes<BytesInput | Utf8>(given);
  const held = isByteRange(source) ? source : undefined;
  const size = held ? held.$length : lengthOf(source);
  if (end === undefined) end = size;
  if (!isIndex(start) || !isIndex(end) || start > end || end > size) return INVALID_ARGUMENT;
  if (!held && !holdsBytes(source as number[], start, end)) return OUT_OF_RANGE;
  const length = end - start;
  const status = grow(writer, (delimited ? varintSize(length) : 0) + length);
  if (status !== OK) return status;
  const to = writer.length - length;
  copyBytes(writer.bytes, to, held ? held.$data : (source as number[]), (held ? held.$start : 0) + start, length);
  if (delimited) putUint32(writer.bytes, to, 0, length);
  return OK;
}
