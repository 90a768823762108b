// The most bytes that a field can take on the wire. Each figure is reached by some value.

import { LEN, VARINT } from "../../runtime/protocol/types.js";
import { partsOf } from "./fields.js";
import { closedValuesOf, factsOf, rangeOf, tagBytes, varintBytes } from "./scalars.js";
import type { FieldModel } from "./types.js";

/** The most elements of a list or map. A map cannot hold more than there are keys. */
export function maxCountOf(field: FieldModel): number | undefined {
  const bound = field.bounds.maxCount?.value;
  if (field.shape !== "map") return bound;
  const [key] = partsOf(field);
  if (bound === undefined) return factsOf(key).holder === "bool" ? 2 : undefined;
  if (factsOf(key).holder === "string" && !key.bounds.maxBytes) return bound;
  return largestKeys(key, bound).reduce((sum, { count }) => sum + count, 0);
}

/** `childSize` is the worst case of the message that the field, or its map's value, holds. All bounds must be there. */
export function maxFieldSize(field: FieldModel, childSize: number): number {
  const tag = tagBytes(field.number, 0).length;
  if (field.shape === "map") {
    const [key, value] = partsOf(field);
    const rest = 2 + maxValueSize(value, childSize);
    return largestKeys(key, maxCountOf(field)!).reduce(
      (sum, { size, count }) => sum + count * (tag + prefixed(size + rest)),
      0,
    );
  }
  const value = maxValueSize(field, childSize);
  if (field.shape === "list")
    return field.packed ? tag + prefixed(maxCountOf(field)! * value) : maxCountOf(field)! * (tag + value);
  return field.presence === "implicit" && field.bounds.maxBytes?.value === 0 ? 0 : tag + value;
}

function maxValueSize(field: FieldModel, childSize: number): number {
  const { wire, holder, bits, zigzag } = factsOf(field);
  if (holder === "message") return wire === LEN ? prefixed(childSize) : childSize + tagBytes(field.number, 0).length;
  if (wire === LEN) return prefixed(field.bounds.maxBytes!.value);
  if (wire !== VARINT) return bits / 8;
  const [min, max] = rangeOf(field);
  const extremes = closedValuesOf(field) ?? (zigzag ? [max - min] : [min, max]);
  return extremes.reduce<number>((size, value) => Math.max(size, varintBytes(value).length), 0);
}

function prefixed(length: number): number {
  return varintBytes(length).length + length;
}

interface Keys {
  readonly size: number;
  readonly count: number;
}

/** Up to `wanted` distinct keys, the longest that there are, counted by their size. */
function largestKeys(key: FieldModel, wanted: number): Keys[] {
  const taken: Keys[] = [];
  for (const { size, count } of keysBySize(key)) {
    taken.push({ size, count: Math.min(count, wanted) });
    wanted -= count;
    if (wanted <= 0) break;
  }
  return taken;
}

/** How many keys there are of each size, longest first. */
function* keysBySize(key: FieldModel): Generator<Keys> {
  const { wire, bits, zigzag } = factsOf(key);
  if (wire === LEN) {
    const verified = key.type.kind === "scalar" && key.type.verifyUtf8;
    for (let length = key.bounds.maxBytes!.value; length >= 0; length--) {
      yield { size: prefixed(length), count: verified ? countUtf8(length) : 256 ** length };
    }
  } else if (wire !== VARINT) {
    yield { size: bits / 8, count: 2 ** bits };
  } else {
    const [min, max] = rangeOf(key).map(Number) as [number, number];
    if (min < 0 && !zigzag) yield { size: 10, count: -min };
    const values = (zigzag ? max - min : max) + 1;
    for (let size = 10; size >= 1; size--) {
      const count = Math.min(values, 128 ** size) - (size === 1 ? 0 : 128 ** (size - 1));
      if (count > 0) yield { size, count };
    }
  }
}

/** How many well-formed UTF-8 strings have this length. From 5 bytes on, there are more than any bound. */
function countUtf8(length: number): number {
  if (length <= 0) return length === 0 ? 1 : 0;
  if (length > 4) return Infinity;
  const characters = [0x80, 0x780, 0xf000, 0x100000];
  return characters.reduce((sum, count, i) => sum + count * countUtf8(length - i - 1), 0);
}
