import { ENGINES, type Engine } from "../engines.js";
import {
  HEADLINE_OPERATIONS,
  type Operation,
  TIMED_OPERATIONS,
  type TimedOperation,
  WARM_OPERATIONS,
} from "../guest/contract.js";
import { LIBRARIES, type LibraryName, OURS } from "../libraries/index.js";
import { type Case, fastestPeer, geometricMean, type Results, ratio, valueAt } from "../results.js";
import { MAIN_WORKLOADS, SCALE_WORKLOADS, WORKLOADS } from "../workloads/index.js";
import { ENGINE_LABELS, figure, LIBRARY_LABELS, OPERATION_LABELS, table, times, whole } from "./format.js";
import { meanRatio, targetsTable } from "./targets.js";

/** A part of the report. In a document it stands between `<!-- bench:name -->` and `<!-- /bench -->`. */
export interface Section {
  name: string;
  title: string;
  /** Markdown, or "" where the run measured nothing for it. */
  body: string;
}

const ENGINE_HEAD = ENGINES.map((engine) => ENGINE_LABELS[engine]);
const LIBRARY_HEAD = LIBRARIES.map((library) => LIBRARY_LABELS[library]);

export function sections(results: Results): Section[] {
  const section = (name: string, title: string, body: string): Section => ({ name, title, body });
  return [
    section("setup", "Setup", results.setup.map((line) => `- ${line}`).join("\n")),
    ...ENGINES.map((engine) =>
      section(`times-${engine}`, `Microseconds per message on ${ENGINE_LABELS[engine]}`, timesTable(results, engine)),
    ),
    section("garbage", "Bytes of garbage per decode", garbageTable(results)),
    section("latency", "The 99.9th percentile on Node", latencyTable(results)),
    section("scale", "At ten times the size, on Node", scaleTable(results)),
    section("ratios", "Speed over the fastest peer", ratiosTable(results)),
    section("losses", "Where a peer wins", lossesTable(results)),
    section("headline", "Geometric means", headlineTable(results)),
    section("memory", "optimize=memory", memoryTable(results)),
    section("targets", "Targets", targetsTable(results)),
  ];
}

function byLibrary(results: Results, where: Case, format: (value: number | undefined) => string): string[] {
  return LIBRARIES.map((library) => format(valueAt(results, where, library)));
}

function timesTable(results: Results, engine: Engine): string {
  const rows = TIMED_OPERATIONS.flatMap((operation) =>
    MAIN_WORKLOADS.map((workload) => [
      OPERATION_LABELS[operation],
      workload,
      ...byLibrary(results, { engine, workload, operation }, figure),
    ]),
  );
  return table(["Operation", "Workload", ...LIBRARY_HEAD], rows, 2);
}

function ratiosTable(results: Results): string {
  const rows = TIMED_OPERATIONS.flatMap((operation) =>
    OURS.flatMap((library) =>
      ENGINES.map((engine) => {
        const at = (workload: Case["workload"]): string =>
          times(ratio(results, { engine, workload, operation }, library));
        return [
          ...[OPERATION_LABELS[operation], LIBRARY_LABELS[library], ENGINE_LABELS[engine]],
          ...[...MAIN_WORKLOADS.map(at), times(meanRatio(results, engine, operation, library))],
        ];
      }),
    ),
  );
  return table(["Operation", "Setting", "Engine", ...MAIN_WORKLOADS, "mean"], rows, 3);
}

function headlineTable(results: Results): string {
  const row = (label: string, operation: TimedOperation, library: LibraryName): string[] => [
    label,
    ...ENGINES.map((engine) => times(meanRatio(results, engine, operation, library))),
  ];
  const rows = [
    ...HEADLINE_OPERATIONS.map((operation) => row(OPERATION_LABELS[operation], operation, "boundbuf")),
    row("decode, `optimize=size`", "decode", "boundbuf-size"),
    row("decode, `optimize=memory`", "decode", "boundbuf-memory"),
  ];
  return table(["Times the speed of the fastest peer", ...ENGINE_HEAD], rows);
}

function memoryTable(results: Results): string {
  const overSize = (where: Case): number | undefined => {
    const [size, memory] = [valueAt(results, where, "boundbuf-size"), valueAt(results, where, "boundbuf-memory")];
    return size && memory && size / memory;
  };
  const rows = WARM_OPERATIONS.map((operation) => [
    OPERATION_LABELS[operation],
    ...ENGINES.map((engine) =>
      times(geometricMean(MAIN_WORKLOADS.map((workload) => overSize({ engine, workload, operation })))),
    ),
  ]);
  return table(["Times the speed of `optimize=size`", ...ENGINE_HEAD], rows);
}

/** For each operation and engine, on how many workloads a peer is faster than the default setting, and the worst. */
function lossesTable(results: Results): string {
  const cell = (engine: Engine, operation: TimedOperation): string => {
    const losses = MAIN_WORKLOADS.flatMap((workload) => {
      const where = { engine, workload, operation };
      const share = ratio(results, where, "boundbuf");
      return share === undefined || share >= 1 ? [] : [{ where, share }];
    }).sort((a, b) => a.share - b.share);
    if (losses.length === 0) return "";
    const { where, share } = losses[0]!;
    return `${losses.length}: ${where.workload} ${times(share)} (${fastestPeer(results, where)!.library})`;
  };
  const rows = HEADLINE_OPERATIONS.map((operation) => [
    OPERATION_LABELS[operation],
    ...ENGINES.map((engine) => cell(engine, operation)),
  ]);
  return table(["Workloads lost, and the worst", ...ENGINE_HEAD], rows) || "No peer won a case.";
}

function garbageTable(results: Results): string {
  const rows = ENGINES.flatMap((engine) =>
    WORKLOADS.map((workload) => [
      ENGINE_LABELS[engine],
      `${workload} (${whole(results.sizes[workload])} bytes)`,
      ...byLibrary(results, { engine, workload, operation: "garbage" }, whole),
    ]),
  );
  return table(["Engine", "Workload", ...LIBRARY_HEAD], rows, 2);
}

function latencyTable(results: Results): string {
  const where = { engine: "node", workload: "telemetry", operation: "latency" } as const;
  return table(["Measure", ...LIBRARY_HEAD], [["decode telemetry, µs", ...byLibrary(results, where, figure)]]);
}

function scaleTable(results: Results): string {
  const rows = (operation: Operation, label: string, format: (value: number | undefined) => string): string[][] => {
    const cases = SCALE_WORKLOADS.map((workload): Case => ({ engine: "node", workload, operation }));
    const growth = LIBRARIES.map((library) => {
      const [small, large] = cases.map((where) => valueAt(results, where, library));
      return small && large ? (large / small).toFixed(1) : "";
    });
    return [
      ...cases.map((where) => [
        label,
        `${whole(results.sizes[where.workload])} bytes`,
        ...byLibrary(results, where, format),
      ]),
      [label, "growth", ...growth],
    ];
  };
  const kibibytes = (bytes: number | undefined): string => whole(bytes === undefined ? undefined : bytes / 1024);
  const all = [...rows("decode", "decode, µs", figure), ...rows("memory", "memory held, KiB", kibibytes)];
  return table(["Measure", "Input", ...LIBRARY_HEAD], all, 2);
}
