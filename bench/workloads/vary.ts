import { type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { BinaryReader, WireType } from "@bufbuild/protobuf/wire";

/**
 * A copy of a real payload with the same layout and other text: each ASCII letter and digit of its strings moves
 * `shift` places. Unsigned 64-bit values keep their length on the wire but lose their top bits, so that numbers hold
 * them exactly.
 */
export function vary(type: DescMessage, payload: Uint8Array, shift: number): Uint8Array {
  const copy = new Uint8Array(payload);
  rewrite(type, copy, shift);
  return copy;
}

function rewrite(type: DescMessage, bytes: Uint8Array, shift: number): void {
  const reader = new BinaryReader(bytes);
  while (reader.pos < reader.len) {
    const [number, wireType] = reader.tag();
    const field = type.fields.find((candidate) => candidate.number === number);
    if (field?.message) {
      rewrite(field.message, reader.bytes(), shift);
    } else if (field?.scalar === ScalarType.STRING) {
      const text = reader.bytes();
      text.set(text.map((code) => rotate(code, shift)));
    } else {
      const value = reader.skip(wireType, number);
      if (field?.scalar === ScalarType.FIXED64 && wireType === WireType.Bit64) value.fill(0, 6);
      if (field?.scalar === ScalarType.UINT64 && value.length > 7) value.fill(0x80, 7).fill(0, -1);
    }
  }
}

const RANGES = [
  { first: 0x30, count: 10 },
  { first: 0x41, count: 26 },
  { first: 0x61, count: 26 },
];

function rotate(code: number, shift: number): number {
  const range = RANGES.find(({ first, count }) => code >= first && code < first + count);
  return range ? range.first + ((code - range.first + shift) % range.count) : code;
}
