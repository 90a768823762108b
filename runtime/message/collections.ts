// What a list or a map offers to programs, in either storage.

import { Context } from "../memory/context.js";
import { isByteRange } from "../protocol/bytes.js";
import type { Result, Status } from "../status.js";
import type { FieldFacts } from "./facts.js";

/** A repeated field's elements. */
export interface List<T> extends Iterable<T> {
  readonly length: number;
  /** The element at an index from 0 to `length - 1`. */
  at(index: number): T | undefined;
  /** As for an array. `map` and `filter` give a new array, in which a message or a string is still the list's own. */
  map<U>(convert: (element: T, index: number) => U): U[];
  filter(test: (element: T, index: number) => unknown): T[];
  find(test: (element: T, index: number) => unknown): T | undefined;
  some(test: (element: T, index: number) => unknown): boolean;
  forEach(visit: (element: T, index: number) => void): void;
}

/** A list of 32-bit integers, enums, floats or doubles. */
export interface NumberList<T extends number, View> extends List<T> {
  /** The elements, without a copy. The view is valid until the next write to the message. */
  view(): View;
}

/** A repeated field, to write to. `In` is what it takes as an element. A call that fails changes nothing. */
export interface MutableList<T, In = T> extends List<T> {
  push(value: In): Status;
  set(index: number, value: In): Status;
  removeAt(index: number): Status;
  /** Replaces all the elements. */
  assign(values: ArrayLike<In> | List<In>): Status;
  /** Takes the storage for this many elements. */
  reserve(count: number): Status;
  clear(): void;
}

export interface MutableNumberList<T extends number, View> extends NumberList<T, View>, MutableList<T> {}

/** A list of messages. `push`, `set` and `assign` copy. */
export interface MutableMessageList<T> extends MutableList<T> {
  /** Appends an empty message, and returns it. */
  add(): Result<T>;
}

/** A map field's entries, in order of insertion. `KeyIn` is what it takes as a key. */
export interface MapField<K, V, KeyIn = K> extends Iterable<[K, V]> {
  readonly size: number;
  has(key: KeyIn): boolean;
  get(key: KeyIn): V | undefined;
  /** The key at an index from 0 to `size - 1`. */
  keyAt(index: number): K | undefined;
  valueAt(index: number): V | undefined;
  forEach(visit: (value: V, key: K) => void): void;
}

/** A map field, to write to. A call that fails changes nothing. */
export interface MutableMap<K, V, KeyIn = K, In = V> extends MapField<K, V, KeyIn> {
  set(key: KeyIn, value: In): Status;
  /** Removes a key, if it is there. The other entries keep their order. */
  delete(key: KeyIn): Status;
  clear(): void;
}

/** A map of messages. `set` copies. */
export interface MutableMessageMap<K, V, KeyIn = K> extends MutableMap<K, V, KeyIn> {
  /** The message under a key, added empty if there is none. */
  ensure(key: KeyIn): Result<V>;
}

/** An element of anything that is like an array, or of a message's list. */
export function elementOf(values: unknown, index: number): unknown {
  const isList = (values as { $ctx?: unknown }).$ctx instanceof Context && !isByteRange(values);
  return isList ? (values as List<unknown>).at(index) : (values as ArrayLike<unknown>)[index];
}

/** How many elements or entries the value of a repeated field has. */
export function countOf(value: unknown, field: FieldFacts): number {
  return field.isMap ? (value as MapField<unknown, unknown>).size : (value as List<unknown>).length;
}
