import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { EngineName } from "../../src/bundle/engines.js";
import { bundle } from "../../src/bundle/index.js";
import { writeFiles } from "../../src/cli/generate-files.js";
import type { Output } from "./generate.js";

/** Bundles a program that imports generated files as if they lay beside it. */
export async function bundleWith(output: Output, program: URL, engine: EngineName): Promise<string> {
  const dir = mkdtempSync(join(tmpdir(), "boundbuf-program-"));
  try {
    writeFiles(dir, new Map([...output.files, ["main.ts", readFileSync(program, "utf8")]]));
    return (await bundle({ entry: join(dir, "main.ts"), engine })).code;
  } finally {
    rmSync(dir, { recursive: true });
  }
}
