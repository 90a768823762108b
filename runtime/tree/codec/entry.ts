// Plans or decodes one entry of a map: it finds the key first, and then the entry that has it or is to have it.

import { type Input, sameBytes } from "../../protocol/bytes.js";
import { RECORD } from "../../protocol/key-index.js";
import { OK } from "../../status.js";
import { keptChild } from "../access.js";
import type { TreeMessage } from "../message.js";
import type { Entry, EntryList } from "../values/map.js";
import { planMessage } from "./plan.js";
import { scanEntry } from "./scan-entry.js";
import { keepUnknown } from "./unknown.js";

/** Takes the entry from `pos` to `end`. Returns `end`, or a failure. */
export function takeEntry(
  map: EntryList,
  bytes: Input,
  pos: number,
  end: number,
  depth: number,
  planning: boolean,
): number {
  const ctx = map.$ctx;
  if (!scanEntry(ctx, map.$keyField, map.$valueField, bytes, pos, end, depth - 1)) {
    const owner = map.$owner as TreeMessage | null;
    // An entry whose enum value is undeclared is kept whole, as an unknown field: first its tag, and then its length
    // and contents. `keepUnknown` takes the length in place of a tag, as both are varints.
    const status = keepUnknown(owner, map.$field.tag, bytes, pos, pos, planning);
    return status || keepUnknown(owner, end - pos, bytes, pos, end, planning) || end;
  }
  const source = map.$keyField.isByteString ? bytes : undefined;
  let index = map.$find(source, ctx.$lo, ctx.$hi, planning ? map.$kept : map.length);
  if (index < 0 && planning) index = findPlanned(map, source);
  if (index < 0) {
    index = planning ? map.$planned : map.length;
    const status = index < map.$entries.length ? OK : map.$room(index + 1);
    if (status !== OK) return status;
    if (planning) map.$newKeys.$add(map.$planned++ - map.$kept, map.$hash, map.$a, map.$b);
    else map.$index.$add(map.length++, map.$hash, map.$a, map.$b);
  }
  const entry = map.$entries[index]!;
  if (planning) return planMessage(entry, bytes, pos, end, depth - 1, true, 0);
  if (entry.$decode(bytes, pos, end, depth - 1, true) !== 0) return -1;
  return entry.value === undefined ? giveValue(map, entry, end, depth) : end;
}

/** The index that the plan gave to the key that was just looked up, or -1. */
function findPlanned(map: EntryList, source: Input | undefined): number {
  if (map.$planned === map.$kept) return -1;
  const { $a: a, $b: b, $hash: hash } = map;
  const { $records: records, $buckets: buckets, $mask: mask } = map.$newKeys;
  for (let at = buckets[hash & mask]!; at >= 0; at = records[at + 1]!) {
    const c = records[at + 2]!;
    const d = records[at + 3]!;
    if (records[at] !== hash) continue;
    if (source ? d - c === b - a && sameBytes(source, a, source, c, b - a) : a === c && b === d) {
      return map.$kept + ((at / RECORD) | 0);
    }
  }
  return -1;
}

/** An entry without its message value gets an empty one. Returns `end`, or a failure. */
export function giveValue(map: EntryList, entry: Entry, end: number, depth: number): number {
  const value = keptChild(entry, map.$valueField);
  entry.value = value;
  return value?.$decode(map.$ctx.$nothing, 0, 0, depth - 2, true) === 0 ? end : -1;
}
