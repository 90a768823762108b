import { describe, expect, test } from "vitest";
import { codecs, generate } from "../support/generate.js";
import { runProgram } from "../support/run-program.js";
import { floods } from "./floods.js";

const messages = floods.map(({ fields }, i) => `message Flood${i} { ${fields} }`);
const schema = `syntax = "proto3"; message Empty {} ${messages.join("\n")}`;
const nodeFlags = ["--expose-gc", "--single-threaded"];

describe.each(codecs)("with %s", async (codec) => {
  const output = await generate(schema, codec);

  test.each(["node", "hermes"] as const)("no flood grows the heap of %s by over 3 times the budget", async (engine) => {
    const results = await runProgram({ program: "sizing/flood-program.ts", output, data: floods, engine, nodeFlags });
    expect(results).toHaveLength(floods.length);
    expect(results.filter(({ filled }) => filled < 0.85)).toEqual([]);
    const most = (index: number) => (engine === "hermes" && floods[index].onHermes) || 3;
    expect(results.filter(({ factor }, index) => factor > most(index) || factor < 0.5)).toEqual([]);
    const worst = results.reduce((a, b) => (b.factor > a.factor ? b : a));
    console.log(`${engine}, ${codec}: at most ${worst.factor.toFixed(2)} times the budget, for ${worst.flood}`);
  });
});
