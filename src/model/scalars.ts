import { ScalarType } from "@bufbuild/protobuf";
import { I32, I64, LEN, START_GROUP, VARINT } from "../../runtime/protocol/types.js";
import type { FieldModel } from "./types.js";

/** What holds a value in a message. */
export type Holder = "integer" | "real" | "bool" | "wide" | "string" | "bytes" | "message";

export interface Facts {
  /** The type's name in a schema, and after `$`, its word in a field table. */
  readonly word: string;
  readonly wire: number;
  readonly holder: Holder;
  readonly signed: boolean;
  readonly zigzag: boolean;
  /** The width of a number. */
  readonly bits: number;
}

function facts(word: string, wire: number, holder: Holder, bits: number = 0, signed: boolean = false): Facts {
  return { word, wire, holder, bits, signed, zigzag: word.startsWith("sint") };
}

const SCALARS: Readonly<Record<ScalarType, Facts>> = {
  [ScalarType.DOUBLE]: facts("double", I64, "real", 64),
  [ScalarType.FLOAT]: facts("float", I32, "real", 32),
  [ScalarType.INT64]: facts("int64", VARINT, "wide", 64, true),
  [ScalarType.UINT64]: facts("uint64", VARINT, "wide", 64),
  [ScalarType.SINT64]: facts("sint64", VARINT, "wide", 64, true),
  [ScalarType.FIXED64]: facts("fixed64", I64, "wide", 64),
  [ScalarType.SFIXED64]: facts("sfixed64", I64, "wide", 64, true),
  [ScalarType.INT32]: facts("int32", VARINT, "integer", 32, true),
  [ScalarType.UINT32]: facts("uint32", VARINT, "integer", 32),
  [ScalarType.SINT32]: facts("sint32", VARINT, "integer", 32, true),
  [ScalarType.FIXED32]: facts("fixed32", I32, "integer", 32),
  [ScalarType.SFIXED32]: facts("sfixed32", I32, "integer", 32, true),
  [ScalarType.BOOL]: facts("bool", VARINT, "bool", 1),
  [ScalarType.STRING]: facts("string", LEN, "string"),
  [ScalarType.BYTES]: facts("bytes", LEN, "bytes"),
};

const ENUM = facts("enum", VARINT, "integer", 32, true);
const MESSAGE = facts("message", LEN, "message");
const GROUP = facts("group", START_GROUP, "message");

/** The facts of a field's type; for a list, of its elements. */
export function factsOf({ type }: Pick<FieldModel, "type">): Facts {
  if (type.kind === "scalar") return SCALARS[type.scalar];
  if (type.kind === "enum") return ENUM;
  return type.delimited ? GROUP : MESSAGE;
}

/** The least and the greatest value of an integer field. */
export function rangeOf(field: FieldModel): readonly [bigint, bigint] {
  const { intBits, heldAs } = field.bounds;
  const { bits, signed } = heldAs === undefined ? factsOf(field) : SCALARS[heldAs];
  const count = 1n << BigInt(intBits?.value ?? bits);
  return signed ? [-count / 2n, count / 2n - 1n] : [0n, count - 1n];
}

/** Whether a 32-bit field refuses a varint of more bits, which protobuf would cut. */
export function refusesWider(field: FieldModel): boolean {
  return factsOf(field).bits === 32 && field.bounds.intBits?.value === 32;
}

/** The distinct values of a closed enum, in rising order. */
export function closedValuesOf({ type }: FieldModel): readonly number[] | undefined {
  if (type.kind !== "enum" || !type.closed) return undefined;
  return [...new Set(type.enum.values.map((value) => value.number))].sort((a, b) => a - b);
}

/** The bytes of a varint. */
export function varintBytes(value: number | bigint): number[] {
  const bytes: number[] = [];
  for (let rest = BigInt.asUintN(64, BigInt(value)); ; rest >>= 7n) {
    if (rest < 128n) return [...bytes, Number(rest)];
    bytes.push(Number(rest & 127n) | 128);
  }
}

export function tagBytes(number: number, wire: number): number[] {
  return varintBytes(number * 8 + wire);
}
