import { expect, test } from "vitest";
import { runScript } from "../../scripts/engines.js";
import { bundle } from "../../src/bundle/index.js";
import { optionalEnginesAtHand } from "../engines/at-hand.js";
import { entry } from "./servers.js";

// goja is the engine of The Things Stack. Where it is not at hand, another ES5 engine stands in.
test.each([optionalEnginesAtHand.includes("goja") ? "goja" : "duktape"] as const)(
  "the example answers on %s",
  async (engine) => {
    const { code } = await bundle({ entry, engine: "es5" });
    const calls = `[
    decodeUplink({ bytes: [8, 196, 23, 21, 0, 0, 72, 65, 42, 1, 255], fPort: 10 }),
    encodeDownlink({ data: { label: "é", reboot: null } }),
    decodeDownlink({ bytes: [34, 0, 8], fPort: 10 }),
  ]`;
    expect(JSON.parse(await runScript(engine, `${code}\nprint(JSON.stringify(${calls}))`))).toMatchObject([
      { data: { batteryMv: 3012, litresPerMinute: 12.5, firmwareHash: [255] } },
      { bytes: [26, 2, 0xc3, 0xa9, 34, 0] },
      { errors: ["Truncated at byte 2, field position"] },
    ]);
  },
);
