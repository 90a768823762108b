// Runs of bytes, as programs hand them in and as fields hold them.

import { copyBytes, isBytes, newBytes } from "../host/host.js";
import { isIndex } from "./numbers.js";

/** Bytes to read: a `Uint8Array`, or an array of numbers that has been checked. */
export type Input = ArrayLike<number>;

/** A string or bytes value of a message, in either storage. The range holds until the next write in its context. */
export interface ByteRange {
  readonly $data: Uint8Array;
  readonly $start: number;
  readonly $length: number;
  /** Whether it is a string field's. */
  $isText(): boolean;
}

export function isByteRange(value: unknown): value is ByteRange {
  return typeof (value as ByteRange | undefined)?.$isText === "function";
}

/** A new array with these bytes. */
export function copyOf(bytes: Input, start: number, length: number): Uint8Array {
  const copy = newBytes(length);
  copyBytes(copy, 0, bytes, start, length);
  return copy;
}

export function sameBytes(a: Input, aStart: number, b: Input, bStart: number, length: number): boolean {
  for (let i = 0; i < length; i++) if (a[aStart + i] !== b[bStart + i]) return false;
  return true;
}

/** The length of anything that is like an array, or -1. */
export function lengthOf(value: unknown): number {
  const length = typeof value === "object" && value !== null ? (value as Input).length : -1;
  return isIndex(length) ? length : -1;
}

/** Whether a range of an array holds only integers from 0 to 255. */
export function holdsBytes(array: Input, start: number, end: number): boolean {
  if (isBytes(array)) return true;
  for (let i = start; i < end; i++) if (!isIndex(array[i]) || array[i]! > 255) return false;
  return true;
}
