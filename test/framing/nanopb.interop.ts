import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { Context, FixedAllocator, Status, Writer } from "boundbuf";
import { delimited, FrameReader, frameBufferSize, writeFrame } from "boundbuf/framing";
import { expect, it } from "vitest";
import { buildNanopbProgram } from "../../scripts/nanopb.js";
import { generateAndLoad } from "../support/generate.js";

it("trades a delimited stream with nanopb, both ways", async () => {
  const { Sample } = await generateAndLoad("test/framing/relay.proto");
  const ctx = new Context(new FixedAllocator(4096));
  const size = frameBufferSize(delimited, Sample.MAX_ENCODED_SIZE as number);
  const program = buildNanopbProgram(join(import.meta.dirname, "relay.c"), ["relay.proto"]);
  const relay = spawn(program, { stdio: ["pipe", "pipe", "inherit"] });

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
