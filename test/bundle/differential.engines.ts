import { expect, test } from "vitest";
import { probeBuiltIns } from "../../scripts/built-ins.js";
import { engineNames } from "../../scripts/engines.js";
import { lackedBy } from "../../src/bundle/lower/library.js";
import { compare } from "./grammar/compare.js";
import { constructs, iterables, iterations } from "./grammar/language.js";
import { iterating } from "./grammar/program.js";

const engines = engineNames.filter((name) => name !== "node");
const iterated = iterations.flatMap((iteration) => iterables.map((iterable) => iterating(iteration, iterable)));

test.each(engines)("on %s, the language keeps its meaning or is refused", async (engine) => {
  for (const cases of [constructs, iterated]) {
    const { refused } = await compare({ entry: "main.js", cases }, [[engine, engine]]);
    // Only for a regular expression, a typed array, or a class that extends Array.
    expect(refused.filter((body) => !/[[( ]\/\S+\/|RegExp|\d+Array|extends Array/.test(body))).toEqual([]);
  }
});

test.each(engines)("%s lacks the built-ins that the bundler says it does", async (engine) => {
  expect((await probeBuiltIns(engine)).sort()).toEqual([...lackedBy(engine)].sort());
});
