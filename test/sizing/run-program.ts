import { join } from "node:path";
import { build } from "esbuild";
import { runScript } from "../../scripts/engines.js";
import { lower } from "../../src/bundle/lower.js";
import { packageRoot } from "../../src/package.js";
import type { Output } from "../support/generate.js";

export type HeapEngine = "node" | "hermes";

/**
 * Calls the `run` of a program in this folder on an engine, with the generated module and `data`. Gives the JSON lines
 * that it printed. `boundbuf bundle` is not used: it drops the properties that a program leaves alone, which would
 * flatter the figures.
 */
export async function runProgram(program: string, output: Output, data: unknown, engine: HeapEngine, flags: string[]) {
  const contents = `
    import { run } from ${JSON.stringify(join(import.meta.dirname, program))};
    import * as schema from "./test_bb.js";
    run(schema, ${JSON.stringify(data)});`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: output.dir },
    tsconfig: join(packageRoot, "tsconfig.json"),
    bundle: true,
    write: false,
  });
  const script = engine === "node" ? outputFiles[0].text : lower(outputFiles[0].text, "es5").code;
  const printed = await runScript(engine, script, { flags: engine === "node" ? flags : [] });
  return printed
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}
