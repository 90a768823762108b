import { describe, expect, test } from "vitest";
import { runScript } from "../../scripts/engines.js";
import { enginesAtHand } from "./at-hand.js";

describe.each(enginesAtHand)("running a script on %s", (engine) => {
  test("returns what it printed", async () => {
    expect(await runScript(engine, 'print("a", 1); print("é\\ud83d\\ude00\\nb");')).toBe("a 1\né😀\nb\n");
  });

  test("rejects when it throws", async () => {
    await expect(runScript(engine, 'print("a"); throw new Error("on purpose");')).rejects.toThrow("on purpose");
  });
});
