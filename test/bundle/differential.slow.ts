// Programs from a grammar print the same once they are bundled as their sources do on Node. `npm run fuzz` runs more of
// them, and test/bundle/differential.engines.ts runs the language on every engine.
import { expect, test } from "vitest";
import { compare } from "./grammar/compare.js";
import { constructs, iterables, iterations } from "./grammar/language.js";
import { iterating } from "./grammar/program.js";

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
