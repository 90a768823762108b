// The worst inputs for a bounded message. They are found by trying values, and share no arithmetic with the generator.

import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import type { MessageClass } from "../../runtime/index.js";
import { BOOL, I32, LEN, SINT32, SINT64, VARINT } from "../../runtime/protocol/types.js";
import type { Field } from "../../runtime/tree/table.js";
import { concat } from "../support/random-message.js";

/** Every field at its bound, with the longest member of each oneof. */
export function longestInput(type: MessageClass): Uint8Array {
  const longest = new Map<object, Uint8Array>();
  for (const field of type.$table.resolve().fields) {
    const bytes = fullField(field, longestInput);
    const slot = field.oneof ?? field;
    if (bytes.length >= (longest.get(slot)?.length ?? 0)) longest.set(slot, bytes);
  }
  return concat([...longest.values()]);
}

/** Every field at its bound, with all the members of each oneof, one after another. */
export function hungriestInput(type: MessageClass): Uint8Array {
  return concat(type.$table.resolve().fields.map((field) => fullField(field, hungriestInput)));
}

type Fill = (type: MessageClass) => Uint8Array;

function fullField(field: Field, fill: Fill): Uint8Array {
  const count = field.container ? field.maxCount : 1;
  if (count === 0) return new Uint8Array();
  if (field.isMap) {
    const [key, value] = field.child!.$table.resolve().fields as [Field, Field];
    const rest = fullField(value, fill);
    return concat(longestValues(key, count).map((each) => tagged(field, prefixed(concat([tagged(key, each), rest])))));
  }
  const value = field.child ? fill(field.child) : longestValues(field, 1)[0]!;
  if (field.packed) return tagged(field, prefixed(concat(Array(count).fill(value))), LEN);
  const endTag = new BinaryWriter().tag(field.number, WireType.EndGroup).finish();
  const body = !field.child ? value : field.wire === LEN ? prefixed(value) : concat([value, endTag]);
  return concat(Array(count).fill(tagged(field, body)));
}

/** Up to `count` distinct values, encoded, the longest that the field admits. */
export function longestValues(field: Field, count: number): Uint8Array[] {
  const indexes = Array.from({ length: count }, (_, i) => i);
  if (field.wire === LEN) return longestTexts(field, count).map(prefixed);
  if (field.wire !== VARINT) return indexes.map((i) => digits(i + 1, 256, field.wire === I32 ? 4 : 8));
  const [min, max] = rangeOf(field);
  const nearEnds = indexes.flatMap((i) => [max - BigInt(i), min + BigInt(i)]).filter((n) => n >= min && n <= max);
  const zigzag = field.type === SINT32 || field.type === SINT64;
  return [...new Set(field.closed?.map(BigInt) ?? nearEnds)]
    .map((n) => (zigzag ? new BinaryWriter().sint64(n) : new BinaryWriter().uint64(BigInt.asUintN(64, n))).finish())
    .sort((a, b) => b.length - a.length)
    .slice(0, count);
}

function rangeOf(field: Field): [bigint, bigint] {
  if (field.type === BOOL) return [0n, 1n];
  if (!field.cell || field.narrow) return [BigInt(field.min), BigInt(field.max)];
  return field.min < 0 ? [-(2n ** 63n), 2n ** 63n - 1n] : [0n, 2n ** 64n - 1n];
}

/** Where UTF-8 is checked these are ASCII, which has enough strings of two bytes for any count that is tested. */
function longestTexts(field: Field, count: number): Uint8Array[] {
  const base = field.verifyUtf8 ? 128 : 256;
  const texts: Uint8Array[] = [];
  for (let length = field.maxBytes; length >= 0; length--) {
    for (let i = 0; i < base ** length && texts.length < count; i++) texts.push(digits(i, base, length));
  }
  return texts;
}

function digits(value: number, base: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let i = 0; value > 0; value = Math.floor(value / base)) bytes[i++] = value % base;
  return bytes;
}

function tagged(field: Field, value: Uint8Array, wire: number = field.wire): Uint8Array {
  return new BinaryWriter().tag(field.number, wire).raw(value).finish();
}

function prefixed(bytes: Uint8Array): Uint8Array {
  return new BinaryWriter().bytes(bytes).finish();
}
