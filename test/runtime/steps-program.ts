// Runs on Node, and prints the work that inputs of two sizes cost: the blocks of code that V8 ran, and the bytes moved.

import { Context, FixedAllocator, HeapAllocator, unwrap, Writer } from "boundbuf";
import { int, len } from "../support/wire.js";
import { workCounter } from "./work.js";

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i)).flat();
const nest = (depth, inner) => (depth === 0 ? inner : len(6, nest(depth - 1, inner)));
/** "Aa" and "BB" have one hash under the usual multiplier, 31. */
const twinKey = (i) => times(12, (bit) => ((i >> bit) & 1 ? "Aa" : "BB")).join("");

const inputs = {
  "occurrences of a growing child": (n) => times(n, (i) => len(6, len(6, int(4, i), len(5, "text"), len(7)))),
  "a string that grows with each occurrence": (n) => times(Math.sqrt(n * 40) | 0, (i) => len(2, "x".repeat(i))),
  "a oneof that changes case": (n) => times(n, (i) => (i % 2 ? len(10, [1]) : len(11, len(7), int(4, i)))),
  "unknown fields": (n) => times(n, (i) => int(99, i)),
  "deeper nesting": (n) => times(8, () => len(7, nest(n / 40, int(1, 1)))),
  "string keys that collide elsewhere": (n) => times(n, (i) => len(8, len(1, twinKey(i)))),
  "integer keys with equal low bits": (n) => times(n, (i) => len(9, int(1, i * 2 ** 19))),
  "one key over and over": (n) => times(n, () => len(8, len(1, "k"), len(2, len(7)))),
};

export function run({ Tree }) {
  const workOf = workCounter();
  for (const [input, make] of Object.entries(inputs)) {
    for (const Allocator of [FixedAllocator, HeapAllocator]) {
      const [small, large] = [360, 3600].map((size) => {
        const bytes = Uint8Array.from(make(size));
        const create = () => Tree.create(new Context(new Allocator(1 << 24), { unknownFields: "keep" }));
        const [parsed, merged] = [create(), create()];
        const writer = new Writer(new Uint8Array(2 * bytes.length + 64));
        const calls = [
          () => parsed.parseFrom(bytes),
          () => merged.mergeFrom(bytes),
          () => parsed.encodedSize(),
          () => parsed.serialize(writer),
        ];
        return calls.map((call) => workOf(() => unwrap(call())) / bytes.length);
      });
      print(
        JSON.stringify({
          input,
          least: Math.min(...large),
          growth: Math.max(...large.map((each, i) => each / small[i])),
        }),
      );
    }
  }
}
