// Random messages and random wire input for any descriptor. The bytes are written by protobuf-es, never by boundbuf.

import {
  type DescEnum,
  type DescField,
  type DescMessage,
  fromBinary,
  type Message,
  ScalarType,
} from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { FeatureSet_FieldPresence } from "@bufbuild/protobuf/wkt";
import type { MessageClass } from "../../runtime/index.js";
import type { Field } from "../../runtime/tree/table.js";
import { Random } from "./random.js";

export interface Shape {
  /** The generated class. With it, values keep within the bounds, and often reach them. */
  readonly type?: MessageClass | undefined;
  /** Levels of children below this one, required ones apart. Default 3. */
  readonly depth?: number;
  /** The chance that a field is set. Default: about six fields a message. */
  readonly density?: number;
  /**
   * Uses the format's freedoms: any order, repeats of singular fields and map keys, several members of a oneof, either
   * packing, entries without a key or value, unknown fields, undeclared enum values. Repeats may pass a count's bound.
   */
  readonly wild?: boolean;
}

/** A protobuf-es message with random contents. */
export function randomMessage(desc: DescMessage, random: Random, shape: Shape = {}): Message {
  return fromBinary(desc, randomWire(desc, random, shape));
}

/** Well-formed input for a message. */
export function randomWire(desc: DescMessage, random: Random, shape: Shape = {}): Uint8Array {
  return concat(randomOccurrences(desc, random, shape));
}

/** Well-formed input, as its top-level occurrences. */
export function randomOccurrences(desc: DescMessage, random: Random, shape: Shape = {}): Uint8Array[] {
  const { depth = 3, density = Math.min(0.7, 6 / desc.fields.length), wild } = shape;
  const members = new Map(
    desc.oneofs.map((oneof) => [oneof, random.pick(desc.fields.filter((field) => field.oneof === oneof))]),
  );
  const fields = desc.fields.filter((field) => {
    if (field.presence === FeatureSet_FieldPresence.LEGACY_REQUIRED) return !wild || random.chance(0.95);
    if (field.message && depth <= 0) return false;
    return (wild || !field.oneof || members.get(field.oneof) === field) && random.chance(density);
  });
  fields.sort((a, b) => a.number - b.number);
  for (let i = wild && fields.length > 0 ? random.below(4) : 0; i > 0; i--) {
    const field = random.pick(fields);
    fields.push(field, ...(field.oneof && depth > 0 ? [random.pick(field.oneof.fields), field] : []));
  }
  const occurrences = fields.flatMap((field) => occurrencesOf(field, random, { ...shape, depth }));
  if (!wild) return occurrences;
  while (random.chance(0.25)) occurrences.push(unknownField(desc, random));
  for (let i = occurrences.length - 1; i > 0; i--) occurrences.push(...occurrences.splice(random.below(i + 1), 1));
  return occurrences;
}

/** A copy of the input with one to three bytes changed, added or dropped, or with its end cut off. */
export function damage(input: Uint8Array, random: Random): Uint8Array {
  const bytes = [...input];
  for (let i = random.below(3); i >= 0; i--) {
    const at = random.below(bytes.length);
    const byte = random.pick([0, 0x7f, 0x80, 0xff, random.below(256), (bytes[at] ?? 0) ^ (1 << random.below(8))]);
    random.pick([
      () => bytes.splice(at, 1, byte),
      () => bytes.splice(at, 1, byte),
      () => bytes.splice(at, 0, byte),
      () => bytes.splice(at, 1),
      () => bytes.splice(at),
    ])();
  }
  return Uint8Array.from(bytes);
}

export function concat(parts: readonly Uint8Array[]): Uint8Array {
  return new Uint8Array(Buffer.concat(parts));
}

function occurrencesOf(field: DescField, random: Random, shape: Shape): Uint8Array[] {
  const row = shape.type?.$table.resolve().find(field.number);
  const one = (): Uint8Array => occurrence(field, field.number, row, random, shape);
  if (field.fieldKind !== "list" && field.fieldKind !== "map") return [one()];
  const count = row?.fixedCount ? row.maxCount : sizeUpTo(row?.maxCount, field.message ? 3 : 6, random);
  if (field.fieldKind === "map") return Array.from({ length: count }, () => entry(field, row, random, shape));
  const packable = !field.message && wireTypeOf(field) !== WireType.LengthDelimited;
  if (!packable || !(shape.wild ? random.chance(0.5) : field.packed && count > 0))
    return Array.from({ length: count }, one);
  const writer = new BinaryWriter().tag(field.number, WireType.LengthDelimited).fork();
  for (let i = 0; i < count; i++) writeScalar(writer, field, row, random, shape);
  return [writer.join().finish()];
}

function entry(field: DescField & { fieldKind: "map" }, row: Field | undefined, random: Random, shape: Shape) {
  const rows = row?.child?.$table.resolve().fields;
  // Few seeds give few keys, which then repeat.
  const keys = shape.wild && random.chance(0.6) ? new Random(random.below(3)) : random;
  const key = (): Uint8Array => occurrence({ scalar: field.mapKey }, 1, rows?.[0], keys, shape);
  const value = (): Uint8Array => occurrence(field, 2, rows?.[1], random, shape);
  const unusual = [[value, key], [key], [value], [], [key, value, key], [value, key, value]];
  const parts = shape.wild && random.chance(0.3) ? random.pick(unusual) : [key, value];
  const body = concat(parts.map((part) => part()));
  return new BinaryWriter().tag(field.number, WireType.LengthDelimited).bytes(body).finish();
}

interface ValueType {
  readonly scalar?: ScalarType | undefined;
  readonly enum?: DescEnum | undefined;
  readonly message?: DescMessage | undefined;
  readonly delimitedEncoding?: boolean;
}

function occurrence(type: ValueType, number: number, row: Field | undefined, random: Random, shape: Shape): Uint8Array {
  const writer = new BinaryWriter();
  if (!type.message) return writeScalar(writer.tag(number, wireTypeOf(type)), type, row, random, shape).finish();
  const body = randomWire(type.message, random, { ...shape, type: row?.child, depth: shape.depth! - 1 });
  if (!type.delimitedEncoding) return writer.tag(number, WireType.LengthDelimited).bytes(body).finish();
  return writer.tag(number, WireType.StartGroup).raw(body).tag(number, WireType.EndGroup).finish();
}

function wireTypeOf({ scalar }: ValueType): WireType {
  const name = ScalarType[scalar ?? ScalarType.INT32];
  if (/STRING|BYTES/.test(name)) return WireType.LengthDelimited;
  return /FLOAT|FIXED32/.test(name) ? WireType.Bit32 : /DOUBLE|FIXED64/.test(name) ? WireType.Bit64 : WireType.Varint;
}

const REALS = [0, -0, 1, -1.5, 0.1, 1e-40, 3.4e38, Infinity, -Infinity, NaN];
const CHARACTERS = [..."abcXYZ09 _\0\x7f\x80é߿ࠀ€\ufeff\uffff😀\u{10ffff}"];

function writeScalar(writer: BinaryWriter, type: ValueType, row: Field | undefined, random: Random, shape: Shape) {
  if (type.enum) {
    const stray = (type.enum.open || shape.wild) && random.chance(0.2);
    return writer.int32(stray ? Number(integer(32, true, random)) : random.pick(type.enum.values).number);
  }
  const name = ScalarType[type.scalar!].toLowerCase();
  if (name === "bool") return writer.bool(random.chance(0.6));
  if (name === "float" || name === "double")
    return writer[name](random.chance(0.4) ? random.pick(REALS) : (random.bits() - 2 ** 31) / 1000);
  if (name === "bytes" || name === "string") {
    const length = row?.fixedBytes ? row.maxBytes : sizeUpTo(row?.maxBytes, random.chance(0.05) ? 400 : 12, random);
    return name === "bytes" ? writer.bytes(random.bytes(length)) : writer.string(text(length, random));
  }
  const wide = name.endsWith("64");
  const bits = row?.narrow ? Math.log2(row.max - row.min + 1) : wide ? 64 : 32;
  const value = integer(bits, /^[is]/.test(name), random);
  return wide ? writer[name as "int64"](value) : writer[name as "int32"](Number(value));
}

/** Of any length in bits, and often at the edge of one. */
function integer(bits: number, signed: boolean, random: Random): bigint {
  const edge = 1n << BigInt(random.pick([0, 7, 14, 31, 32, 53, bits - 1, bits, random.below(bits)]));
  const noise = (BigInt(random.bits()) << 32n) | BigInt(random.bits());
  const value = random.pick([edge, edge - 1n, noise % edge, noise % edge, -(noise % edge)]);
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

/** A string of exactly this many bytes in UTF-8. */
function text(byteLength: number, random: Random): string {
  const alphabet = random.chance(0.5) ? CHARACTERS.slice(0, 10) : CHARACTERS;
  let result = "";
  for (let left = byteLength; left > 0; ) {
    const character = random.pick(alphabet);
    // TextDecoder, and so protobuf-es, drops a leading byte-order mark.
    if (Buffer.byteLength(character) > left || (result === "" && character === "\ufeff")) continue;
    result += character;
    left -= Buffer.byteLength(character);
  }
  return result;
}

function sizeUpTo(bound: number | undefined, usual: number, random: Random): number {
  if (bound !== undefined && bound <= 4096 && random.chance(0.3)) return bound;
  return random.below(Math.min(bound ?? usual, usual) + 1);
}

function unknownField(desc: DescMessage, random: Random): Uint8Array {
  let number = random.pick([1, 15, 100, 2047, 100_000]);
  while (desc.fields.some((field) => field.number === number)) number++;
  const tag = (wire: WireType): BinaryWriter => new BinaryWriter().tag(number, wire);
  const writers = [
    () => tag(WireType.Varint).uint64(integer(64, false, random)),
    () => tag(WireType.Bit32).raw(random.bytes(4)),
    () => tag(WireType.Bit64).raw(random.bytes(8)),
    () => tag(WireType.LengthDelimited).bytes(random.bytes(random.below(9))),
    () => tag(WireType.StartGroup).raw(unknownField(desc, random)).tag(number, WireType.EndGroup),
  ];
  return random.pick(writers)().finish();
}
