import {
  engineNames,
  findEngine,
  findSupplied,
  notFound,
  optionalEngineNames,
  PRELOADER,
  whyMissing,
} from "../../scripts/engines.js";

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
