import { ENGINES, type Engine } from "../engines.js";
import { TIMED_OPERATIONS, type TimedOperation } from "../guest/contract.js";
import type { LibraryName } from "../libraries/index.js";
import { geometricMean, type Results, ratio, valueAt } from "../results.js";
import { MAIN_WORKLOADS } from "../workloads/index.js";
import { ENGINE_LABELS, figure, OPERATION_LABELS, table, times, whole } from "./format.js";

/** The least mean ratio that is aimed for. An engine without an entry has no target. */
const MEAN_TARGETS: Record<TimedOperation, Partial<Record<Engine, number>>> = {
  decode: { node: 2, quickjs: 2, hermes: 2, xs: 1, duktape: 2 },
  read: { node: 1.5, quickjs: 1.5, hermes: 1.5, xs: 1, duktape: 1.5 },
  encode: { node: 2.5, quickjs: 2.5, hermes: 2.5, xs: 2, duktape: 2.5 },
  fill: { node: 1.5, quickjs: 1.5, hermes: 1.5, xs: 1, duktape: 1.5 },
  toObject: { node: 1, quickjs: 0.8, hermes: 0.8 },
  decodeObject: { node: 1, quickjs: 0.8, hermes: 0.8 },
  assign: { node: 1, quickjs: 0.8, hermes: 0.8 },
  encodeObject: { node: 1, quickjs: 0.8, hermes: 0.8 },
  parse: { node: 0.7, quickjs: 0.7, hermes: 0.7 },
  first: {},
  toJson: { node: 1, quickjs: 1, hermes: 1 },
  fromJson: { node: 1, quickjs: 1, hermes: 1 },
};
const MAX_OVER_CPP = 2;
const MAX_COLD_START_MS = 20;

export function meanRatio(
  results: Results,
  engine: Engine,
  operation: TimedOperation,
  library: LibraryName,
): number | undefined {
  return geometricMean(MAIN_WORKLOADS.map((workload) => ratio(results, { engine, workload, operation }, library)));
}

/** Every target that the run has the figures for, and whether it is met. */
export function targetsTable(results: Results): string {
  const rows: string[][] = [];
  const verdict = (met: boolean): string => (met ? "met" : "MISSED");
  const atLeast = (label: string, target: number, value: number | undefined): void => {
    if (value !== undefined) rows.push([label, `at least ${times(target)}`, times(value), verdict(value >= target)]);
  };
  const atMost = (label: string, target: number, value: number): void => {
    rows.push([label, `at most ${figure(target)}`, figure(value), verdict(value <= target)]);
  };

  for (const engine of ENGINES) {
    const name = ENGINE_LABELS[engine];
    for (const operation of TIMED_OPERATIONS) {
      const target = MEAN_TARGETS[operation][engine];
      if (target === undefined) continue;
      atLeast(
        `${name}: ${OPERATION_LABELS[operation]}, mean`,
        target,
        meanRatio(results, engine, operation, "boundbuf"),
      );
    }
    for (const operation of ["decode", "encode"] as const) {
      const ratios = MAIN_WORKLOADS.flatMap(
        (workload) => ratio(results, { engine, workload, operation }, "boundbuf") ?? [],
      );
      if (ratios.length > 1) atLeast(`${name}: ${operation}, worst workload`, 1, Math.min(...ratios));
      const size = engine === "node" ? undefined : meanRatio(results, engine, operation, "boundbuf-size");
      atLeast(`${name}: ${operation} with optimize=size, mean`, 1, size);
    }
  }

  const telemetry = { engine: "node", workload: "telemetry", operation: "decode" } as const;
  const [ours, cpp] = [valueAt(results, telemetry, "boundbuf"), valueAt(results, telemetry, "cpp")];
  if (ours && cpp) atMost("Node: time to decode telemetry over that of C++", MAX_OVER_CPP, ours / cpp);
  const { coldStart, generation } = results;
  if (coldStart) {
    atMost(
      `QuickJS: cold start of a ${whole(coldStart.scriptBytes)}-byte script, ms`,
      MAX_COLD_START_MS,
      coldStart.milliseconds,
    );
  }
  if (generation)
    atMost("Generating Meshtastic, ms (the target is protoc-gen-es)", generation.protocGenEs, generation.boundbuf);
  return table(["Measure", "Target", "Result", ""], rows);
}
