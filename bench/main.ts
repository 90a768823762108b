import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join, resolve } from "node:path";
import { findEngine } from "../scripts/engines.js";
import { cacheFolder, ROOT } from "./cache.js";
import { type CppLibrary, findCpp } from "./cpp.js";
import { stopEngines } from "./engines.js";
import { packageVersion } from "./libraries/peers.js";
import { HELP, type Options, parseOptions } from "./options.js";
import { type Heat, planHeat } from "./plan.js";
import { prepare } from "./prepare.js";
import { progress, race } from "./race.js";
import { publish } from "./report/publish.js";
import { sections } from "./report/sections.js";
import type { Results } from "./results.js";
import { coldStart, generation } from "./startup.js";
import { run, tool } from "./tools.js";
import { CORPUS_WORKLOADS, loadWorkload, type Workload, type WorkloadName } from "./workloads/index.js";

async function main(options: Options): Promise<void> {
  const savedFile = join(cacheFolder(), "results.json");
  if (options.saved && !existsSync(savedFile)) throw new Error("--saved needs an earlier full run");
  const results: Results = options.saved ? JSON.parse(readFileSync(savedFile, "utf8")) : await measure(options);
  if (!options.filtered) writeFileSync(savedFile, JSON.stringify(results));

  progress("");
  for (const { name, title, body } of sections(results)) {
    const isForTuning = !["setup", "losses"].includes(name);
    if (body !== "" && (isForTuning || !options.filtered)) console.log(`\n## ${title}\n\n${body}`);
  }
  if (results.failures.length > 0) throw new Error(`\nThese cases failed:\n${results.failures.join("\n")}`);
  if (!options.write) return;
  const written = publish(results);
  run(tool("biome"), ["format", "--write", "--no-errors-on-unmatched", ...written.map((name) => join(ROOT, name))]);
  console.log(`\nWrote ${written.join(", ")}.`);
}

async function measure(options: Options): Promise<Results> {
  const results: Results = { setup: [], sizes: {}, values: {}, failures: [] };
  const leaveOut = (reason: string): void => {
    console.log(reason);
    results.setup.push(reason);
  };

  const engines = options.engines.filter((engine) => findEngine(engine) !== undefined);
  const absent = options.engines.filter((engine) => !engines.includes(engine));
  if (absent.length > 0) leaveOut(`Left out: ${absent.join(", ")}. scripts/install-engines.sh installs the engines.`);

  const corpus = findCorpus();
  const needsCorpus = (name: string): boolean => [...CORPUS_WORKLOADS, "cold-start", "generate"].includes(name);
  const lacking = corpus ? [] : [...options.workloads, ...options.operations].filter(needsCorpus);
  if (lacking.length > 0) leaveOut(`Left out, because BOUNDBUF_CORPUS is not set: ${lacking.join(", ")}.`);

  const wantsCpp = options.libraries.includes("cpp");
  const cpp = wantsCpp ? findCpp() : undefined;
  if (wantsCpp && !cpp) leaveOut("Left out: C++. It needs libprotobuf, its protoc, pkg-config and a compiler.");
  results.setup.unshift(...describeSetup(cpp), `Rounds: ${options.rounds}.`);

  const workloads: Workload[] = [];
  for (const name of options.workloads) if (!lacking.includes(name)) workloads.push(await loadWorkload(name, corpus));
  progress("building");
  await prepare(workloads, { ...options, engines }, corpus);
  const heats: Heat[] = [];
  for (const workload of workloads) {
    const name = workload.name as WorkloadName;
    results.sizes[name] = workload.samples.reduce((sum, { bytes }) => sum + bytes.length, 0) / workload.samples.length;
    for (const engine of engines) {
      progress(`building ${name} for ${engine}`);
      heats.push(await planHeat(engine, workload, options, cpp));
    }
  }

  async function onMeshtastic<T>(
    operation: "cold-start" | "generate",
    take: (corpus: string) => Promise<T>,
  ): Promise<T | undefined> {
    if (!corpus || !options.operations.includes(operation)) return undefined;
    progress(operation);
    return take(corpus).catch((error: Error) => void results.failures.push(`${operation}: ${error.message}`));
  }
  results.coldStart = await onMeshtastic("cold-start", coldStart);
  results.generation = await onMeshtastic("generate", generation);

  const planned = heats.filter((heat) => heat.trials.length > 0);
  const preparedAt = performance.now();
  await race(planned, options.rounds, options.minutes * 60_000, results);
  const seconds = (milliseconds: number): string => `${Math.round(milliseconds / 1000)} s`;
  progress("");
  console.log(`Prepared in ${seconds(preparedAt)}, measured in ${seconds(performance.now() - preparedAt)}.`);
  return results;
}

/** The corpus's folder, or "" without one. */
function findCorpus(): string {
  const folder = process.env.BOUNDBUF_CORPUS;
  if (folder && !existsSync(folder)) throw new Error(`BOUNDBUF_CORPUS names ${folder}, which does not exist`);
  return folder ? resolve(folder) : "";
}

function describeSetup(cpp: CppLibrary | undefined): string[] {
  const versions = (...names: string[]): string => names.map((name) => `${name} ${packageVersion(name)}`).join(", ");
  return [
    `Hardware: ${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${process.platform} ${process.arch}.`,
    `Engines: Node ${process.versions.node}, ${versions("quickjs-emscripten", "hermes-engine-cli")}; XS and Duktape from scripts/install-engines.sh.`,
    `Peers: ${versions("pbf", "protobufjs", "@bufbuild/protobuf", "@bufbuild/protoc-gen-es")}${cpp ? `, C++ ${cpp.version}` : ""}.`,
  ];
}

try {
  const options = parseOptions(process.argv.slice(2));
  if (options.help) console.log(HELP);
  else await main(options);
} catch (error) {
  progress("");
  console.error((error as Error).message);
  process.exitCode = 1;
} finally {
  stopEngines();
}
