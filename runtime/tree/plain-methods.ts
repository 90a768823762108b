// The methods that `optimize=speed` prints for the quick ways of `boundbuf/object`. Each only names the properties of
// one type, which no shared code can do at speed. A record has one value for each field, in order of number.

import type { Plain } from "../message/plain-form.js";

export type Values = unknown[];

/** Checks and encodes a value of one field. */
export type Put = (value: unknown) => number;

/** Makes plain copies of the values that a message holds in objects. */
export interface Copier {
  $message(message: object): unknown;
  $wide(value: object): unknown;
  $bytes(value: object): unknown;
  /** A list of 32-bit integers or of reals. */
  $numbers(list: object): unknown;
  $messages(list: object): unknown;
  /** Any list. */
  $list(list: object): unknown;
  $map(map: object): unknown;
}

export interface PlainMethods<Given = Plain> {
  /** What `toObject` gives. */
  $toPlain(copier: Copier): Plain;
  /** The plain object of a record. */
  $pack(values: Values): Plain;
  /**
   * Hands each value of a plain object to its field's put, the last field first, and adds up what they return. For an
   * instance of a class, it returns -1.
   */
  $putEach(plain: Given, puts: readonly Put[]): number;
}
