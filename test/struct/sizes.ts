import { join } from "node:path";
import { inFolder, runScript } from "../../scripts/engines.js";
import type { Program } from "../../scripts/heap/programs.js";
import { programSubject } from "../../scripts/heap/subjects.js";

/** The `MAX_FOOTPRINT` and the `es5` script's bytes of a program of docs/fit.md, and whether that script works. */
export function sizesOf(program: Program) {
  return inFolder({}, async (folder) => {
    const { script, driver, expected, footprint } = await programSubject(program, "memory", join(folder, "memory"));
    const code = await script("es5");
    const works = (await runScript("quickjs", code + driver(2))) === expected;
    return { works, footprint: await footprint!(), bytes: Buffer.byteLength(code) };
  });
}
