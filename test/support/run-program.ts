import { join } from "node:path";
import { build } from "esbuild";
import ts from "typescript";
import { runScript } from "../../scripts/engines.js";
import { packageRoot } from "../../src/support/package.js";
import type { Output } from "./generate.js";

export interface Run {
  /** From the test folder. It exports `run(schema, data)`, which gets all that the generated files export. */
  readonly program: string;
  readonly output: Output;
  readonly data?: unknown;
  readonly engine: "node" | "hermes";
  readonly nodeFlags?: readonly string[];
}

/**
 * Runs a program in a process of its own, and gives the JSON lines that it printed. `boundbuf bundle` is not used: it
 * drops the properties that a program leaves alone, which would flatter the figures.
 */
export async function runProgram({ program, output, data, engine, nodeFlags = [] }: Run) {
  const contents = `
    import { run } from ${JSON.stringify(join(packageRoot, "test", program))};
    ${[...output.files.keys()].map((name, i) => `import * as file${i} from "./${name}";`).join("\n")}
    run({ ${[...output.files.keys()].map((_, i) => `...file${i}`)} }, ${JSON.stringify(data)});`;
  let script = await linked(contents, output.dir);
  if (engine === "hermes") script = ts.transpile(script, { target: ts.ScriptTarget.ES5 }, "script.js");
  const printed = await runScript(engine, script, { flags: engine === "node" ? nodeFlags : [] });
  return printed
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** One script for a program that lies in this folder, with the runtime. */
export async function linked(contents: string, resolveDir: string): Promise<string> {
  const tsconfig = join(packageRoot, "tsconfig.json");
  const { outputFiles } = await build({ stdin: { contents, resolveDir }, tsconfig, bundle: true, write: false });
  return outputFiles[0].text;
}
