// The form in which generated code describes a struct. Users check such code in, so none of it may ever change.
//
// A struct is a run of 32-bit words. First come its marks: a presence bit for each field, then a word for each oneof that
// names the active member. A field's words mean something only while its mark is set, so emptying a struct costs its
// marks, never its size. A number takes one word or two. A string or bytes is its length and then its bytes. A list is
// its count and then its elements. A child lies inline, and the members of a oneof lie on top of each other.

import type { MessageNotes } from "../message/notes.js";
import { LEN } from "../protocol/types.js";
import type { StructTwin } from "./twins.js";

/**
 * A table, then the fields' properties in order of number and those of the oneofs, then what the table refers to by
 * index. Both are strings, since small engines leave those in flash: a type that is never met costs only this array.
 */
export type Layout = readonly [table: string, names: string, ...referents: Referent[]];

/** A child's layout, the values of a closed enum, or the extras. */
export type Referent = Layout | readonly number[] | Extras;

/** What few types have. */
export interface Extras {
  readonly $id?: number;
  readonly $notes?: MessageNotes;
  /** By index among the fields. A 64-bit value is its two halves, and a string or bytes is its bytes. */
  readonly $defaults?: readonly (number | boolean | readonly number[] | null)[];
  /** By index among the names: what follows `set`, `has` and so on, where the usual stem is taken. */
  readonly $stems?: Readonly<Record<number, string>>;
  /** There if it is a well-known type. */
  readonly $twin?: StructTwin;
}

// The table is rows of numbers in base 30, first digit highest. A character is `FIRST_CHAR`, plus its digit, plus 30 if it
// ends a number, or plus 60 if it ends a row. The columns that a row leaves out are 0.
export const FIRST_CHAR = 35;
export const BASE = 30;
export const COLUMNS = 7;

// The first row describes the struct. Sizes and offsets are in words.
export const SIZE = 0;
/** How many words the marks take. */
export const MARKS = 1;
export const ENCODED_SIZE = 2;
/** How many levels of messages can lie inside it. */
export const DEPTH = 3;
/** 1 if it, or a struct inside it, has required fields or fixed lists. */
export const CHECKED = 4;
/** The index of the extras in the layout, or 0. */
export const EXTRAS = 5;

// Each other row describes a field. They are in order of number, and a row is known by the index of its first column.
export const FIRST_ROW = 7;
/** The rows of a map's entry. */
export const KEY_ROW = 7;
export const VALUE_ROW = 14;

export const KIND = 0;
export const OFFSET = 1;
/** The table gives how many numbers were skipped since the field before. */
export const NUMBER = 2;
/** The most bytes, or the bits of a narrow integer, or the index in the layout of a child or of a closed enum's values. */
export const BOUND = 3;
/** The word that holds the mark. The table gives it only for a member of a oneof. */
export const MARK_AT = 4;
/** The most elements. */
export const COUNT = 5;
/** The presence bit, or for a member of a oneof the negative number that names it. The table does not give it. */
export const MARK = 6;

/** Presence bits in one word. Thirty keep it a small integer on every engine. */
export const MARKS_PER_WORD = 30;

// A kind is the wire type of one value, and these flags. The commonest are lowest, which keeps the table short.
export const WIRE = 7;
/** The field counts as set whenever it is marked, even if it holds its default. */
export const IS_EXPLICIT = 0x8;
export const IS_SIGNED = 0x10;
export const IS_CHILD = 0x20;
export const IS_TEXT = 0x40;
export const IS_BOOL = 0x80;
export const IS_REAL = 0x100;
export const IS_ENUM = 0x200;
export const IS_NARROW = 0x400;
export const IS_REPEATED = 0x800;
export const IS_PACKED = 0x1000;
export const IS_ZIGZAG = 0x2000;
/** A 64-bit integer or a double. */
export const HAS_TWO_WORDS = 0x4000;
export const IS_MAP = 0x8000;
export const IS_CLOSED = 0x10000;
export const IS_REQUIRED = 0x20000;
/** A string whose bytes on the wire are not checked for UTF-8. */
export const IS_UNCHECKED = 0x40000;
export const HAS_FIXED_BYTES = 0x80000;
/** An empty value on the wire stands for zeros. */
export const FILLS_ZEROS = 0x100000;
export const HAS_FIXED_COUNT = 0x200000;
/** A map's key or value. It is always marked, and always written. */
export const IS_IN_ENTRY = 0x400000;

/** The words of a map's entry that belong to the index, at its end; and those of the map, just before its count. */
export const ENTRY_INDEX_WORDS = 2;
export const MAP_INDEX_WORDS = 1;

/** Whether a kind is that of a 64-bit integer. */
export function isWide(kind: number): boolean {
  return (kind & (HAS_TWO_WORDS | IS_REAL)) === HAS_TWO_WORDS;
}

/** Whether a kind is that of a singular field whose value is a JavaScript number or boolean, and so has no handle. */
export function isNumber(kind: number): boolean {
  return !(kind & (IS_REPEATED | IS_CHILD) || (kind & WIRE) === LEN || isWide(kind));
}
