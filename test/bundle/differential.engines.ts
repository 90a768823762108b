import { expect, test } from "vitest";
import { probeBuiltIns } from "../../scripts/built-ins.js";
import { lackedBy } from "../../src/bundle/lower/library.js";
import { enginesAtHand } from "../engines/at-hand.js";
import { compare } from "./grammar/compare.js";
import { constructs, iterables, iterations } from "./grammar/language.js";
import { iterating } from "./grammar/program.js";

const engines = enginesAtHand.filter((name) => name !== "node");

/** What docs/bundle.md says that MicroQuickJS cannot do. */
const BEYOND_MICRO_QUICKJS = /Object\.keys\([ABa]\)|set a\(|Object\.create\(\{|extends Array|\\u212a|new String/;
const iterated = iterations.flatMap((iteration) => iterables.map((iterable) => iterating(iteration, iterable)));

// Espruino departs from the language in more ways than a bundle mends.
test.each(engines.filter((name) => name !== "espruino"))(
  "on %s, the language keeps its meaning or is refused",
  async (engine) => {
    for (const all of [constructs, iterated]) {
      const cases = all.filter((body) => engine !== "mquickjs" || !BEYOND_MICRO_QUICKJS.test(body));
      const { refused } = await compare({ entry: "main.js", cases }, [[engine, engine]]);
      // Only for a regular expression, a typed array, or a class that extends Array.
      expect(refused.filter((body) => !/[[( ]\/\S+\/|RegExp|\d+Array|extends Array/.test(body))).toEqual([]);
    }
  },
);

test.each(engines)("%s lacks the built-ins that the bundler says it does", async (engine) => {
  expect((await probeBuiltIns(engine)).sort()).toEqual([...lackedBy(engine)].sort());
});
