// The quick ways of plain objects are only in the scripts that can use them.

import { expect, test } from "vitest";
import type { EngineName } from "../../src/bundle/engines.js";
import { generate } from "../support/generate.js";
import { bundleFiles, load } from "./project.js";

const schema = `syntax = "proto3"; message Reading { uint32 sensor = 1; uint32 level = 2; }`;

const start = `import { Context, HeapAllocator, toBytes, unwrap } from "boundbuf";
  import { assign, decodeObject, encodeObject, toObject } from "boundbuf/object";
  import { Reading } from "./test_bb.js";
  const ctx = new Context(new HeapAllocator()), reading = Reading.create(ctx);`;

const withObjects = `${start}
  export function echo(bytes: Uint8Array) {
    unwrap(assign(reading, unwrap(decodeObject(ctx, Reading, new Uint8Array(bytes)))));
    return encodeObject(ctx, Reading, unwrap(toObject(reading)));
  }`;

const withoutObjects = `${start}
  export function echo(bytes: Uint8Array) { return reading.parseFrom(bytes) || toBytes(reading); }`;

test.each<[boolean, EngineName, string, string, string]>([
  [true, "quickjs", "optimize=speed", "plain objects", withObjects],
  [false, "quickjs", "optimize=speed", "messages alone", withoutObjects],
  [false, "quickjs", "optimize=memory", "plain objects", withObjects],
  [false, "es5", "optimize=speed", "plain objects", withObjects],
])("they are there: %s, for %s with %s and %s", async (expected, engine, codec, _, main) => {
  const { files } = await generate(schema, codec);
  const script = await bundleFiles({ ...Object.fromEntries(files), "main.ts": main }, { engine });
  expect([...load(script).echo([8, 1, 16, 2])]).toEqual([8, 1, 16, 2]);
  expect(script.breakDown().some(({ source }) => source.includes("object/quick"))).toBe(expected);
  // The printed methods have the only literals with a field's name.
  expect(/\{sensor:/.test(script.code)).toBe(expected);
});
