// What a string or bytes value offers to programs, in either storage.

import type { RawBytes } from "../host/host.js";
import type { ByteRange } from "../protocol/bytes.js";
import type { Status } from "../status.js";
import type { StraightLineBytes } from "./straight-line.js";

/** Bytes that have a `length`. */
export type BytesInput = Uint8Array | readonly number[] | Bytes;

/** What parsing and a bytes setter take. */
export type BytesSource = BytesInput | RawBytes;

/** A string field's value, held as UTF-8. */
export interface Utf8 extends ByteRange, StraightLineBytes {
  readonly byteLength: number;
  equals(other: string | Utf8): boolean;
  /** The bytes, without a copy. The view is valid until the next write to the message. */
  view(): Uint8Array;
  /** A new JavaScript string. */
  toString(): string;
  toJSON(): string;
  $length: number;
  /** Part of `StraightLineBytes`: writes a string into an empty field, or else changes nothing and returns false. */
  $fill(text: unknown): boolean;
}

/** A bytes field's value. */
export interface Bytes extends Iterable<number>, ByteRange, StraightLineBytes {
  readonly length: number;
  /** The byte at an index from 0 to `length - 1`. */
  at(index: number): number | undefined;
  equals(other: BytesSource): boolean;
  /** The bytes, without a copy. The view is valid until the next write to the message. */
  view(): Uint8Array;
  /** A copy of the bytes. `Buffer.from` asks for it, and would otherwise go by `length` and find zeros. */
  valueOf(): Uint8Array;
  /** The bytes, as a new array of numbers. */
  toJSON(): number[];
  $length: number;
}

/** A bytes field's value, to resize and fill in place. Its `view()` may be written to. */
export interface MutableBytes extends Bytes {
  /** Changes the length. The contents stay, and new bytes are zero. */
  resize(length: number): Status;
  set(index: number, byte: number): Status;
}
