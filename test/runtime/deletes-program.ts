// Runs on Node, and prints the work for each key that emptying maps of two sizes costs.

import { Context, HeapAllocator, unwrap } from "boundbuf";
import { workCounter } from "./work.js";

/** 7919 is a prime, so this visits each index once. */
const scattered = (keys) => keys.map((_, i) => keys[(i * 7919) % keys.length]);

const ways = {
  "first to last": (map, keys) => keys.map((key) => map.delete(key)),
  "last to first": (map, keys) => [...keys].reverse().map((key) => map.delete(key)),
  scattered: (map, keys) => scattered(keys).map((key) => map.delete(key)),
  "scattered, with reads between": (map, keys) =>
    scattered(keys).map((key) => [map.get(key), map.delete(key), map.keyAt(0), map.valueAt(map.size - 1)]),
  "always the first": (map, keys) => keys.map(() => map.delete(map.keyAt(0))),
  "always the middle": (map, keys) => keys.map(() => map.delete(map.keyAt(map.size >> 1))),
  "every other, again and again": (map) => {
    while (map.size > 0) for (let i = 0; i < map.size; i++) map.delete(map.keyAt(i));
  },
};

export function run({ Store }) {
  const workOf = workCounter();
  for (const [way, empty] of Object.entries(ways)) {
    for (const byName of [false, true]) {
      let left = 0;
      // At these two sizes, the buckets of an index are equally full.
      const [small, large] = [250, 4000].map((size) => {
        const store = Store.create(new Context(new HeapAllocator()));
        const map = byName ? store.mutableByName() : store.mutableByNumber();
        const keys = Array.from({ length: size }, (_, i) => (byName ? `k${1000 + i}` : i * 7919));
        for (const key of keys) unwrap(byName ? map.ensure(key) : map.set(key, 1));
        const work = workOf(() => empty(map, keys));
        left += map.size;
        return work / size;
      });
      print(JSON.stringify({ way, byName, left, work: large, growth: large / small }));
    }
  }
}
