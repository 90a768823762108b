import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { type EngineName, type RunOptions, runBytecode, runPreloaded, runScript } from "../../scripts/engines.js";
import { engines, type EngineName as Target } from "../../src/bundle/engines.js";
import type { Bundle } from "../../src/bundle/index.js";
import { packageRoot } from "../../src/support/package.js";
import { bundleFiles, type Files, inProject } from "../bundle/project.js";
import { inputs } from "./inputs.js";
import { generatedFor, isBounded } from "./schemas.js";
import { type StandIn, standIns } from "./stand-ins.js";

export type Runner = EngineName | StandIn | "preloaded XS" | "mquickjs, from bytecode";

/** What a program reported, by group and name. */
export type Observations = Record<string, Record<string, string>>;

/** The programs, their inputs, the generated code, and an entry. `deepest` is the most that the entry nests. */
export async function projectFor(main: string, codec: string, deepest = 0, target?: Target): Promise<Files> {
  const folder = join(packageRoot, "test/engines/programs");
  const programs = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]);
  return {
    ...Object.fromEntries([...programs, ...(await generatedFor(codec, deepest))]),
    "inputs.json": JSON.stringify(inputs),
    // Espruino is slow, and its bundles have no quick ways for long strings.
    "pace.ts": `export const longestSweep = ${target === "espruino" ? 17 : Infinity};`,
    "main.ts": main,
  };
}

/** An entry whose `run(part)` runs one of these functions, or all of them, and says how many there are. */
export function entryOf(parts: string): string {
  return `import { behaviours } from "./behaviour.js";
    import { nesting } from "./depth.js";
    import { report } from "./support.js";
    export function run(part?: number): void {
      const parts: (() => void)[] = ${parts};
      parts.forEach((each, index) => (part ?? index) === index && each());
      if (!part) report("parts", "count", parts.length);
    }`;
}

/** Runs a script, and then the `run` that it may declare. */
export async function runOn(runner: Runner, script: string, options?: RunOptions): Promise<Observations> {
  if (Object.hasOwn(standIns, runner)) return parse(standIns[runner](script));
  if (runner === "preloaded XS")
    return parse(await runPreloaded(`${script}export { run };`, 'import { run } from "lib"; run();'));
  // Each line that it prints comes after a collection.
  if (runner === "mquickjs, from bytecode")
    return parse(await runBytecode(`var say = print; print = function (line) { gc(); say(line); };${script}\nrun();`));
  const run = (part = ""): Promise<string> =>
    runScript(runner as EngineName, `${script}\nif (typeof run === "function") run(${part});`, options);
  if (runner !== "jerryscript") return parse(await run());
  // Its heap of 512 KiB holds one part at a time.
  let printed = await run("0");
  const count = Number(parse(printed).parts?.count ?? 1);
  for (let part = 1; part < count; part++) printed += await run(`${part}`);
  return parse(printed);
}

/** Each level of a struct is a type of its own, and hundreds of types take long to bundle. `measure:depth` goes deeper. */
export function deepestFor(target: Target, codec: string): number {
  return Math.min(engines[target].deepest, isBounded(codec) ? 32 : Infinity);
}

const bundles = new Map<string, Promise<Bundle>>();

/** Bundles for `target` and runs on `runner`. An engine and its stand-in share the bundle. */
export async function observe(runner: Runner, target: Target, main: string, codec: string, options?: RunOptions) {
  const deepest = deepestFor(target, codec);
  const maxDepth = deepest < engines[target].deepest ? deepest : undefined;
  const key = [target, codec, main].join();
  if (!bundles.has(key)) {
    const files = projectFor(main, codec, main.includes("nesting(") ? deepest : 0, target);
    bundles.set(
      key,
      files.then((each) => bundleFiles(each, { engine: target, maxDepth })),
    );
  }
  const script = await bundles.get(key)!;
  return { seen: await runOn(runner, script.code, options), deepest: script.maxDepth };
}

/** The same from the sources as they are, on Node unless told otherwise: nothing is lowered, renamed or cut. */
export async function observeOnNode(
  main: string,
  codec: string,
  runner: Runner = "node",
  deepest = 0,
): Promise<Observations> {
  const alias = { boundbuf: join(packageRoot, "runtime") };
  const { outputFiles } = await inProject(await projectFor(main, codec, deepest), (folder) =>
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
