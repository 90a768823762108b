import {
  engineNames,
  findEngine,
  findSupplied,
  notFound,
  optionalEngineNames,
  PRELOADER,
  runScript,
  whyMissing,
} from "../../scripts/engines.js";
import { standIns } from "./stand-ins.js";

/** The optional engines that this machine has. Each of the others is named once, and its stand-in is all that runs. */
export const optionalEnginesAtHand = optionalEngineNames.filter((engine) => {
  const isFound = findEngine(engine) !== undefined;
  if (!isFound) process.stderr.write(`Not tested: ${whyMissing(engine)}\n`);
  return isFound;
});

/** A missing engine that is not optional fails its tests. */
export const enginesAtHand = [...engineNames, ...optionalEnginesAtHand];

export const hasPreloader = findSupplied(PRELOADER) !== undefined;
if (!hasPreloader) process.stderr.write(`Not tested: preloaded modules on XS: ${notFound(PRELOADER)}.\n`);

/** The engines, and the stand-in that has only what guarantee 9 names. */
export const runnersAtHand = [...enginesAtHand, "bare"] as const;

type Runner = (typeof runnersAtHand)[number];

/** What to bundle for. */
export function targetOf(runner: Runner) {
  return runner === "node" || runner === "bare" ? "es5" : runner;
}

export async function runFlat(runner: Runner, script: string): Promise<string> {
  return runner === "bare" ? standIns.bare(`${script}\nfunction run() {}`) : runScript(runner, script);
}
