import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Context, FixedAllocator, Status, Writer } from "boundbuf";
import { delimited, FrameReader, frameBufferSize, writeFrame } from "boundbuf/framing";
import { expect, it, onTestFinished } from "vitest";
import { packageRoot } from "../../src/package.js";
import { generateAndLoad } from "../support/generate.js";

function buildRelay(): string {
  const plugin = "/usr/bin/protoc-gen-nanopb";
  if (!existsSync(plugin)) throw new Error("nanopb is not installed. Run scripts/install-interop.sh.");
  const out = mkdtempSync(join(tmpdir(), "boundbuf-relay-"));
  onTestFinished(() => rmSync(out, { recursive: true }));
  // nanopb's generator needs Debian's Python, ahead of any other.
  const options = { cwd: import.meta.dirname, env: { ...process.env, PATH: `/usr/bin:${process.env.PATH}` } };
  const protoc = join(packageRoot, "node_modules/.bin/protoc");
  execFileSync(process.execPath, [protoc, `--plugin=${plugin}`, `--nanopb_out=${out}`, "relay.proto"], options);
  const relay = join(out, "relay");
  execFileSync("cc", ["relay.c", join(out, "relay.pb.c"), `-I${out}`, "-lprotobuf-nanopb", "-o", relay], options);
  return relay;
}

it("trades a delimited stream with nanopb, both ways", async () => {
  const { Sample } = await generateAndLoad("test/framing/relay.proto");
  const ctx = new Context(new FixedAllocator(4096));
  const size = frameBufferSize(delimited, Sample.MAX_ENCODED_SIZE as number);
  const relay = spawn(buildRelay(), { stdio: ["pipe", "pipe", "inherit"] });

  const received: unknown[] = [];
  const incoming = Sample.create(ctx);
  const reader = new FrameReader(delimited, new Uint8Array(size), (bytes, start, end) => {
    received.push([incoming.parseFrom(bytes, start, end), incoming.index, incoming.value, [...incoming.raw.view()]]);
  });
  relay.stdout.on("data", (chunk) => reader.push(chunk));

  const expected = [];
  const outgoing = Sample.create(ctx);
  for (let index = 0; index <= 300; index++) {
    const raw = new Uint8Array(index).fill(index);
    outgoing.setIndex(index);
    outgoing.setValue(index * 1000);
    outgoing.setRaw(raw);
    const writer = new Writer(new Uint8Array(size));
    expect(writeFrame(delimited, writer, outgoing)).toBe(Status.Ok);
    relay.stdin.write(writer.view());
    expected.push([Status.Ok, index, 0 - index * 1000, [...raw]]);
  }
  relay.stdin.end();

  expect(await once(relay, "close")).toEqual([0, null]);
  expect(reader.end()).toBe(Status.Ok);
  expect(received).toEqual(expected);
});
