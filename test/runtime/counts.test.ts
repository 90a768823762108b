import { describe, expect, test } from "vitest";
import { codecs } from "../support/generate.js";
import { runProgram } from "../support/run-program.js";
import { outputs } from "./support.js";

/** Hermes puts a number with a fraction, or of more than 29 bits, into a new box whenever a property is set to it. */
const HERMES_BOX = 16;

const program = "runtime/garbage-program.ts";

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
});

test("guarantee 5, no garbage: Node allocates nothing with the speed codec", async () => {
  const nodeFlags = ["--min-semi-space-size=128", "--max-semi-space-size=128", "--no-concurrent-recompilation"];
  const results = await runProgram({ program, output: outputs[0]!, data: { tries: 40 }, engine: "node", nodeFlags });
  expect(results).toHaveLength(24);
  expect(results.filter(({ bytes }) => bytes >= 1)).toEqual([]);
});
