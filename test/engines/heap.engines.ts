// CI has no engine with a fixed heap. The QuickJS from npm has 32-bit pointers too, and its count stands in for theirs.

import { join } from "node:path";
import { expect, test } from "vitest";
import { inFolder } from "../../scripts/engines.js";
import { measures } from "../../scripts/heap/measures.js";
import { programs } from "../../scripts/heap/programs.js";
import { quickJsHeap } from "../../scripts/heap/quickjs.js";
import { programSubject } from "../../scripts/heap/subjects.js";

test("the count sees what a script keeps", async () => {
  const { bytes } = await quickJsHeap("var kept = new Uint8Array(10000);");
  expect(bytes).toBeGreaterThan(10_000);
  expect(bytes).toBeLessThan(11_000);
});

test("on QuickJS, telemetry with optimize=memory takes no more heap than with pbf, however long it runs", () =>
  inFolder({}, async (folder) => {
    const memory = await programSubject(programs.telemetry, "memory", join(folder, "memory"));
    const pbf = await programSubject(programs.telemetry, "pbf", join(folder, "pbf"));
    expect(await measures.quickjs.take(memory)).toBeLessThanOrEqual(await measures.quickjs.take(pbf));
    const after = async (rounds: number) =>
      (await quickJsHeap((await memory.script("es5")) + memory.driver(rounds))).bytes;
    expect(await after(500)).toBe(await after(5));
  }));
