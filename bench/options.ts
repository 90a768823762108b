import { parseArgs } from "node:util";
import { ENGINES, type Engine } from "./engines.js";
import { OPERATIONS, type Operation } from "./guest/contract.js";
import { LIBRARIES, type LibraryName } from "./libraries/index.js";
import { WORKLOADS, type WorkloadName } from "./workloads/index.js";

/** These run once, on Meshtastic, whatever the engines, workloads and libraries. */
const STARTUP_OPERATIONS = ["cold-start", "generate"] as const;
const ALL_OPERATIONS = [...OPERATIONS, ...STARTUP_OPERATIONS];

export interface Options {
  engines: Engine[];
  workloads: WorkloadName[];
  operations: (Operation | (typeof STARTUP_OPERATIONS)[number])[];
  libraries: LibraryName[];
  rounds: number;
  /** Whether any of the four lists was given. */
  filtered: boolean;
  write: boolean;
  saved: boolean;
  help: boolean;
}

export const HELP = `Usage: npm run bench -- [options]

Each list is separated by commas, and defaults to all of its names.

  --engine    ${ENGINES.join(", ")}
  --workload  ${WORKLOADS.join(", ")}
  --op        ${ALL_OPERATIONS.join(", ")}
  --library   ${LIBRARIES.join(", ")}
  --rounds N  how often each case runs (default: 3, or 2 with a list)
  --write     rewrite the figures in docs/performance.md and README.md, and draw docs/performance.svg
  --saved     report the last full run again instead of measuring

BOUNDBUF_CORPUS names the folder of real schemas and payloads.`;

export function parseOptions(args: string[]): Options {
  const list = { type: "string", multiple: true } as const;
  const flag = { type: "boolean", default: false } as const;
  const { values } = parseArgs({
    args,
    options: {
      ...{ engine: list, workload: list, op: list, library: list },
      ...{ rounds: { type: "string" }, write: flag, saved: flag, help: { ...flag, short: "h" } },
    },
  });
  const withoutStartup = values.op === undefined && (values.engine ?? values.workload ?? values.library) !== undefined;
  const filtered = withoutStartup || values.op !== undefined;
  const rounds = Number(values.rounds ?? (filtered ? 2 : 3));
  if (!Number.isInteger(rounds) || rounds < 1)
    throw new Error(`--rounds takes a number from 1 up, not "${values.rounds}"`);
  if (filtered && (values.write || values.saved)) {
    throw new Error("--write and --saved are for a full run: leave out --engine, --workload, --op and --library");
  }
  return {
    engines: choose("--engine", values.engine, ENGINES),
    workloads: choose("--workload", values.workload, WORKLOADS),
    operations: withoutStartup ? [...OPERATIONS] : choose("--op", values.op, ALL_OPERATIONS),
    libraries: choose("--library", values.library, LIBRARIES),
    rounds,
    filtered,
    write: values.write,
    saved: values.saved,
    help: values.help,
  };
}

function choose<Name extends string>(option: string, given: string[] | undefined, names: readonly Name[]): Name[] {
  const wanted = given?.flatMap((list) => list.split(",")).map((name) => name.trim());
  const unknown = wanted?.find((name) => !names.includes(name as Name));
  if (unknown !== undefined) throw new Error(`${option} has no "${unknown}". Choose from ${names.join(", ")}.`);
  return names.filter((name) => wanted?.includes(name) ?? true);
}
