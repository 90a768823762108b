import { SHORTCUTS } from "../host/host.js";
import type { Input } from "./bytes.js";
import { SMALL_INTEGER } from "./numbers.js";
import { packedUtf8At } from "./unicode.js";

/**
 * A key, as two integers and maybe a source. A number or bool is its two halves, with no source. A string is a range of
 * the source's bytes, or the source itself.
 */
export type KeySource = Input | string | undefined;

// A step takes four bytes, multiplies, and folds the product's halves together. Both the start and the multiplier come
// from the context's random seed, so whoever sends the keys cannot know which collide. The multiplier has 20 bits, which
// keeps each product exact in a double. A string's last word has a 1 after its last byte.
const TWO_32 = 4294967296;

export function hashKey(seed: number, source: KeySource, a: number, b: number): number {
  if (source === undefined) return hashNumber(seed, a, b);
  let hash = seed;
  let word = 0;
  let shift = 0;
  const isText = typeof source === "string";
  if (SHORTCUTS && !isText) {
    // Shortcut: four bytes at a time.
    for (; b - a > 3; a += 4) {
      hash = mix(seed, hash, source[a]! + source[a + 1]! * 256 + source[a + 2]! * 65536 + (source[a + 3]! << 24));
    }
  }
  for (const end = isText ? source.length : b; a < end; a++) {
    let packed = isText ? source.charCodeAt(a) : source[a]!;
    if (isText && packed > 127) {
      const isPair = packed >> 11 === 0x1b;
      packed = packedUtf8At(source, a);
      if (isPair) a++;
    }
    do {
      word |= (packed & 255) << shift;
      shift += 8;
      if (shift === 32) {
        hash = mix(seed, hash, word);
        word = shift = 0;
      }
      packed >>>= 8;
    } while (packed !== 0);
  }
  return mix(seed, hash, word | (1 << shift)) & SMALL_INTEGER;
}

function hashNumber(seed: number, lo: number, hi: number): number {
  const product = ((hi === 0 ? seed : mix(seed, seed, hi)) ^ lo) * ((seed >> 10) | 0x80001);
  return (product ^ (product / TWO_32)) & SMALL_INTEGER;
}

function mix(seed: number, hash: number, word: number): number {
  const product = (hash ^ word) * ((seed >> 10) | 0x80001);
  return product ^ (product / TWO_32);
}

/** A string that starts on a word, and so can be hashed a word at a time. */
interface AlignedText {
  readonly $words: Input;
  readonly $start: number;
  readonly $length: number;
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

  /**
   * As `$add`, for a string that starts a block, or else for a 32-bit number. It hashes as `hashKey` does, but by words
   * and without a call. It returns false, and adds nothing, if an earlier key has the same hash.
   */
  $addUnlike(count: number, seed: number, key: AlignedText | number): boolean {
    const factor = (seed >> 10) | 0x80001;
    let hash = seed;
    let product = 0;
    let a = 0;
    if (typeof key === "number") {
      a = key | 0;
      product = (hash ^ a) * factor;
    } else {
      const words = key.$words;
      let length = key.$length;
      let word = key.$start >> 2;
      for (; length > 3; length -= 4, word++) {
        product = (hash ^ words[word]!) * factor;
        hash = product ^ (product / TWO_32);
      }
      const marker = 1 << (length * 8);
      product = (hash ^ (length > 0 ? (words[word]! & (marker - 1)) + marker : 1)) * factor;
    }
    hash = (product ^ (product / TWO_32)) & SMALL_INTEGER;
    if (count === 0 || count > this.$mask) this.$rechain(count);
    const { $records: records, $buckets: buckets } = this;
    const bucket = hash & this.$mask;
    const next = buckets[bucket]!;
    let at = next;
    for (; at >= 0; at = records[at + 1]!) if (records[at] === hash) return false;
    at = count * RECORD;
    records[at] = hash;
    records[at + 1] = next;
    records[at + 2] = a;
    records[at + 3] = 0;
    buckets[bucket] = at;
    return true;
  }

  /** Removes a key, which leaves `count`. The last takes its number. */
  $remove(index: number, count: number): void {
    const records = this.$records;
    const at = index * RECORD;
    this.$redirect(at, records[at + 1]!);
    if (index === count) return;
    this.$redirect(count * RECORD, at);
    for (let i = 0; i < RECORD; i++) records[at + i] = records[count * RECORD + i]!;
  }

  /** Finds the bucket or the record that points to the record `from`, and points it to `to`. */
  private $redirect(from: number, to: number): void {
    const { $records: records, $buckets: buckets } = this;
    const bucket = records[from]! & this.$mask;
    let at = buckets[bucket]!;
    if (at === from) {
      buckets[bucket] = to;
      return;
    }
    while (records[at + 1] !== from) at = records[at + 1]!;
    records[at + 1] = to;
  }

  /** Builds the chains from the hashes in the first `count` records. */
  $rechain(count: number): void {
    const { $records: records, $buckets: buckets } = this;
    // A bet that a map which once outgrew its first eight buckets will do so again.
    const mask = maskFor(count === 0 && buckets.length > 8 ? 8 : count);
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
