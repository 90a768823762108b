// What the allocator is charged for objects on the engine's heap. `MAX_FOOTPRINT` in users' checked-in code is made of
// these figures, so none of them may ever rise.

/** One property. */
export const SLOT_COST = 5;
/** Extra for a property whose number may not fit a small integer, and so lives in a box. */
export const BOX_COST = 8;

/** A message, before its fields. */
export const MESSAGE_COST = 48;
export const INT64_COST = 40;
export const BYTE_STRING_COST = 56;
export const LIST_COST = 80;
export const MAP_COST = 240;
/** A list's or map's reference to an element that is an object. */
export const ELEMENT_COST = 8;
/** A key's place in its map's indexes. */
export const KEY_COST = 64;
const BLOCK_COST = 48;

/** The size of the block that holds this many bytes. */
export function blockSize(bytes: number): number {
  return Math.ceil(bytes / 8) * 8;
}

/**
 * The charge for a block. The extra sixteenth is never handed out, so an arena always has that much free, and sliding
 * blocks together costs a constant for each byte allocated.
 */
export function blockCost(size: number): number {
  return size === 0 ? 0 : BLOCK_COST + size + Math.floor(size / 16);
}
