import { expect, test } from "vitest";
import { programs } from "../../scripts/heap/programs.js";
import { sizesOf } from "./sizes.js";

test("FromRadio with toObject takes at most 2,048 bytes of a buffer and 20,000 of ES5", async () => {
  const { works, footprint, bytes } = await sizesOf(programs["every-kind"]);
  expect(works).toBe(true);
  expect(footprint).toBeLessThanOrEqual(2048);
  expect(bytes).toBeLessThanOrEqual(20_000);
});
