import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { bundle } from "../../src/bundle/index.js";
import { runFlat, runnersAtHand, targetOf } from "../engines/at-hand.js";

async function run(engine, expression) {
  const entry = fileURLToPath(new URL("program.ts", import.meta.url));
  const { code } = await bundle({ entry, engine: targetOf(engine) });
  return (await runFlat(engine, `${code}\nprint(${expression})`)).trim();
}

it.each(runnersAtHand)("writes and reads by hand on %s", async (engine) => {
  expect(await run(engine, "exercise()")).toBe(
    "0; 300 -2 4000000000 1.5 -0.25 -9223372036854775807 18446744073709551615; true; true",
  );
});

it("makes no garbage on Hermes, for numbers that it does not box", async () => {
  const counter = "function () { return HermesInternal.getInstrumentedStats().js_totalAllocatedBytes }";
  expect(Number(await run("hermes", `garbage(${counter}) / 1000`))).toBeLessThan(1);
});
