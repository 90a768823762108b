import { expect, test } from "vitest";
import { codecs } from "../support/generate.js";
import { observeOnNode } from "./observe.js";
import { describeEngine } from "./suite.js";

for (const engine of ["quickjs", "hermes", "xs", "duktape", "njs", "mujs", "qml"] as const) {
  for (const codec of codecs) describeEngine(engine, codec);
}

for (const codec of codecs) describeEngine("duktape", codec, "es5");

test.each(codecs)("unbundled on Node, %s nests to the largest maxDepth there is", async (codec) => {
  const { depth } = await observeOnNode('import { nest } from "./depth.js"; nest("largest", 1e6);', codec);
  expect(depth.largest).toBe("1000");
  expect(depth["lists to the largest"]).toMatch(/^Ok( Ok)+$/);
  expect(depth["lists past the largest"]).toBe("DepthLimit DepthLimit DepthLimit");
});
