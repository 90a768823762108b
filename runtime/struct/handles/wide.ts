import { halves, Int64, split64, Uint64 } from "../../protocol/int64.js";
import { OK, OUT_OF_RANGE, type Status } from "../../status.js";
import type { Kind } from "../features.js";
import { locateValue, wordsOf } from "../handle.js";
import { IS_SIGNED, KIND } from "../layout.js";
import type { StructMessage } from "../message.js";
import { defaultOf } from "../shape.js";
import { isInRange } from "../values.js";

/** An `Int64` or a `Uint64` whose halves are getters, so that it follows its field as any other handle does. */
interface StructInteger {
  $owner: StructMessage;
  $row: number;
  $position: number;
}

function halfOf({ $owner: owner, $row: row, $position: position }: StructInteger, half: number): number {
  const at = locateValue(owner, row, position);
  const shape = owner.$shape;
  const word =
    at < 0 ? ((defaultOf(shape, row) as readonly number[] | undefined)?.[half] ?? 0) : wordsOf(owner)[at + half]!;
  return half === 1 && shape.$rows[row + KIND]! & IS_SIGNED ? word : word >>> 0;
}

function low(this: StructInteger): number {
  return halfOf(this, 0);
}

function high(this: StructInteger): number {
  return halfOf(this, 1);
}

export const $wideHandle: Kind = {
  $makeHandle(owner, row, position): unknown {
    const value = Object.create(
      (owner.$shape.$rows[row + KIND]! & IS_SIGNED ? Int64 : Uint64).prototype,
    ) as StructInteger;
    value.$owner = owner;
    value.$row = row;
    value.$position = position;
    Object.defineProperty(value, "lo", { get: low, enumerable: true });
    return Object.defineProperty(value, "hi", { get: high, enumerable: true });
  },
  $storeValue(near, shape, row, to, value): Status {
    const kind = shape.$rows[row + KIND]!;
    const status = split64(value, (kind & IS_SIGNED) !== 0);
    if (status !== OK) return status;
    const words = wordsOf(near);
    words[to] = halves.$lo;
    words[to + 1] = halves.$hi;
    return isInRange(shape, row, halves.$lo, halves.$hi) ? OK : OUT_OF_RANGE;
  },
};
