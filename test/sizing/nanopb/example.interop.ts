import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../../src/support/package.js";
import { fromSource, succeed } from "../../support/programs.js";

test("the example prints the exchange that its README shows, and needs no more than it reserved", async () => {
  const printed = await succeed(packageRoot, process.execPath, ...fromSource("examples/nanopb/main.ts"));
  const shown = /```text\n(.*?)```/s.exec(readFileSync(join(packageRoot, "examples/nanopb/README.md"), "utf8"))[1];
  const budget = /\d+/.exec(printed)[0];
  expect(printed).toBe(`Reserved ${budget} of ${budget} bytes\n${shown}The peak was ${budget} bytes\n`);
});
