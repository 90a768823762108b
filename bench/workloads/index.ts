import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  createFileRegistry,
  type DescMessage,
  type FileRegistry,
  fromBinary,
  fromJson,
  type JsonObject,
  toBinary,
} from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { cached, cacheFolder, hashFiles, ROOT } from "../cache.js";
import { run, tool } from "../tools.js";
import { manyTypes } from "./many-types.js";
import { Random } from "./random.js";
import { ASCII, batch, frame, report, snapshot, thread, UNICODE } from "./seeded.js";
import { vary } from "./vary.js";

export interface Schema {
  /** The file's name without `.proto`. */
  name: string;
  folder: string;
  /** Changes when the file does. */
  key: string;
  registry: FileRegistry;
  /** For `optimize=memory`: limits that hold every sample. Undefined where they would make too large a struct. */
  bounds: { bytes: number; count: number } | undefined;
}

const BOUNDS: Record<string, Schema["bounds"]> = {
  telemetry: { bytes: 32, count: 40 },
  radio: { bytes: 64, count: 1 },
  traces: { bytes: 32, count: 8 },
  maps: { bytes: 24, count: 32 },
  text: { bytes: 1024, count: 8 },
  many: { bytes: 16, count: 8 },
  benchmark_message1_proto3: { bytes: 128, count: 4 },
};

export interface Sample {
  type: DescMessage;
  bytes: Uint8Array;
}

export interface Workload {
  name: string;
  schema: Schema;
  /** The inputs, which are taken in turn. */
  samples: Sample[];
  /** A batch is a multiple of this many samples: all of them, unless they all cost the same. */
  stride: number;
}

export const SEEDED_WORKLOADS = [
  "telemetry",
  "radio",
  "traces",
  "many-types",
  "maps",
  "text-ascii",
  "text-unicode",
] as const;
export const CORPUS_WORKLOADS = ["google-message1", "gtfs", "vector-tile"] as const;
/** The workloads that the means and the targets are taken over. */
export const MAIN_WORKLOADS = [...SEEDED_WORKLOADS, ...CORPUS_WORKLOADS] as const;
export const SCALE_WORKLOADS = ["telemetry-x100", "telemetry-x1000"] as const;
export const WORKLOADS = [...MAIN_WORKLOADS, ...SCALE_WORKLOADS] as const;
export type WorkloadName = (typeof WORKLOADS)[number];

type Contents = Omit<Workload, "name">;

const LOADERS: Record<WorkloadName, (corpus: string) => Promise<Contents>> = {
  telemetry: () => seeded("telemetry", "Report", 16, report),
  radio: () => seeded("radio", "Frame", 32, frame),
  traces: () => seeded("traces", "Batch", 8, batch),
  maps: () => seeded("maps", "Snapshot", 8, snapshot),
  "text-ascii": () => seeded("text", "Thread", 8, (random) => thread(random, ASCII)),
  "text-unicode": () => seeded("text", "Thread", 8, (random) => thread(random, UNICODE)),
  "google-message1": (corpus) =>
    real(join(corpus, "google-benchmarks"), "benchmark_message1_proto3", {
      type: "benchmarks.proto3.GoogleMessage1",
      payload: "google_message1.pb",
      copies: 8,
    }),
  gtfs: (corpus) =>
    real(join(corpus, "gtfs-realtime"), "gtfs-realtime", {
      type: "transit_realtime.FeedMessage",
      payload: "b_division.nyct.pb",
      copies: 2,
    }),
  "vector-tile": (corpus) =>
    real(join(corpus, "vector-tile"), "vector_tile", {
      type: "vector_tile.Tile",
      payload: "12665.vector.pbf",
      copies: 2,
    }),
  "many-types": async () => {
    const { schema: text, values } = manyTypes();
    writeFileSync(join(cacheFolder("schemas"), "many.proto"), text);
    const schema = await loadSchema(cacheFolder("schemas"), "many");
    return { schema, samples: values.map(([type, value]) => encode(schema, type, value)), stride: values.length };
  },
  "telemetry-x100": () => seeded("telemetry", "Report", 2, (random) => report(random, 100)),
  "telemetry-x1000": () => seeded("telemetry", "Report", 2, (random) => report(random, 1000)),
};

export async function loadWorkload(name: WorkloadName, corpus: string): Promise<Workload> {
  return { name, ...(await LOADERS[name](corpus)) };
}

/** The distinct types of a workload's samples. */
export function rootTypes(workload: Workload): DescMessage[] {
  return [...new Set(workload.samples.map((sample) => sample.type))];
}

async function seeded(
  file: string,
  type: string,
  count: number,
  make: (random: Random) => JsonObject,
): Promise<Contents> {
  const schema = await loadSchema(join(ROOT, "bench/schemas"), file);
  const random = new Random(1);
  const samples = Array.from({ length: count }, () => encode(schema, `bench.${file}.${type}`, make(random)));
  return { schema, samples, stride: count };
}

async function real(
  folder: string,
  file: string,
  use: { type: string; payload: string; copies: number },
): Promise<Contents> {
  const schema = await loadSchema(folder, file);
  const type = messageType(schema, use.type);
  const payload = readFileSync(join(folder, "payloads", use.payload));
  const samples = Array.from({ length: use.copies }, (_, shift) => ({ type, bytes: vary(type, payload, shift) }));
  return { schema, samples, stride: 1 };
}

function encode(schema: Schema, typeName: string, value: JsonObject): Sample {
  const type = messageType(schema, typeName);
  return { type, bytes: toBinary(type, fromJson(type, value)) };
}

function messageType(schema: Schema, name: string): DescMessage {
  const type = schema.registry.getMessage(name);
  if (!type) throw new Error(`${schema.name}.proto has no message ${name}`);
  return type;
}

async function loadSchema(folder: string, name: string): Promise<Schema> {
  const key = hashFiles(join(folder, `${name}.proto`));
  const out = await cached(`descriptors/${name}`, key, (into) =>
    run(tool("protoc"), [`-I${folder}`, `-o${join(into, "set.binpb")}`, `${name}.proto`]),
  );
  const registry = createFileRegistry(fromBinary(FileDescriptorSetSchema, readFileSync(join(out, "set.binpb"))));
  return { name, folder, key, registry, bounds: BOUNDS[name] };
}
