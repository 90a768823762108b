import { describe, expect, it } from "vitest";
import { runScript } from "../../scripts/engines.js";
import { runFlat, runnersAtHand, targetOf } from "../engines/at-hand.js";
import { bundleWith } from "../support/bundle-with.js";
import { codecs, generate } from "../support/generate.js";

const program = new URL("program.ts", import.meta.url);

describe.each(codecs)("%s", async (codec) => {
  const output = await generate("test/framing/link.proto", codec);
  // Framing knows nothing of codecs, so one codec on all the engines covers it.
  const engines = codec === "optimize=size" ? runnersAtHand : (["quickjs", "duktape"] as const);

  it.each(engines)("writes, reads and routes frames on %s", async (engine) => {
    const script = await bundleWith(output, program, targetOf(engine));
    const printed = await runFlat(engine, `${script}\nprint(exercise().join("; "))`);
    expect(printed.trim()).toBe("11 1595 0 SizeLimit; 11 1595 0 SizeLimit; 10 1450 1 Truncated; 11 1595 1 Truncated");
  });

  it("makes no garbage on Hermes", async () => {
    const script = await bundleWith(output, program, "hermes");
    const counter = "function () { return HermesInternal.getInstrumentedStats().js_totalAllocatedBytes }";
    const [bytes, frames] = JSON.parse(
      await runScript("hermes", `${script}\nprint(JSON.stringify(garbage(${counter})))`),
    );
    expect(frames).toBe(33_000);
    expect(bytes / 3000).toBeLessThan(1);
  });
});
