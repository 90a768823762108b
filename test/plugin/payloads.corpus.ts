// Other projects' payloads through the generated classes, judged by protoc and by protobuf-es.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fromBinary, fromJson, toBinary } from "@bufbuild/protobuf";
import { Context, FixedAllocator, Status, toBytes, unwrap } from "boundbuf";
import { describe, expect, test } from "vitest";
import { corpusPath } from "../support/corpus.js";
import { codecs, generate } from "../support/generate.js";
import { Random } from "../support/random.js";
import { randomMessage } from "../support/random-message.js";

const protoc = createRequire(import.meta.url).resolve("protoc/protoc.cjs");

function readByProtoc(set, schema, typeName, input) {
  const args = [protoc, `-I${corpusPath(set)}`, `--decode=${typeName}`, schema];
  return execFileSync(process.execPath, args, { input, encoding: "utf8", maxBuffer: 2 ** 26, stdio: "pipe" });
}

/** Parses twice into one message, so that what is written comes from reused storage. */
function roundTrip(type, bytes, unknownFields = "skip") {
  const ctx = new Context(new FixedAllocator(2 ** 24), { unknownFields });
  const message = type.create(ctx);
  expect([message.parseFrom(bytes), message.parseFrom(bytes)]).toEqual([Status.Ok, Status.Ok]);
  const written = unwrap(toBytes(message));
  message.release();
  ctx.trim();
  expect(ctx.allocator.used).toBe(0);
  return written;
}

/** OTLP's JSON has ids in hex, where ProtoJSON has base64. */
function otlpExample(name) {
  const idsInBase64 = (key, value) =>
    /(trace|span)Id$/i.test(key) ? Buffer.from(value, "hex").toString("base64") : value;
  return JSON.parse(readFileSync(corpusPath("opentelemetry/examples", name), "utf8"), idsInBase64);
}

const unknownField = /^ *\d+(:| \{)/m;

describe.each(codecs)("with %s", (codec) => {
  test.each([
    ["google_message1.pb", "google-benchmarks", "benchmark_message1_proto3.proto", "benchmarks.proto3.GoogleMessage1"],
    ["google_message1.pb", "google-benchmarks", "benchmark_message1_proto2.proto", "benchmarks.proto2.GoogleMessage1"],
    ["google_message2.pb", "google-benchmarks", "benchmark_message2.proto", "benchmarks.proto2.GoogleMessage2"],
    ["b_division.nyct.pb", "gtfs-realtime", "gtfs-realtime.proto", "transit_realtime.FeedMessage"],
    ["vehicle_position.pb", "gtfs-realtime", "gtfs-realtime.proto", "transit_realtime.FeedMessage"],
    ["12665.vector.pbf", "vector-tile", "vector_tile.proto", "vector_tile.Tile"],
  ])("%s of %s round-trips through %s to what protoc reads from it", async (payload, set, schema, typeName) => {
    const type = (await (await generate([corpusPath(set, schema)], codec)).load())[typeName.split(".").pop()];
    const original = readFileSync(corpusPath(set, "payloads", payload));
    const read = (bytes) => readByProtoc(set, schema, typeName, bytes);
    const expected = read(original);
    expect(expected).not.toBe("");
    expect(read(roundTrip(type, original, "keep"))).toBe(expected);

    expect(unknownField.test(expected)).toBe(payload === "b_division.nyct.pb");
    const skipped = read(roundTrip(type, original));
    expect(skipped).toBe(expected.replace(/^( *)\d+(: .*| \{\n(?:\1 .*\n)*\1\})\n/gm, ""));
  });

  describe("OpenTelemetry", async () => {
    const output = await generate([corpusPath("opentelemetry")], codec);

    test.each([
      ["trace.json", "trace", "ExportTraceServiceRequest"],
      ["metrics.json", "metrics", "ExportMetricsServiceRequest"],
      ["logs.json", "logs", "ExportLogsServiceRequest"],
      ["events.json", "logs", "ExportLogsServiceRequest"],
    ])("%s and random exports, written by protobuf-es, come back equal", async (example, signal, name) => {
      const desc = output.schemas.registry.getMessage(`opentelemetry.proto.collector.${signal}.v1.${name}`);
      const type = (await output.load(`${desc.file.name}_bb.ts`))[name];
      const random = (_, seed) => randomMessage(desc, new Random(seed), { depth: 6 });
      for (const sent of [fromJson(desc, otlpExample(example)), ...Array.from({ length: 20 }, random)]) {
        expect(fromBinary(desc, roundTrip(type, toBinary(desc, sent)))).toEqual(sent);
      }
    });
  });
});
