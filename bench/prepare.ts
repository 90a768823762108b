// Building the scripts takes as long as running them, so it is shared among the cores before anything is timed.

import { fork } from "node:child_process";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { buildShared } from "./build.js";
import type { Options } from "./options.js";
import { planHeat } from "./plan.js";
import { loadWorkload, type Workload, type WorkloadName } from "./workloads/index.js";

interface Share {
  options: Options;
  corpus: string;
}

const ownFile = fileURLToPath(import.meta.url);

/** Fills the cache. A failure is left for the run itself to meet and report. */
export async function prepare(workloads: readonly Workload[], options: Options, corpus: string): Promise<void> {
  // Workloads of one schema share their folders in the cache, so they go to one process.
  const schemas = [...new Set(workloads.map(({ schema }) => schema.name))];
  const count = Math.min(availableParallelism(), schemas.length);
  if (count < 2 || options.engines.every((engine) => engine === "node")) return;
  await buildShared();
  const builders = Array.from({ length: count }, (_, index) => {
    const own = workloads.filter(({ schema }) => schemas.indexOf(schema.name) % count === index);
    const share: Share = { options: { ...options, workloads: own.map(({ name }) => name as WorkloadName) }, corpus };
    const builder = fork(ownFile, [JSON.stringify(share)], { stdio: ["ignore", "ignore", "ignore", "ipc"] });
    return new Promise((resolve) => builder.once("exit", resolve));
  });
  await Promise.all(builders);
}

if (process.argv[1] === ownFile) {
  const { options, corpus }: Share = JSON.parse(process.argv[2]!);
  for (const name of options.workloads) {
    const workload = await loadWorkload(name, corpus);
    for (const engine of options.engines) await planHeat(engine, workload, options);
  }
}
