// Other projects' payloads through JSON, judged by protobuf-es.
import { readFileSync } from "node:fs";
import { fromBinary, fromJsonString as theirRead, toBinary } from "@bufbuild/protobuf";
import { unwrap } from "boundbuf";
import { fromJsonString, toJsonString } from "boundbuf/json";
import { describe, expect, test } from "vitest";
import { corpusPath } from "../support/corpus.js";
import { codecs, generate } from "../support/generate.js";
import { newContext } from "../support/messages.js";

describe.each(codecs)("with %s", (codec) => {
  test.each([
    ["google_message2.pb", "google-benchmarks", "benchmark_message2.proto", "benchmarks.proto2.GoogleMessage2"],
    ["b_division.nyct.pb", "gtfs-realtime", "gtfs-realtime.proto", "transit_realtime.FeedMessage"],
    ["12665.vector.pbf", "vector-tile", "vector_tile.proto", "vector_tile.Tile"],
  ])("%s goes to JSON and back", async (payload, set, schema, typeName) => {
    const output = await generate([corpusPath(set, schema)], `${codec},reflection=true`);
    const desc = output.schemas.registry.getMessage(typeName);
    const type = (await output.load())[desc.name];
    const original = readFileSync(corpusPath(set, "payloads", payload));
    const ctx = newContext({}, 2 ** 25);
    const [message, copy] = [unwrap(type.parse(ctx, original), ctx), type.create(ctx)];

    const text = unwrap(toJsonString(message), ctx);
    unwrap(fromJsonString(copy, text), ctx);
    expect(copy.equals(message)).toBe(true);
    const expected = toBinary(desc, fromBinary(desc, original, { readUnknownFields: false }));
    expect(Buffer.compare(toBinary(desc, theirRead(desc, text)), expected)).toBe(0);
  });
});
