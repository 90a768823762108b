import { sameBytes } from "../protocol/bytes.js";
import { hashKey, KeyIndex } from "../protocol/key-index.js";
import type { Draft } from "./draft.js";

/** The keys of one map, as ranges of a draft. Its hash is seeded, which an engine's own objects may not be. */
export class KeySet {
  private readonly $index: KeyIndex = new KeyIndex();
  private $count: number = 0;

  /** Returns false if the key is there already. */
  $insert(draft: Draft, start: number, end: number): boolean {
    const bytes = draft.$bytes;
    const hash = hashKey(draft.$ctx.$seed, bytes, start, end);
    const { $records: records, $buckets: buckets, $mask: mask } = this.$index;
    for (let at = this.$count > 0 ? buckets[hash & mask]! : -1; at >= 0; at = records[at + 1]!) {
      const other = records[at + 2]!;
      const isAlike = records[at] === hash && records[at + 3]! - other === end - start;
      if (isAlike && sameBytes(bytes, start, bytes, other, end - start)) return false;
    }
    this.$index.$add(this.$count++, hash, start, end);
    return true;
  }
}
