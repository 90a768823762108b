import { describe, expect, it } from "vitest";
import { engineNames, runScript } from "../../scripts/engines.js";
import { bundleWith } from "../support/bundle-with.js";
import { codecs, generate } from "../support/generate.js";

const program = new URL("program.ts", import.meta.url);

describe.each(codecs)("%s", async (codec) => {
  const output = await generate("test/framing/link.proto", codec);
  const engines = engineNames.filter((engine) => engine !== "mujs" || codec === "optimize=size");

  it.each(engines)("writes, reads and routes frames on %s", async (engine) => {
    const script = await bundleWith(output, program, engine === "node" ? "es5" : engine);
    const printed = await runScript(engine, `${script}\nprint(exercise().join("; "))`);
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
