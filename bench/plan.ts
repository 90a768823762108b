import { fromBinary, toJsonString } from "@bufbuild/protobuf";
import { buildScript } from "./build.js";
import { type Checksum, checksum } from "./checksum.js";
import { buildCpp, type CppLibrary } from "./cpp.js";
import { type Engine, execute } from "./engines.js";
import {
  type Job,
  type Operation,
  type Outcome,
  type Pace,
  type SampleTexts,
  TIMED_OPERATIONS,
} from "./guest/contract.js";
import { counterpart, isOurs, type LibraryName, type ScriptLibraryName } from "./libraries/index.js";
import type { Options } from "./options.js";
import { rootTypes, type Workload, type WorkloadName } from "./workloads/index.js";
import { toPlain, toText } from "./workloads/plain.js";

/** One process: some operations of one library, on one workload and engine. */
export interface Trial {
  library: LibraryName;
  operations: Operation[];
  run(verify: boolean): Promise<Outcome>;
}

/** The trials that are compared with each other, and so run next to each other. */
export interface Heat {
  engine: Engine;
  workload: WorkloadName;
  expected: Checksum;
  trials: Trial[];
}

/** V8 needs time to compile, and shows that it is done by getting no faster. */
const JIT_PACE: Pace = { batchMs: 8, patience: 4, minMs: 80, maxMs: 400 };
/** Each type's functions have to get hot in turn. */
const MANY_TYPES_PACE: Pace = { ...JIT_PACE, minMs: 700, maxMs: 1000 };
const INTERPRETER_PACE: Pace = { batchMs: 4, patience: 3, minMs: 0, maxMs: 40 };

export async function planHeat(engine: Engine, workload: Workload, options: Options, cpp?: CppLibrary): Promise<Heat> {
  const name = workload.name as WorkloadName;
  const wanted = operationsFor(engine, name).filter((operation) => options.operations.includes(operation));
  const trials: Trial[] = [];
  for (const library of options.libraries) {
    const operations = [...new Set(wanted.flatMap((operation) => counterpart(library, operation) ?? []))];
    if (operations.length === 0 || (library === "boundbuf-memory" && !hasLayout(workload))) continue;
    if (isTableDriven(library) && !options.filtered && engine !== "node" && engine !== "quickjs") continue;
    if (library !== "cpp") {
      const script = await buildScript(library, workload, engine);
      for (const group of processesFor(engine, operations)) {
        for (const inputForm of inputForms(engine, library, group)) {
          trials.push(trial(engine, workload, library, script, { operations: group, inputForm }));
        }
      }
    } else if (cpp && engine === "node" && rootTypes(workload).length === 1) {
      const run = await buildCpp(cpp, workload);
      trials.push({ library, operations, run: async () => run() });
    }
  }
  return { engine, workload: name, expected: checksum(workload), trials };
}

/** A full run has these on two engines only, since their scripts would take most of its time to build. */
function isTableDriven(library: LibraryName): boolean {
  return library === "boundbuf-size" || library === "boundbuf-memory";
}

function hasLayout({ name, schema }: Workload): boolean {
  return schema.bounds !== undefined && !name.startsWith("telemetry-x");
}

function operationsFor(engine: Engine, workload: WorkloadName): Operation[] {
  if (workload.startsWith("telemetry-x")) return engine === "node" ? ["decode", "memory"] : [];
  // XS finds a character by walking from the start of its string, so the JSON of these two takes it minutes.
  const isTooLong = engine === "xs" && (workload === "gtfs" || workload === "vector-tile");
  const operations: Operation[] = TIMED_OPERATIONS.filter((operation) => !(isTooLong && operation.endsWith("Json")));
  if (engine === "node" || engine === "hermes") operations.push("garbage");
  if (engine === "node" && workload === "telemetry") operations.push("latency");
  return operations;
}

export function countsBytes(operation: Operation): boolean {
  return operation === "garbage" || operation === "memory";
}

/**
 * On Node, counting bytes needs flags of its own, and `fill` runs apart so that a peer's encoder sees either decoded
 * messages or literals, not both.
 */
function processesFor(engine: Engine, operations: Operation[]): Operation[][] {
  if (engine !== "node") return [operations];
  return [
    operations.filter((operation) => operation !== "fill" && !countsBytes(operation)),
    operations.filter((operation) => operation === "fill"),
    operations.filter(countsBytes),
  ].filter((group) => group.length > 0);
}

/** protobufjs has one reader for a Buffer and one for a Uint8Array, and each wins somewhere. Its better time counts. */
function inputForms(engine: Engine, library: LibraryName, operations: Operation[]): Job["inputForm"][] {
  if (library === "json") return ["text"];
  const timesDecoding = operations.some((operation) => operation === "decode" || operation === "read");
  return library === "protobufjs" && engine === "node" && timesDecoding ? ["bytes", "buffer"] : ["bytes"];
}

function trial(
  engine: Engine,
  workload: Workload,
  library: ScriptLibraryName,
  script: string,
  { operations, inputForm }: Pick<Job, "operations" | "inputForm">,
): Trial {
  const needs = (...some: Operation[]): boolean => some.some((operation) => operations.includes(operation));
  const job: Omit<Job, "verify"> = {
    operations,
    samples: samplesOf(workload).map(({ root, input, document, data, plain, json }) => ({
      root,
      input: library === "json" ? document : input,
      data: needs("fill") || (library === "pbf" && needs("encode", "encodeObject")) ? data : "",
      plain: isOurs(library) && needs("assign", "encodeObject") ? plain : "",
      json: needs("fromJson") ? json : "",
    })),
    inputForm,
    stride: workload.stride,
    borrowInput: library === "boundbuf-borrow",
    warms: isOurs(library),
    pace: engine !== "node" ? INTERPRETER_PACE : workload.name === "many-types" ? MANY_TYPES_PACE : JIT_PACE,
  };
  return {
    library,
    operations,
    async run(verify) {
      const call = `print(JSON.stringify(harness.run(subject, ${asciiJson({ ...job, verify })})));`;
      return JSON.parse(await execute(engine, library, `${script}\n${call}`, operations.some(countsBytes)));
    },
  };
}

/** `document` is the JSON library's input. */
type Texts = SampleTexts & { document: string };

const sampleTexts = new Map<Workload, Texts[]>();

function samplesOf(workload: Workload): Texts[] {
  const texts =
    sampleTexts.get(workload) ??
    workload.samples.map(({ type, bytes }) => ({
      root: rootTypes(workload).indexOf(type),
      input: `[${bytes.join()}]`,
      document: toText(toPlain(type, bytes, "object"), "array"),
      data: toText(toPlain(type, bytes, "entries"), "marked"),
      plain: toText(toPlain(type, bytes, "object"), "marked"),
      json: toJsonString(type, fromBinary(type, bytes)),
    }));
  sampleTexts.set(workload, texts);
  return texts;
}

/** Engines differ in how they read source text beyond ASCII, but not in how they read escapes. */
function asciiJson(value: unknown): string {
  const toEscape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value).replace(/[\u0080-\uffff]/g, toEscape);
}
