import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { type EngineName, runScript } from "../../scripts/engines.js";
import type { EngineName as Target } from "../../src/bundle/engines.js";
import { packageRoot } from "../../src/support/package.js";
import { bundleFiles, type Files, inProject } from "../bundle/project.js";
import { generate } from "../support/generate.js";
import { inputs, schemas } from "./inputs.js";

export type SmallEngine = Exclude<EngineName, "node">;

/** What a program reported, by group and name. */
export type Observations = Record<string, Record<string, string>>;

/** The programs, their inputs, the generated code, and an entry. */
export async function projectFor(main: string, codec: string): Promise<Files> {
  const folder = join(packageRoot, "test/engines/programs");
  const programs = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]);
  const { files } = await generate(schemas, `${codec},reflection=true`);
  return { ...Object.fromEntries([...programs, ...files]), "inputs.json": JSON.stringify(inputs), "main.ts": main };
}

/** Bundles for `target` and runs on `engine`. */
export async function observe(engine: EngineName, target: Target, main: string, codec: string) {
  const script = await bundleFiles(await projectFor(main, codec), { engine: target });
  return { seen: parse(await runScript(engine, script.code)), deepest: script.maxDepth };
}

/** The same on Node, from the sources as they are: nothing is lowered, renamed or cut. */
export async function observeOnNode(main: string, codec: string): Promise<Observations> {
  const alias = { boundbuf: join(packageRoot, "runtime") };
  const { outputFiles } = await inProject(await projectFor(main, codec), (folder) =>
    build({ entryPoints: [join(folder, "main.ts")], bundle: true, write: false, alias }),
  );
  return parse(await runScript("node", outputFiles[0].text));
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
