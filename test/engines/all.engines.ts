import { expect, test } from "vitest";
import { allCodecs, codecs } from "../support/generate.js";
import { entryOf, observeOnNode } from "./observe.js";
import { describeEngine } from "./suite.js";

for (const engine of ["quickjs", "hermes", "xs", "duktape", "njs", "mujs", "qml"] as const) {
  for (const codec of allCodecs) describeEngine(engine, codec);
}

for (const codec of allCodecs) describeEngine("duktape", codec, "es5");

test.each(codecs)("unbundled on Node, %s nests to the largest maxDepth there is", async (codec) => {
  const { depth } = await observeOnNode(entryOf('nesting("largest", 1e6)'), codec, "node", 1000);
  expect(depth.largest).toBe("1000");
  expect(depth["lists to the largest"]).toMatch(/^Ok( Ok)+$/);
  expect(depth["lists past the largest"]).toBe("DepthLimit DepthLimit DepthLimit");
});
