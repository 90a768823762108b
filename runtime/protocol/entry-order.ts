// The order of a map's entries after a `delete`. To close the gap in constant time, a map moves its last entry into it,
// so an entry's position is then no longer its rank in the order of insertion. The order is kept as a ring of links.
//
// The position just past the entries, which the delete has freed, anchors the ring: the first entry follows it, and the
// last comes before it. It also holds a cursor, so that reading by rank is quick near the last rank that was read.

/** Four integers for each position up to the anchor, wherever a storage keeps them. */
export interface Links {
  $link(position: number, column: number): number;
  $setLink(position: number, column: number, value: number): void;
}

export const PREVIOUS = 0;
export const NEXT = 1;
/** Only the anchor has these two: the position of the cursor, and its rank. */
const CURSOR = 2;
const RANK = 3;

/** How many links a search by rank follows. */
const NEAR = 8;

/**
 * Makes the ring at a first delete, which has left `count` entries and has filled the position `removed`. Until then the
 * entries lay in order, or else in that of a table in the column `PREVIOUS`, which gave the position for each rank.
 */
export function makeRing(links: Links, count: number, removed: number, hasTable: boolean): void {
  let position = count;
  let beforeRemoved = count;
  for (let rank = 0; rank <= count; rank++) {
    const old = hasTable ? links.$link(rank, PREVIOUS) : rank;
    if (old === removed) {
      beforeRemoved = position;
      links.$setLink(count, RANK, rank);
    } else {
      const next = old === count ? removed : old;
      links.$setLink(position, NEXT, next);
      position = next;
    }
  }
  links.$setLink(position, NEXT, count);
  links.$setLink(count, CURSOR, links.$link(beforeRemoved, NEXT));
  for (let rank = 0; rank <= count; rank++) {
    const next = links.$link(position, NEXT);
    links.$setLink(next, PREVIOUS, position);
    position = next;
  }
}

/** Brings the ring up to date after a later delete. `count` and `removed` are as for `makeRing`. */
export function takeFromRing(links: Links, count: number, removed: number): void {
  const anchor = count + 1;
  const previous = links.$link(removed, PREVIOUS);
  const next = links.$link(removed, NEXT);
  let cursor = links.$link(anchor, CURSOR);
  let rank = links.$link(anchor, RANK);
  if (cursor === removed) {
    cursor = next;
  } else if (previous === anchor || next === cursor) {
    rank--;
  } else if (next !== anchor && previous !== cursor) {
    // There is no telling on which side of the cursor the entry lay.
    cursor = anchor;
  }
  join(links, previous, next);
  if (removed !== count) relocate(links, count, removed);
  relocate(links, anchor, count);
  links.$setLink(count, CURSOR, cursor === anchor ? count : cursor === count ? removed : cursor);
  links.$setLink(count, RANK, cursor === anchor ? count : rank);
}

function join(links: Links, previous: number, next: number): void {
  links.$setLink(previous, NEXT, next);
  links.$setLink(next, PREVIOUS, previous);
}

function relocate(links: Links, from: number, to: number): void {
  const previous = links.$link(from, PREVIOUS);
  const next = links.$link(from, NEXT);
  join(links, previous === from ? to : previous, to);
  join(links, to, next === from ? to : next);
}

/** The position of a rank below `count`; or -1 if that is far from both ends and from the cursor. */
export function seek(links: Links, count: number, rank: number): number {
  let steps = rank - links.$link(count, RANK);
  const isAtCursor = steps <= NEAR && steps >= -NEAR;
  if (!isAtCursor) steps = rank < NEAR ? rank + 1 : rank - count;
  if (steps < -NEAR) return -1;
  let position = isAtCursor ? links.$link(count, CURSOR) : count;
  for (; steps > 0; steps--) position = links.$link(position, NEXT);
  for (; steps < 0; steps++) position = links.$link(position, PREVIOUS);
  if (isAtCursor) {
    links.$setLink(count, CURSOR, position);
    links.$setLink(count, RANK, rank);
  }
  return position;
}

/** Turns the ring into a table in the column `PREVIOUS`, which gives the position for each rank. */
export function makeTable(links: Links, count: number): void {
  for (let rank = 0, position = count; rank < count; rank++) {
    position = links.$link(position, NEXT);
    links.$setLink(rank, PREVIOUS, position);
  }
}
