import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runScript } from "../../scripts/engines.js";
import { writeFiles } from "../../src/cli/generate-files.js";
import { allCodecs, generate } from "../support/generate.js";
import { scratch } from "../support/programs.js";
import { linked } from "../support/run-program.js";

const page = readFileSync(new URL("../../docs/tutorial.md", import.meta.url), "utf8");
/** Each block that starts with a comment that names its file. */
const files = Object.fromEntries(
  [...page.matchAll(/^```\w+\n(\/\/ (\S+)\n.*?)^```/gms)].map(([, text, name]) => [name, text]),
);

test.each(allCodecs)("the tutorial's link prints what the tutorial shows, with %s", async (codec) => {
  const dir = scratch(files);
  writeFiles(join(dir, "gen"), (await generate({ "thermostat.proto": files["proto/thermostat.proto"] }, codec)).files);
  const printed = await runScript("node", await linked('import "./main.ts";', dir));
  expect(printed).toBe(/^```text\n(.*?)^```/ms.exec(page)[1]);
});
