// Runs on Node, and prints the work for each byte that inputs of two sizes cost a struct with large bounds.

import { Context, FixedAllocator, unwrap, Writer } from "boundbuf";
import { workCounter } from "../runtime/work.js";
import { int, len } from "../support/wire.js";

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i)).flat();
/** "Aa" and "BB" have one hash under the usual multiplier, 31. */
const twinKey = (i) => times(12, (bit) => ((i >> bit) & 1 ? "Aa" : "BB")).join("");

const inputs = {
  "a oneof that changes case": (n) => times(n, (i) => [len(1, int(1, 1)), len(2, [1]), len(3, len(1, [1]))][i % 3]),
  "unknown fields": (n) => times(n, (i) => int(99, i)),
  "a list in pieces": (n) => times(n, (i) => int(7, i)),
  "integer keys with equal low bits": (n) => times(n, (i) => len(4, int(1, i * 2 ** 19))),
  "string keys that collide elsewhere": (n) => times(n, (i) => len(6, len(1, twinKey(i)))),
  "one key over and over, with a large value": (n) => times(n, () => len(5, len(1, "k"), len(2, len(1, [1])))),
  "a few bytes": () => [...len(2, [1, 2, 3, 4, 5, 6]), ...len(4, int(1, 1))],
};

export function run({ Large }) {
  const workOf = workCounter();
  for (const [input, make] of Object.entries(inputs)) {
    const [small, large] = [360, 3600].map((size) => {
      const bytes = Uint8Array.from(make(size));
      const [parsed, merged] = [0, 1].map(() => Large.create(new Context(new FixedAllocator(Large.MAX_FOOTPRINT))));
      // The first use reads the tables.
      unwrap(parsed.parseFrom(bytes) || merged.reserve());
      const writer = new Writer(new Uint8Array(2 * bytes.length + 64));
      const calls = [() => parsed.parseFrom(bytes), () => merged.mergeFrom(bytes), () => parsed.serialize(writer)];
      return calls.map((call) => workOf(() => unwrap(call())) / bytes.length);
    });
    const growth = Math.max(...large.map((each, i) => each / small[i]));
    print(JSON.stringify({ input, least: Math.min(...large), most: Math.max(...large), growth }));
  }
}
