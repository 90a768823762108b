import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import type { EngineName } from "../src/bundle/engines.js";
import { cached, hash, hashFiles, ROOT } from "./cache.js";
import type { Engine } from "./engines.js";
import { isOurs, PROGRAMS, type ScriptLibraryName } from "./libraries/index.js";
import { printProgram } from "./libraries/print-program.js";
import { pluginProgram } from "./plugin.js";
import type { Workload } from "./workloads/index.js";

/** A script that defines `subject`, the library's program for the workload, and `harness`. */
export async function buildScript(name: ScriptLibraryName, workload: Workload, engine: Engine): Promise<string> {
  const needsPolyfills = engine !== "node" && !isOurs(name);
  return [
    "var globalObject = this;",
    needsPolyfills ? await guestScript("polyfills") : "",
    name === "protobuf-es" && engine === "duktape" ? await guestScript("es2015") : "",
    await subjectScript(name, workload, engine),
    await guestScript("harness"),
  ].join("\n");
}

/** Builds what all scripts have in common, so that processes which build side by side only read it. */
export async function buildShared(): Promise<void> {
  await Promise.all([pluginProgram(), ...["polyfills", "es2015", "harness"].map(guestScript)]);
}

async function subjectScript(name: ScriptLibraryName, workload: Workload, engine: Engine): Promise<string> {
  const { name: folderName, library } = PROGRAMS[name];
  const { schema } = workload;
  const generatedKey = hash(
    schema.key,
    JSON.stringify(schema.bounds ?? ""),
    library.version(),
    library.generate.toString(),
  );
  const generated = await cached(`generated/${folderName}/${schema.name}`, generatedKey, (folder) =>
    library.generate(schema, folder),
  );
  const program = printProgram(library, workload, generated);

  const form = engine === "node" || isOurs(name) ? engine : peerSyntax(name, engine);
  const sources = isOurs(name) ? [generated, join(ROOT, "runtime"), join(ROOT, "src/bundle")] : [generated];
  const key = hash(program, hashFiles(...sources, join(ROOT, "bench/build.ts")), isOurs(name) ? "" : generatedKey);
  return cachedScript(`scripts/${folderName}/${schema.name}/${form}`, key, async (folder) => {
    const entry = join(folder, "program.ts");
    writeFileSync(entry, program);
    if (engine === "node") return link(entry, { globalName: "subject", platform: "node" });
    if (isOurs(name)) return bundleForEngine(entry, engine, "subject");
    const script = await link(entry, { globalName: "subject", target: "es2020" });
    return form === "es2020" ? script : toEs5(script, name === "protobuf-es");
  });
}

/** ES5 turns pbf's `for…of` into index loops, which interpreters run faster. protobuf-es iterates over more than arrays. */
function peerSyntax(name: ScriptLibraryName, engine: Engine): "es5" | "es2020" {
  return name === "protobuf-es" && (engine === "quickjs" || engine === "xs") ? "es2020" : "es5";
}

/** What `boundbuf bundle` makes, since that is what users run on a small engine. */
export async function bundleForEngine(entry: string, engine: EngineName, global?: string): Promise<string> {
  const { bundle } = await import("../src/bundle/index.js");
  return (await bundle({ entry, engine, global })).code;
}

function guestScript(name: string): Promise<string> {
  const key = hashFiles(join(ROOT, "bench/guest"), join(ROOT, "bench/build.ts"));
  return cachedScript(`guest/${name}`, key, async () =>
    toEs5(await link(join(ROOT, `bench/guest/${name}.ts`), { globalName: name }), false),
  );
}

async function cachedScript(name: string, key: string, make: (folder: string) => Promise<string>): Promise<string> {
  const folder = await cached(name, key, async (into) => writeFileSync(join(into, "script.js"), await make(into)));
  return readFileSync(join(folder, "script.js"), "utf8");
}

const runtimeSources: Plugin = {
  name: "runtime sources",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^boundbuf(\/|$)/ }, ({ path }) => ({
      path: join(ROOT, path.replace("boundbuf", "runtime"), "index.ts"),
    })),
};

async function link(entry: string, options: BuildOptions): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    format: "iife",
    target: "es2022",
    logLevel: "silent",
    plugins: [runtimeSources],
    ...options,
  });
  return outputFiles![0]!.text;
}

async function toEs5(script: string, downlevelIteration: boolean): Promise<string> {
  const { default: ts } = await import("typescript");
  const compilerOptions = { target: ts.ScriptTarget.ES5, downlevelIteration, removeComments: true };
  return ts.transpileModule(script, { fileName: "script.js", compilerOptions }).outputText;
}
