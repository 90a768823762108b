import { expect, test } from "vitest";
import { codecs, generate } from "../support/generate.js";
import { runProgram } from "../support/run-program.js";

const schema = `syntax = "proto3";
  message Node {
    string text = 1; bytes data = 2; Node child = 3; repeated Node children = 4; repeated string texts = 5;
    map<fixed32, Node> by_key = 6; repeated int32 ints = 7; repeated float floats = 8; repeated int64 longs = 9;
  }`;

const expected = {
  "an input of 64 MiB and a byte": "SizeLimit",
  "a string of 16 MiB and a byte": "SizeLimit",
  "bytes of 16 MiB and a byte": "SizeLimit",
  "a length of 2 GiB, with nothing behind it": "Truncated",
  "nested children": "DepthLimit",
  "nested elements": "DepthLimit",
  "nested map values": "DepthLimit",
  "nested unknown groups": "DepthLimit",
  "empty messages": "CountLimit",
  "empty strings": "CountLimit",
  "map entries": "CountLimit",
  "unpacked numbers": "CountLimit",
  "packed varints": "CountLimit",
  "packed floats": "CountLimit",
  "packed 64-bit varints": "CountLimit",
};

test.each(codecs)(
  "input past each limit is refused where it passes it, in a heap of 16 MiB, with %s",
  async (codec) => {
    const output = await generate(schema, codec);
    const nodeFlags = ["--max-old-space-size=16"];
    const results = await runProgram({
      program: "sizing/limits-program.ts",
      output,
      data: { maxElements: 100 },
      engine: "node",
      nodeFlags,
    });
    expect(results).toHaveLength(Object.keys(expected).length * 3);
    for (const { input, method, status, read, peak } of results) {
      const isLength = status === "SizeLimit" || status === "Truncated";
      expect.soft(status, `${method} of ${input}`).toBe(expected[input]);
      expect.soft(read, `bytes read by ${method} of ${input}`).toBeLessThanOrEqual(isLength ? 32 : 8192);
      expect.soft(peak, `memory for ${method} of ${input}`).toBeLessThanOrEqual(isLength ? 0 : 256 * 1024);
    }
  },
);
