import type { Input } from "../codec/scan.js";
import { packedUtf8At } from "./unicode.js";

/**
 * A key, as two integers and maybe a source. A number or bool is its two halves, with no source. A string is a range of
 * the source's bytes, or the source itself.
 */
export type KeySource = Input | string | undefined;

// Both the start and the multiplier of a hash come from the context's random seed, so whoever sends the keys cannot
// know which collide. The multiplier has 20 bits, which keeps each product exact without `Math.imul`. A step takes two
// bytes: with more, a difference in one step could be cancelled in the next by guessing a few bits of the seed.
export function hashKey(seed: number, source: KeySource, a: number, b: number): number {
  const factor = (seed >> 10) | 0x80001;
  let hash = seed;
  // What is left for the last step, behind a leading 1 that tells how many bytes that is.
  let rest = 1;
  if (source === undefined) {
    if (b !== 0) hash = mix(mix(hash, b & 0xffff, factor), b >>> 16, factor);
    hash = ((hash ^ (a >>> 16)) * factor) | 0;
    hash ^= hash >>> 15;
    rest = a & 0xffff;
  } else if (typeof source === "string") {
    for (let i = 0; i < source.length; i++) {
      const unit = source.charCodeAt(i);
      let packed = unit < 0x80 ? unit : packedUtf8At(source, i);
      if (unit >> 11 === 0x1b) i++;
      do {
        rest = (rest << 8) | (packed & 255);
        if (rest > 0xffff) {
          hash = mix(hash, rest & 0xffff, factor);
          rest = 1;
        }
        packed >>>= 8;
      } while (packed !== 0);
    }
  } else {
    for (b--; a < b; a += 2) {
      hash = ((hash ^ (source[a]! << 8) ^ source[a + 1]!) * factor) | 0;
      hash ^= hash >>> 15;
    }
    if (a === b) rest = 256 | source[a]!;
  }
  hash = ((hash ^ rest) * factor) | 0;
  return (hash ^ (hash >>> 15)) & 0x3fffffff;
}

function mix(hash: number, value: number, factor: number): number {
  hash = ((hash ^ value) * factor) | 0;
  return hash ^ (hash >>> 15);
}

/** A record's integers: the hash, the next record in its bucket, and the key's two integers. */
export const RECORD = 4;

/** A chained hash table over keys numbered in order of arrival. It lies outside the blocks, where no view can reach. */
export class KeyIndex {
  $records: number[] = [];
  /** The first record of each bucket, as an index into `$records`, or -1. */
  $buckets: number[] = [];
  $mask: number = 0;

  /** Adds the key that follows `count` others. With a count of 0 it starts anew, so emptying a map costs nothing. */
  $add(count: number, hash: number, a: number, b: number): void {
    if (count === 0 || count > this.$mask) this.$rechain(count);
    const records = this.$records;
    const at = count * RECORD;
    const bucket = hash & this.$mask;
    records[at] = hash;
    records[at + 1] = this.$buckets[bucket]!;
    records[at + 2] = a;
    records[at + 3] = b;
    this.$buckets[bucket] = at;
  }

  /** Removes a key, which leaves `count`. Those after it move down. */
  $remove(index: number, count: number): void {
    const records = this.$records;
    for (let i = index * RECORD; i < count * RECORD; i++) records[i] = records[i + RECORD]!;
    this.$rechain(count);
  }

  private $rechain(count: number): void {
    const { $records: records, $buckets: buckets } = this;
    const mask = maskFor(count);
    this.$mask = mask;
    for (let i = 0; i <= mask; i++) buckets[i] = -1;
    for (let at = 0; at < count * RECORD; at += RECORD) {
      const bucket = records[at]! & mask;
      records[at + 1] = buckets[bucket]!;
      buckets[bucket] = at;
    }
  }

  /** Makes room for `count` keys now. */
  $stretch(count: number): void {
    while (this.$records.length < count * RECORD) this.$records.push(0);
    for (let i = this.$buckets.length, mask = maskFor(count); i <= mask; i++) this.$buckets.push(-1);
  }

  /** Lets go of the room beyond `count` keys. */
  $shrink(count: number): void {
    if (this.$records.length <= count * RECORD) return;
    this.$records = this.$records.slice(0, count * RECORD);
    this.$buckets = [];
    if (count > 0) this.$rechain(count);
  }
}

function maskFor(count: number): number {
  let mask = 7;
  while (mask < count) mask = mask * 4 + 3;
  return mask;
}
