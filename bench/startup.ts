import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createFileRegistry, fromBinary, fromJson, toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { bundleForEngine } from "./build.js";
import { cacheFolder, ROOT } from "./cache.js";
import { runOnQuickJs } from "./engines.js";
import { pluginProgram } from "./plugin.js";
import type { Startup } from "./results.js";
import { run, tool } from "./tools.js";

const COLD_STARTS = 21;
const GENERATIONS = 9;

const CODEC = `import { Context, HeapAllocator, unwrap } from "boundbuf";
import { toObject } from "boundbuf/object";
import { FromRadio } from "./meshtastic/mesh_bb.js";

export function decodeUplink(input) {
  const ctx = new Context(new HeapAllocator(16384));
  return { data: unwrap(toObject(unwrap(FromRadio.parse(ctx, input.bytes), ctx))) };
}`;

const TEXT = "Meet at the north gate at noon";
const PACKET = {
  id: 41,
  packet: {
    ...{
      from: 0x5a3c9e11,
      to: 0xffffffff,
      id: 0x1badcafe,
      rxTime: 1_700_000_000,
      rxSnr: 6.25,
      rxRssi: -87,
      hopLimit: 3,
    },
    decoded: { portnum: "TEXT_MESSAGE_APP", payload: Buffer.from(TEXT).toString("base64") },
  },
};

/** The median CPU time to make a QuickJS VM, load the script for Meshtastic's FromRadio and decode one packet. */
export async function coldStart(corpus: string): Promise<NonNullable<Startup["coldStart"]>> {
  const folder = cacheFolder("cold-start");
  const descriptors = join(folder, "set.binpb");
  const options = ["--boundbuf_opt=optimize=size", "--include_imports", `-o${descriptors}`];
  protoc(corpus, [...boundbufArguments(await pluginProgram(), corpus, folder), ...options]);
  writeFileSync(join(folder, "codec.js"), CODEC);
  const script = await bundleForEngine(join(folder, "codec.js"), "es5");

  const registry = createFileRegistry(fromBinary(FileDescriptorSetSchema, readFileSync(descriptors)));
  const type = registry.getMessage("meshtastic.FromRadio")!;
  const bytes = toBinary(type, fromJson(type, PACKET));
  const call = `var packet = decodeUplink({ bytes: [${bytes.join()}], fPort: 1 }).data.packet;
print(packet.from + " " + String.fromCharCode.apply(null, packet.decoded.payload));`;

  const times: number[] = [];
  for (let i = 0; i < COLD_STARTS; i++) {
    const { printed, milliseconds } = await runOnQuickJs("boundbuf-size", `${script}\n${call}`);
    if (printed !== `${PACKET.packet.from} ${TEXT}`) throw new Error(`the packet was read as "${printed}"`);
    times.push(milliseconds);
  }
  return { scriptBytes: Buffer.byteLength(script), milliseconds: times.sort((a, b) => a - b)[COLD_STARTS >> 1]! };
}

/** The best wall time of protoc with each plugin, writing TypeScript for all of Meshtastic. */
export async function generation(corpus: string): Promise<NonNullable<Startup["generation"]>> {
  // The plugin as it is shipped, since the time that it takes to load counts here.
  run(tool("tsx"), [join(ROOT, "scripts/build.ts")]);
  const ours = boundbufArguments(join(ROOT, "dist/esm/src/plugin/main.js"), corpus, cacheFolder("generation/boundbuf"));
  const theirs = [`--plugin=${tool("protoc-gen-es")}`, `--es_out=target=ts:${cacheFolder("generation/es")}`];
  const time = (args: string[]): number => {
    const start = performance.now();
    protoc(corpus, args);
    return performance.now() - start;
  };
  const best = { boundbuf: Infinity, protocGenEs: Infinity };
  for (let i = 0; i < GENERATIONS; i++) {
    best.boundbuf = Math.min(best.boundbuf, time(ours));
    best.protocGenEs = Math.min(best.protocGenEs, time(theirs));
  }
  return best;
}

function boundbufArguments(program: string, corpus: string, out: string): string[] {
  const plugin = `--plugin=protoc-gen-boundbuf=${program}`;
  return [plugin, `--boundbuf_out=${out}`, `--boundbuf_opt=options_path=${join(corpus, "meshtastic")}`];
}

function protoc(corpus: string, args: string[]): void {
  const root = join(corpus, "meshtastic");
  const files = readdirSync(join(root, "meshtastic")).filter((name) => name.endsWith(".proto"));
  run(tool("protoc"), [`-I${root}`, ...args, ...files.map((name) => `meshtastic/${name}`)]);
}
