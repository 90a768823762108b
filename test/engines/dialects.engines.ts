// What the small engines get wrong by themselves, and a bundle for them has to get right.

import { describe, expect, test } from "vitest";
import { optionalEngineNames, runBytecode, runScript } from "../../scripts/engines.js";
import { bundleFiles } from "../bundle/project.js";
import { optionalEnginesAtHand } from "./at-hand.js";

/** Each is the body of a function. `same` gives its argument back, in a way that no minifier sees through. */
const cases = {
  "a power of two": "return [Math.pow(same(2), 31) === 2147483648, Math.pow(same(2), -1074) > 0];",
  "a long literal": "return [same(0.1) * 3 === 0.30000000000000004, same(1.7976931348623157e308) < Infinity];",
  "negative zero": "return [1 / -same(0) < 0];",
  "a long shift": "return [1 << same(33), -8 >> same(33)];",
  "a long whole number": 'return [parseInt(same("18446744073709551616"), 10) === Math.pow(2, same(64))];',
  "an array's length": "const list = same([1, 2, 3]); list.length = 1; return list;",
  "a hole": "return [same([1, , 3]).length];",
  "a function that is declared late": "return [late(1), late(2)]; function late(n) { return same(n) + same(n); }",
  "a label":
    "const seen = []; a: for (let i = 0; i < 3; i++) for (let j = 0; j < 3; j++) { if (j > i) continue a; if (i > 1) break a; seen.push(i + j); } return seen;",
  "a default that is not last":
    "const seen = []; for (const n of same([1, 2, 3])) switch (n) { default: seen.push(0); case 1: seen.push(1); break; case 2: seen.push(2); } return seen;",
  "a target that its value changes": "const a = same({ n: 1 }); a.n += same(() => (a.n = 10))(); return [a.n];",
  "a target with an effect": "const a = same([1, 2]); let i = 0; a[i++] += same(() => (a[0] = 10))(); return [a, i];",
  "a catch variable": "const e = same(1); try { throw same(2); } catch (e) { same(e); } return [e];",
  "text in a template": `return [\`a\${same("é")}b\${same("世")}\` === "aéb世"];`,
  "text that is appended": 'let text = same("a") + same("b"); text += same("é"); return [text === "abé"];',
  "a slice of text":
    'const text = same("é世abc"), at = text.indexOf("a"); return [text.slice(at, at + 2), text.slice(-1), text.slice(0, at) === "é世"];',
  "slices of other things": "return [same([1, 2, 3]).slice(1).concat(4, [5]), same('abc').slice(1, -1)];",
  "a pattern": 'return [/^a+$/.test(same("")), /^a.b$/.test(same("a\\nb"))];',
};

const program = `declare const same: any;
  ${Object.values(cases)
    .map((body) => `print(JSON.stringify((() => { ${body} })()));`)
    .join("\n")}`;
const host = "function same(value) { return value; }\n";

async function resultsOn(engine, script: string) {
  const lines = (await runScript(engine, host + script)).trim().split("\n");
  return Object.fromEntries(Object.keys(cases).map((name, index) => [name, lines[index]]));
}

const expected = await resultsOn("node", program.replace("declare const same: any;", ""));

describe.each(optionalEngineNames)("a bundle for %s", (engine) => {
  test.each(optionalEnginesAtHand.includes(engine) ? ["node", engine] : ["node"])(
    "does on %s what its source does",
    async (runner) => {
      expect(await resultsOn(runner, (await bundleFiles(program, { engine })).code)).toEqual(expected);
    },
  );
});

test.each(["/a|b/", "/a?/", "/a{2}/", "/(ab)+/", "/a/m"])(
  "%s is refused for Espruino, with its line",
  async (pattern) => {
    const script = bundleFiles(`\nexport const test = (text: string) => ${pattern}.test(text);`, {
      engine: "espruino",
    });
    await expect(script).rejects.toThrow(/main\.ts:2.*regular expressions on espruino have no/);
  },
);

test("brackets that nest deeper than MicroQuickJS reads are refused", async () => {
  const nested = (depth: number) =>
    bundleFiles(`print(JSON.stringify(${"[".repeat(depth)}1${"]".repeat(depth)}).length);`, { engine: "mquickjs" });
  await expect(nested(128)).rejects.toThrow("mquickjs reads brackets to a depth of 127");
  const runner = optionalEnginesAtHand.includes("mquickjs") ? "mquickjs" : "node";
  expect(await runScript(runner, (await nested(122)).code)).toBe("245\n");
});

test("a string is the same key after a collection, in MicroQuickJS's bytecode", async () => {
  const main = `const table = {};
    export function store() { table[["first-key", "secondKey"][same(0)]] = table[same("secondKey")] = 1; }
    export function load() { return [table[same("first-key")], table[same("secondKey")]].join(); }`;
  const { code } = await bundleFiles(`declare const same: any; ${main}`, { engine: "mquickjs" });
  expect(code).toMatch(/;0&&\{"first-key":0,secondKey:0\};$/);
  if (!optionalEnginesAtHand.includes("mquickjs")) return;
  const run = (script: string) => runBytecode(`${host}${script}\nstore(); gc(); print(load());`);
  expect(await run(code)).toBe("1,1\n");
  expect(await run(code.replace(/0&&\{.*?\};$/, ""))).toBe(",\n");
});
