// The methods that `optimize=speed` prints for the quick ways of `boundbuf/object`. Each only names the properties of
// one type, which no shared code can do at speed. A record has one value for each field, in order of number.

import type { Plain } from "../message/plain-form.js";

export type Values = unknown[];

/** Checks and encodes a value of one field. */
export type Put = (value: unknown) => number;

/**
 * For `assign`. Its first methods check a value and take the storage for it, or throw. The others store what those
 * returned, in an object that has been emptied. `depth` is how many more levels may open.
 */
export interface Gatherer<Any = never> {
  $giveUp(): never;
  /** Checks that the object, in which `count` fields were found, has no other keys. */
  $keys(message: Any, given: Any, count: number): void;
  $message(child: Any, given: Any, depth: number): unknown;
  $text(cell: Any, given: unknown): void;
  $bytes(cell: Any, given: unknown): unknown;
  $wide(cell: Any, given: unknown): void;
  $list(list: Any, given: Any, depth: number): unknown;
  $map(map: Any, given: Any, depth: number): unknown;
  $storeMessage(child: Any, record: Any): void;
  $storeBytes(cell: Any, record: Any): void;
  $storeList(list: Any, record: Any): void;
  $storeMap(map: Any, record: Any): void;
}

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

export interface PlainMethods<Given = Plain, Any = never> {
  /** What `toObject` gives. */
  $toPlain(copier: Copier): Plain;
  /** The plain object of a record. */
  $pack(values: Values): Plain;
  /**
   * Hands each value of a plain object to its field's put, the last field first, and adds up what they return. For an
   * instance of a class, it returns -1.
   */
  $putEach(plain: Given, puts: readonly Put[]): number;
  /** Checks a plain object and takes the storage for it, or throws. Nothing shows. The record is for `$scatter` alone. */
  $gather(plain: Given, gatherer: Gatherer<Any>, depth: number): Values;
  /** Replaces all that the message holds with the record. */
  $scatter(record: Values | Any, gatherer: Gatherer<Any>): void;
}
