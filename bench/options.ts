import { parseArgs } from "node:util";
import { ENGINES, type Engine } from "./engines.js";
import { HEADLINE_OPERATIONS, OPERATIONS, type Operation } from "./guest/contract.js";
import { LIBRARIES, type LibraryName, PEERS } from "./libraries/index.js";
import { MAIN_WORKLOADS, WORKLOADS, type WorkloadName } from "./workloads/index.js";

/** These run once, on Meshtastic, whatever the engines, workloads and libraries. */
const STARTUP_OPERATIONS = ["cold-start", "generate"] as const;
const ALL_OPERATIONS = [...OPERATIONS, ...STARTUP_OPERATIONS];

/** Counted from the start, so building the scripts is part of it. */
const USUAL_MINUTES = 11;

const BRIEF_LIBRARIES = ["boundbuf", "boundbuf-size", "boundbuf-memory", ...PEERS];

export interface Options {
  engines: Engine[];
  workloads: WorkloadName[];
  operations: (Operation | (typeof STARTUP_OPERATIONS)[number])[];
  libraries: LibraryName[];
  rounds: number;
  /** After this long, no case starts again. */
  minutes: number;
  /** Whether any of the four lists was given. */
  filtered: boolean;
  write: boolean;
  saved: boolean;
  help: boolean;
}

export const HELP = `Usage: npm run bench -- [options]

Each list is separated by commas, and defaults to all of its names. Without any list, boundbuf-size and
boundbuf-memory run only on node and quickjs.

  --engine    ${ENGINES.join(", ")}
  --workload  ${WORKLOADS.join(", ")}
  --op        ${ALL_OPERATIONS.join(", ")}
  --library   ${LIBRARIES.join(", ")}
  --rounds N  how often each case runs (default: 3, or 2 with a list)
  --minutes N repeat no case after this long (default: ${USUAL_MINUTES}, or no limit with --rounds); the first round is always whole
  --brief     only what the documents show: no borrowInput, JSON or C++, and only the times of the main workloads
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
      ...{ rounds: { type: "string" }, minutes: { type: "string" }, brief: flag },
      ...{ write: flag, saved: flag, help: { ...flag, short: "h" } },
    },
  });
  const withoutStartup = values.op === undefined && (values.engine ?? values.workload ?? values.library) !== undefined;
  const filtered = withoutStartup || values.op !== undefined;
  const rounds = Number(values.rounds ?? (filtered ? 2 : 3));
  if (!Number.isInteger(rounds) || rounds < 1)
    throw new Error(`--rounds takes a number from 1 up, not "${values.rounds}"`);
  const minutes = Number(values.minutes ?? (values.rounds === undefined ? USUAL_MINUTES : Infinity));
  if (!(minutes > 0)) throw new Error(`--minutes takes a number above 0, not "${values.minutes}"`);
  if (filtered && (values.write || values.saved)) {
    throw new Error("--write and --saved are for a full run: leave out --engine, --workload, --op and --library");
  }
  const usualOperations = values.brief ? HEADLINE_OPERATIONS : withoutStartup ? OPERATIONS : undefined;
  return {
    engines: choose("--engine", values.engine, ENGINES),
    workloads: choose("--workload", values.workload ?? (values.brief ? MAIN_WORKLOADS : undefined), WORKLOADS),
    operations: choose("--op", values.op ?? usualOperations, ALL_OPERATIONS),
    libraries: choose("--library", values.library ?? (values.brief ? BRIEF_LIBRARIES : undefined), LIBRARIES),
    rounds,
    minutes,
    filtered,
    write: values.write,
    saved: values.saved,
    help: values.help,
  };
}

function choose<Name extends string>(
  option: string,
  given: readonly string[] | undefined,
  names: readonly Name[],
): Name[] {
  const wanted = given?.flatMap((list) => list.split(",")).map((name) => name.trim());
  const unknown = wanted?.find((name) => !names.includes(name as Name));
  if (unknown !== undefined) throw new Error(`${option} has no "${unknown}". Choose from ${names.join(", ")}.`);
  return names.filter((name) => wanted?.includes(name) ?? true);
}
