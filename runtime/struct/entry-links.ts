// Where a struct keeps the order of a map that has lost a key: see protocol/entry-order.ts. It takes no room of its own, and
// it lies inside the struct, so it goes along with any copy. No read moves an entry, since a view may point into it.
//
// A map has under 2 ** 20 entries, which leaves spare bits in each entry: `PREVIOUS` lies above the marks, and `NEXT` is
// split over the tops of the two words of the hash index. The anchor is no entry, and has its cursor in place of a key.

import { MAY_DELETE_KEYS } from "../host/program.js";
import { type Links, makeTable, NEXT, PREVIOUS, seek } from "../protocol/entry-order.js";
import { MAP_INDEX_WORDS, OFFSET } from "./layout.js";
import { type Shape, strideOf } from "./shape.js";
import { valueAt } from "./words.js";

/** The bits of a word of the hash index that hold a position. All of them set stand for none. */
export const POSITION_BITS = 0xfffff;
/** The bits of an entry's first word that hold its marks. */
export const MARK_BITS = 0xff;
/** The bits of the word before a map's count that hold its seed. The other two say how the order is kept. */
export const SEED_BITS = 0x3fffffff;

export const BY_POSITION = 0;
export const BY_RING = 1;
export const BY_TABLE = 2;

export function seedAt(shape: Shape, at: number, row: number): number {
  return at + shape.$rows[row + OFFSET]! - MAP_INDEX_WORDS;
}

export function orderOf(words: Int32Array, shape: Shape, at: number, row: number): number {
  return words[seedAt(shape, at, row)]! >>> 30;
}

export function setOrder(words: Int32Array, shape: Shape, at: number, row: number, order: number): void {
  const seed = seedAt(shape, at, row);
  words[seed] = (words[seed]! & SEED_BITS) | (order << 30);
}

class EntryLinks implements Links {
  $words: Int32Array | undefined = undefined;
  $first: number = 0;
  $stride: number = 0;
  /** A write through a stale view may have changed a link, so none is trusted past this. */
  $last: number = 0;

  $link(position: number, column: number): number {
    const words = this.$words!;
    const at = this.$first + position * this.$stride;
    const end = at + this.$stride;
    let value = words[at]! >>> 8;
    if (column === NEXT) value = (words[end - 2]! >>> 20) | ((words[end - 1]! >>> 20) << 12);
    else if (column !== PREVIOUS) value = words[at + column - 1]! >>> 0;
    return Math.min(value, this.$last);
  }

  $setLink(position: number, column: number, value: number): void {
    const words = this.$words!;
    const at = this.$first + position * this.$stride;
    const end = at + this.$stride;
    if (column === NEXT) {
      words[end - 2] = (words[end - 2]! & POSITION_BITS) | (value << 20);
      words[end - 1] = (words[end - 1]! & POSITION_BITS) | ((value >> 12) << 20);
    } else if (column === PREVIOUS) {
      words[at] = (words[at]! & MARK_BITS) | (value << 8);
    } else {
      words[at + column - 1] = value;
    }
  }
}

/** One object serves all maps, so that none is garbage. */
let shared: EntryLinks | undefined;

/** The links of a map's positions up to `last`. Call `closeLinks` afterwards, so that they do not keep the memory alive. */
export function openLinks(words: Int32Array, shape: Shape, at: number, row: number, last: number): Links {
  shared ||= new EntryLinks();
  shared.$words = words;
  shared.$first = valueAt(shape, at, row, 0);
  shared.$stride = strideOf(shape, row);
  shared.$last = last;
  return shared;
}

export function closeLinks(): void {
  shared!.$words = undefined;
}

/** The position of the entry that has this rank in the order of insertion, in a map of `count` entries. */
export function positionOf(
  words: Int32Array,
  shape: Shape,
  at: number,
  row: number,
  count: number,
  rank: number,
): number {
  if (!MAY_DELETE_KEYS) return rank;
  const order = orderOf(words, shape, at, row);
  if (order === BY_POSITION) return rank;
  const links = openLinks(words, shape, at, row, count);
  let position = order === BY_RING ? seek(links, count, rank) : -1;
  if (position < 0) {
    if (order === BY_RING) makeTable(links, count);
    setOrder(words, shape, at, row, BY_TABLE);
    position = links.$link(rank, PREVIOUS);
  }
  closeLinks();
  return Math.min(position, count - 1);
}

/** Gives the last rank to a new entry, which follows `count` others. */
export function orderLast(words: Int32Array, shape: Shape, at: number, row: number, count: number): void {
  const order = count === 0 ? BY_POSITION : orderOf(words, shape, at, row);
  setOrder(words, shape, at, row, order && BY_TABLE);
  if (order === BY_POSITION) return;
  const links = openLinks(words, shape, at, row, count);
  if (order === BY_RING) makeTable(links, count);
  links.$setLink(count, PREVIOUS, count);
  closeLinks();
}
