// Messages are written back to front, from the end of the writer's buffer, so that a child's length is known by the
// time that its prefix is written. Each function here writes just before `pos` and returns the new position, or FULL
// if that would lie below `floor`. Given FULL, each returns FULL, so a run of them needs only one check.

export const FULL = -1;

/** Writes the low 32 bits of `value` as an unsigned varint. */
export function putUint32(bytes: Uint8Array, pos: number, floor: number, value: number): number {
  if (value < 0 || value > 0xfffffff) return putUint64(bytes, pos, floor, value, 0);
  pos -= value < 0x4000 ? (value < 128 ? 1 : 2) : value < 0x200000 ? 3 : 4;
  if (pos < floor) return FULL;
  let at = pos;
  for (; value > 127; value >>= 7) bytes[at++] = (value & 127) | 128;
  bytes[at] = value;
  return pos;
}

export function putUint64(bytes: Uint8Array, pos: number, floor: number, lo: number, hi: number): number {
  if (hi === 0 && lo >= 0 && lo <= 0xfffffff) return putUint32(bytes, pos, floor, lo);
  // The first four bytes hold 28 bits of `lo`, the fifth straddles the halves, and 29 bits remain.
  const rest = hi >>> 3;
  pos = (rest === 0 ? pos : putUint32(bytes, pos, floor, rest)) - 5;
  if (pos < floor) return FULL;
  bytes[pos] = (lo & 127) | 128;
  bytes[pos + 1] = ((lo >> 7) & 127) | 128;
  bytes[pos + 2] = ((lo >> 14) & 127) | 128;
  bytes[pos + 3] = ((lo >> 21) & 127) | 128;
  bytes[pos + 4] = (lo >>> 28) | ((hi & 7) << 4) | (rest === 0 ? 0 : 128);
  return pos;
}

export function putSint64(bytes: Uint8Array, pos: number, floor: number, lo: number, hi: number): number {
  const sign = hi >> 31;
  return putUint64(bytes, pos, floor, (lo << 1) ^ sign, ((hi << 1) | (lo >>> 31)) ^ sign);
}

export function varintSize(value: number): number {
  let size = 1;
  for (value >>>= 7; value !== 0; value >>>= 7) size++;
  return size;
}
