import { expect, test } from "vitest";
import { bundleFiles, load } from "../bundle/project.js";
import { generate } from "../support/generate.js";

const schema = `syntax = "proto3";
  import "google/protobuf/any.proto";
  import "google/protobuf/duration.proto";
  import "google/protobuf/timestamp.proto";
  message Event { google.protobuf.Timestamp at = 1; google.protobuf.Duration took = 2; google.protobuf.Any more = 3; }`;

test.each([
  ["es5", "[event.parseFrom([10, 4, 8, 2, 16, 1]), wkt.timestampMs(event.at!)]", [0, 2000]],
  ["quickjs", "[wkt.setDuration(unwrap(event.ensureTook()), 1500), wkt.durationMs(event.took!)]", [0, 1500]],
  [
    "es5",
    `[wkt.anyPack(unwrap(event.ensureMore()), unwrap(Event.parse(ctx, [10, 0])), "Event"), wkt.anyTypeName(event.more!),
      wkt.anyUnpack(event.more!, event, "Event"), event.hasAt(), event.hasMore()]`,
    [0, "Event", 0, true, false],
  ],
] as const)("a script for %s keeps the accessors that only a helper calls: %s", async (engine, results, expected) => {
  const main = `import { Context, HeapAllocator, unwrap } from "boundbuf";
    import * as wkt from "boundbuf/wkt";
    import { Event } from "./test_bb.js";
    export function run(): string {
      const ctx = new Context(new HeapAllocator());
      const event = Event.create(ctx);
      return JSON.stringify(${results});
    }`;
  const { files } = await generate(schema, "optimize=memory,default_max_bytes=32");
  const script = await bundleFiles({ ...Object.fromEntries(files), "main.ts": main }, { engine });
  expect(script.escape).toBeUndefined();
  expect(JSON.parse(load(script).run())).toEqual(expected);
});
