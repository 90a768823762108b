// What the allocator is charged for objects on the engine's heap. `MAX_FOOTPRINT` in users' checked-in code is made of
// these figures, so none of them may ever rise.
//
// The heap may grow by three times the budget, and a FixedAllocator's buffer is one of the three. So an object may take
// twice its charge. Each figure is about two thirds of what the dearer of V8 and Hermes takes, which leaves the objects
// room to grow: test/sizing/heap.engines.ts measures it.

/** One property. */
export const SLOT_COST = 6;
/** Extra for a property whose number can pass `SMALL_INTEGER` or have a fraction, and so live in a box. */
export const BOX_COST = 14;

/** A message, before its fields. */
const MESSAGE_COST = 56;
export const INT64_COST = 48;
export const BYTE_STRING_COST = 72;
/** With the room that V8 gives an array when it first grows; a map has five arrays. */
export const LIST_COST = 112;
export const MAP_COST = 544;
/** A list's or map's reference to an element that is an object. */
export const ELEMENT_COST = 12;
/** A key's place in its map's indexes. */
export const KEY_COST = 96;
const BLOCK_COST = 64;

/**
 * A message with this many properties for its fields. Past 64 properties in all, Hermes gives each object a table of
 * their names, and V8 does so past 1,020.
 */
export function messageCost(slots: number): number {
  return MESSAGE_COST + slots * (slots > 1000 ? 48 : slots > 52 ? 20 : SLOT_COST);
}

/**
 * The charge for a block. The extra sixteenth is never handed out, so an arena always has that much free, and sliding
 * blocks together costs a constant for each byte allocated.
 */
export function blockCost(size: number): number {
  return size === 0 ? 0 : BLOCK_COST + size + Math.floor(size / 16);
}
