// Programs from a grammar print the same once they are bundled as their sources do on Node. `npm run fuzz` runs more of
// them, and test/bundle/differential.engines.ts runs the language on every engine.
import { expect, test } from "vitest";
import { Random } from "../support/random.js";
import { codecs, compare } from "./grammar/compare.js";
import { constructs, iterables, iterations } from "./grammar/language.js";
import { assigning, iterating, randomProgram } from "./grammar/program.js";
import { assignments, sources, writes } from "./grammar/writes.js";

test("each construct of the language keeps its meaning in ES5, or its line is named", async () => {
  const { refused } = await compare({ entry: "main.js", cases: constructs }, [["es5", "bare"]]);
  const causes = ["/a/y", "(?<year>", "(?<=b)", "split(/(?:)/u)", "extends Array"];
  expect(refused).toEqual(causes.map((cause) => expect.stringContaining(cause)));
});

test("each construct of the language keeps its meaning in ES2020", async () => {
  expect((await compare({ entry: "main.js", cases: constructs }, [["quickjs", "quickjs"]])).refused).toEqual([]);
});

test("each way to iterate takes each kind of iterable, on an engine whose own have no iterators", async () => {
  const cases = iterations.flatMap((iteration) => iterables.map((iterable) => iterating(iteration, iterable)));
  expect((await compare({ entry: "main.js", cases }, [["es5", "bare"]])).refused).toEqual([]);
});

test.each([
  ["optimize=speed", "return Array.from(m.tags, String).join();"],
  ["optimize=size", "return Array.from(m.stamps, Number).join();"],
  ["optimize=memory", "return Array.from(m.spares, function row(p) { return p.id.toNumber(); }).join();"],
  [
    "optimize=memory",
    "return [m.name instanceof Utf8, m.blob instanceof Utf8, m instanceof Message, m instanceof Machine];",
  ],
  ["optimize=memory", writes[0]!],
  ["optimize=memory", "return [Knob.create(ctx).setLabel('a'), '' + m.notes.get(1)];"],
  ["optimize=memory", assigning(assignments[1]!, "Knob", sources.Knob![1]!)],
  ["optimize=memory", assigning(assignments[0]!, "Panel", sources.Panel![0]!)],
])("with %s, a trimmed script has the methods for: %s", async (codec, body) => {
  const verdict = await compare({ entry: "main.ts", cases: [body], codec }, [["es5", "bare"]]);
  expect(verdict).toEqual({ isTrimmed: true, refused: [] });
});

test.each(codecs)("with %s, a random program reads a message and passes its values on as on Node", async (codec) => {
  const random = new Random(codecs.indexOf(codec));
  for (let i = 0; i < Number(process.env.BOUNDBUF_RUNS ?? 1); i++) {
    await compare({ ...randomProgram(random, 0), codec }, [
      ["es5", "bare"],
      ["quickjs", "quickjs"],
    ]);
  }
});
