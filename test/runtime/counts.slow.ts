import { describe, expect, test } from "vitest";
import { codecs, generate } from "../support/generate.js";
import { runProgram } from "../support/run-program.js";
import { outputs } from "./support.js";

/** Hermes puts a number with a fraction, or of more than 29 bits, into a new box whenever a property is set to it. */
const HERMES_BOX = 16;

const program = "runtime/garbage-program.ts";

const nodeFlags = ["--min-semi-space-size=128", "--max-semi-space-size=128", "--no-concurrent-recompilation"];

const [signed, unsigned, reals] = [
  [2e9, -2e9, 1],
  [4e9, 2e9, 1],
  [0.1, -1e30, 1.7],
];
const kinds = [
  ...["int32", "sint32", "sfixed32", "Far"].map((type) => ({ type, values: signed })),
  ...["uint32", "fixed32"].map((type) => ({ type, values: unsigned })),
  ...["float", "double"].map((type) => ({ type, values: reals })),
];
const lists = kinds.flatMap((kind) =>
  [true, false].map((packed) => ({
    ...kind,
    packed,
    name: `${packed ? "Packed" : "Loose"}${kind.type.toLowerCase()}`,
  })),
);
const listSchema = `syntax = "proto2";
  enum Far { FAR_ONE = 1; FAR_UP = 2000000000; FAR_DOWN = -2000000000; }
  message Lists {
    ${lists.map(({ type, name, packed }, i) => `repeated ${type} ${name.toLowerCase()} = ${i + 1} [packed = ${packed}];`).join("\n")}
  }`;

async function garbageOfLists(codec, engine, tries) {
  const output = await generate(listSchema, codec);
  const data = { lists, tries };
  const results = await runProgram({ program: "runtime/lists-program.ts", output, data, engine, nodeFlags });
  expect(results).toHaveLength(lists.length * 4);
  return results.filter(({ bytes }) => bytes >= 1);
}

describe.each(codecs)("%s", (codec) => {
  const output = outputs[codecs.indexOf(codec)]!;

  test("guarantee 4, linear time: ten times the input costs ten times the work", async () => {
    const results = await runProgram({ program: "runtime/steps-program.ts", output, engine: "node" });
    expect(results).toHaveLength(16);
    expect(results.filter(({ least, growth }) => !(least > 0 && growth < 1.35))).toEqual([]);
  });

  test("guarantee 5, no garbage: Hermes allocates nothing but its box for each large number", async () => {
    const results = await runProgram({ program, output, data: { tries: 2 }, engine: "hermes" });
    expect(results).toHaveLength(24);
    const boxes = ({ shape, operation }) => (shape === "four large numbers" && /set|parse/.test(operation) ? 4 : 0);
    expect(results.filter((result) => result.bytes >= 1 + boxes(result) * HERMES_BOX)).toEqual([]);
  });

  test("guarantee 5, no garbage: Hermes boxes no number of a list, packed or not", async () => {
    expect(await garbageOfLists(codec, "hermes", 2)).toEqual([]);
  });
});

test("guarantee 5, no garbage: Node allocates nothing with the speed codec", async () => {
  const results = await runProgram({ program, output: outputs[0]!, data: { tries: 40 }, engine: "node", nodeFlags });
  expect(results).toHaveLength(24);
  expect(results.filter(({ bytes }) => bytes >= 1)).toEqual([]);
});

test("guarantee 5, no garbage: Node boxes no number of a list with the speed codec", async () => {
  expect(await garbageOfLists(codecs[0], "node", 40)).toEqual([]);
});
