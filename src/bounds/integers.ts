import { ScalarType } from "@bufbuild/protobuf";

export interface IntegerType {
  readonly bits: number;
  readonly signed: boolean;
  readonly encoding: "varint" | "zigzag" | "fixed";
}

export const integerTypes: Readonly<Partial<Record<ScalarType, IntegerType>>> = {
  [ScalarType.INT32]: { bits: 32, signed: true, encoding: "varint" },
  [ScalarType.UINT32]: { bits: 32, signed: false, encoding: "varint" },
  [ScalarType.SINT32]: { bits: 32, signed: true, encoding: "zigzag" },
  [ScalarType.FIXED32]: { bits: 32, signed: false, encoding: "fixed" },
  [ScalarType.SFIXED32]: { bits: 32, signed: true, encoding: "fixed" },
  [ScalarType.INT64]: { bits: 64, signed: true, encoding: "varint" },
  [ScalarType.UINT64]: { bits: 64, signed: false, encoding: "varint" },
  [ScalarType.SINT64]: { bits: 64, signed: true, encoding: "zigzag" },
  [ScalarType.FIXED64]: { bits: 64, signed: false, encoding: "fixed" },
  [ScalarType.SFIXED64]: { bits: 64, signed: true, encoding: "fixed" },
};

/** The type with this one's sign and encoding, in the given width. */
export function withWidth({ signed, encoding }: IntegerType, bits: number): ScalarType {
  const [type] = Object.entries(integerTypes).find(
    ([, other]) => other.bits === bits && other.signed === signed && other.encoding === encoding,
  )!;
  return Number(type);
}

export function holdsInteger(signed: boolean, bits: number, value: bigint): boolean {
  return (signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value)) === value;
}
