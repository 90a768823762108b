import { readFileSync } from "node:fs";
import { create, toBinary } from "@bufbuild/protobuf";
import { expect, test } from "vitest";
import type { EngineName } from "../../src/bundle/engines.js";
import { packageRoot } from "../../src/support/package.js";
import { generate } from "../support/generate.js";
import { bundleFiles, load } from "./project.js";

const schema = readFileSync(`${packageRoot}/bench/schemas/telemetry.proto`, "utf8");

/** With the larger of the two allocators. */
const relay = `import { Context, HeapAllocator, Writer } from "boundbuf";
  import { Report } from "./test_bb.js";
  const report = Report.create(new Context(new HeapAllocator(16384)));
  const writer = new Writer(new Uint8Array(1024));
  export function relay(bytes: Uint8Array): Uint8Array | number {
    writer.reset();
    return report.parseFrom(bytes) || report.serialize(writer) || writer.view();
  }`;

async function scriptFor(source: string, main: string, engine: EngineName = "es5") {
  const { files, schemas } = await generate(source, "optimize=size");
  return {
    script: await bundleFiles({ ...Object.fromEntries(files), "main.ts": main }, { engine }),
    registry: schemas.registry,
  };
}

const { script, registry } = await scriptFor(schema, relay);

test("parsing and serializing telemetry takes at most 20,000 bytes of ES5", () => {
  const type = registry.getMessage("bench.telemetry.Report")!;
  const fields = { timeMs: 2n ** 40n, firmware: "é", position: { latitude: 0.1 }, readings: [{ value: 2 }] };
  const bytes = [...toBinary(type, create(type, { ...fields, vibration: [-300], state: 2 }))];
  const scope = load(script);
  expect([...scope.relay(bytes)]).toEqual(bytes);
  expect(scope.relay(bytes.slice(0, -1))).toBe(-2);
  expect(Buffer.byteLength(script.code)).toBeLessThanOrEqual(20_000);
});

test("a message or a feature that is not used costs nothing", async () => {
  const unused = `message Unused { map<string, bytes> a = 1; oneof b { sfixed64 c = 2; Report d = 3; } repeated double e = 4; }
    enum Spare { SPARE_UNSPECIFIED = 0; }
    service Link { rpc Send(Unused) returns (Report); }`;
  const imports = ["framing", "json", "object", "reflect", "rpc", "wire", "wkt"].map(
    (name) => `import "boundbuf/${name}";`,
  );
  const larger = await scriptFor(schema + unused, imports.join("") + relay);
  // The short names may be handed out in another order.
  expect(Math.abs(larger.script.code.length - script.code.length)).toBeLessThan(30);
});

test("a program that has a setter keeps nothing for options that it does not pass", async () => {
  const setting = await scriptFor(schema, `${relay} export const retag = (id: number) => report.setDeviceId(id);`);
  expect(load(setting.script).retag(-1)).toBe(-10);
  expect(setting.script.code).not.toMatch(/maxDepth|"keep"/);
});

// The sizes are those of the first release's scripts.
test.each([
  ["es5", "optimize=size", 18_760],
  ["quickjs", "optimize=speed", 28_625],
  ["hermes", "optimize=size", 24_817],
] as const)("a script for %s with %s that had room in %i bytes still has", async (engine, codec, maxSize) => {
  const { files } = await generate(schema, codec);
  const fitted = await bundleFiles({ ...Object.fromEntries(files), "main.ts": relay }, { engine, maxSize });
  expect(Buffer.byteLength(fitted.code)).toBeLessThanOrEqual(maxSize);
  expect([...load(fitted).relay([8, 150, 1, 26, 2, 195, 169])]).toEqual([8, 150, 1, 26, 2, 195, 169]);
});

test("a script that calls no setter has none, also where the shortcuts stay", async () => {
  const quick = (await scriptFor(schema, relay, "quickjs")).script;
  expect(quick.code).not.toMatch(/["`](set|has|clear|ensure|mutable)\b/);
  expect(quick.breakDown().map(({ source }) => source)).not.toContain("boundbuf: tree/transfer");
  expect(quick.breakDown().map(({ source }) => source)).toContain("boundbuf: tree/storage");
});
