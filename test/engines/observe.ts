import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { type EngineName, runPreloaded, runScript } from "../../scripts/engines.js";
import { engines, type EngineName as Target } from "../../src/bundle/engines.js";
import { packageRoot } from "../../src/support/package.js";
import { bundleFiles, type Files, inProject } from "../bundle/project.js";
import { inputs } from "./inputs.js";
import { generatedFor } from "./schemas.js";
import { type StandIn, standIns } from "./stand-ins.js";

export type SmallEngine = Exclude<EngineName, "node">;

export type Runner = EngineName | StandIn | "preloaded XS";

/** What a program reported, by group and name. */
export type Observations = Record<string, Record<string, string>>;

/** The programs, their inputs, the generated code, and an entry. `deepest` is the most that the entry nests. */
export async function projectFor(main: string, codec: string, deepest = 0): Promise<Files> {
  const folder = join(packageRoot, "test/engines/programs");
  const programs = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]);
  const files = await generatedFor(codec, deepest);
  return { ...Object.fromEntries([...programs, ...files]), "inputs.json": JSON.stringify(inputs), "main.ts": main };
}

/** Runs a script, and then the `run` that it may declare. */
async function runOn(runner: Runner, script: string): Promise<Observations> {
  if (Object.hasOwn(standIns, runner)) return parse(standIns[runner](script));
  if (runner === "preloaded XS")
    return parse(await runPreloaded(`${script}export { run };`, 'import { run } from "lib"; run();'));
  return parse(await runScript(runner as EngineName, `${script}\nif (typeof run === "function") run();`));
}

/** Bundles for `target` and runs on `runner`. */
export async function observe(runner: Runner, target: Target, main: string, codec: string) {
  const files = await projectFor(main, codec, main.includes("nest(") ? engines[target].deepest : 0);
  const script = await bundleFiles(files, { engine: target });
  return { seen: await runOn(runner, script.code), deepest: script.maxDepth };
}

/** The same on Node, from the sources as they are: nothing is lowered, renamed or cut. */
export async function observeOnNode(
  main: string,
  codec: string,
  runner: "node" | StandIn = "node",
): Promise<Observations> {
  const alias = { boundbuf: join(packageRoot, "runtime") };
  const { outputFiles } = await inProject(await projectFor(main, codec), (folder) =>
    build({
      entryPoints: [join(folder, "main.ts")],
      bundle: true,
      write: false,
      alias,
      format: "esm",
      target: "es2022",
    }),
  );
  // Without its list of exports, the module is a script whose top-level variables are those of all the modules.
  return runOn(runner, `"use strict";${outputFiles[0].text.replace(/^export \{[^}]*\};/m, "")}`);
}

function parse(printed: string): Observations {
  const observations: Observations = {};
  for (const line of printed.split("\n").slice(0, -1)) {
    const [group, name, value] = line.split("\t");
    observations[group] ??= {};
    observations[group][name] = (observations[group][name] ?? "") + value;
  }
  return observations;
}
