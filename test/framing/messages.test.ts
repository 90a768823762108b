import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import { create } from "@bufbuild/protobuf";
import { sizeDelimitedDecodeStream, sizeDelimitedEncode } from "@bufbuild/protobuf/wire";
import { Context, describeError, FixedAllocator, Status, Writer } from "boundbuf";
import { cobs, delimited, FrameReader, frameBufferSize, grpc, Router, writeFrame } from "boundbuf/framing";
import { describe, expect, it } from "vitest";
import { generate, generateAndLoad } from "../support/generate.js";
import { frame, readCut, vendor } from "./support.js";

const output = await generate("test/framing/link.proto");
const { Reading, Note, Plain } = await output.load();
const newContext = (budget = 4096) => new Context(new FixedAllocator(budget));

describe("writeFrame", () => {
  it.each([
    ["delimited", delimited],
    ["grpc", grpc],
    ["cobs", cobs],
  ])("fits the largest message in frameBufferSize, and leaves the writer alone in less: %s", (_name, framing) => {
    const note = Note.create(newContext());
    note.setText("x".repeat(300));
    const size = frameBufferSize(framing, Note.MAX_ENCODED_SIZE as number);
    for (let room = 0; room <= size; room++) {
      const writer = new Writer(new Uint8Array(2 + room).fill(9));
      writer.length = 2;
      const status = writeFrame(framing, writer, note);
      expect([...writer.bytes.subarray(0, 2)]).toEqual([9, 9]);
      if (room < size) expect([status, writer.length]).toEqual([Status.OutputFull, 2]);
      else expect(readCut(framing, 303, [...writer.view()].slice(2)).frames[0].payload).toHaveLength(303);
    }
  });

  it("takes the id from the argument, else from the schema, else 0", () => {
    const ctx = newContext();
    const writer = new Writer(new Uint8Array(64));
    writeFrame(cobs, writer, Note.create(ctx), 9);
    writeFrame(cobs, writer, Note.create(ctx));
    writeFrame(cobs, writer, Plain.create(ctx));
    expect(readCut(cobs, 8, [...writer.view()]).frames.map(({ id }) => id)).toEqual([9, 300, 0]);
  });

  it("refuses an id that the frame cannot carry", () => {
    const writer = new Writer(new Uint8Array(64));
    for (const id of [-1, 1.5, 2 ** 32]) expect(writeFrame(cobs, writer, [1], id)).toBe(Status.InvalidArgument);
    expect(writeFrame(vendor, writer, [1], 256)).toBe(Status.OutOfRange);
    expect(writer.length).toBe(0);
  });
});

describe("Router", () => {
  it("gives each frame to the handler of its id, in one reused message", () => {
    const router = new Router(newContext());
    const seen: unknown[] = [];
    const messages = new Set();
    router.on(Note, (note: typeof Note) => seen.push(note.text.toString()));
    router.on(Plain, (plain: typeof Plain, id) => seen.push([plain.count, id]), 7);
    router.on(Reading, (reading: typeof Reading) => messages.add(reading) && seen.push(reading.sensor));
    const stream = [frame(cobs, [8, 4], 1), frame(cobs, [10, 1, 65], 300), frame(cobs, [8, 2], 7), frame(cobs, [], 1)];
    new FrameReader(cobs, new Uint8Array(32), router.onFrame).push(stream.flat());
    expect(seen).toEqual([4, "A", [2, 7], 0]);
    expect(messages.size).toBe(1);
  });

  it("routes by nanopb's msgid", async () => {
    const { Ping } = await generateAndLoad({
      "ping.proto": 'syntax = "proto3"; message Ping {}',
      "ping.options": "Ping msgid:42",
    });
    const router = new Router(newContext());
    const ids: number[] = [];
    router.on(Ping, (_ping, id) => ids.push(id));
    router.onFrame(new Uint8Array(0), 0, 0, 42);
    expect(ids).toEqual([42]);
  });

  it("refuses a second message with one id, and a message with none, and keeps the first", () => {
    const router = new Router(newContext());
    const seen: string[] = [];
    expect(router.on(Reading, () => seen.push("first"))).toBe(Status.Ok);
    expect(router.on(Plain, () => seen.push("second"), 1)).toBe(Status.InvalidArgument);
    expect(router.on(Plain, () => seen.push("no id"))).toBe(Status.InvalidArgument);
    router.onFrame(new Uint8Array(0), 0, 0, 1);
    expect(seen).toEqual(["first"]);
  });

  it("reports an unknown id and a bad payload, and goes on", () => {
    const ctx = newContext();
    const seen: unknown[] = [];
    const router = new Router(ctx, {
      onUnknownId: (_bytes, start, end, id) => seen.push([id, end - start]),
      onBadPayload: (status, id) => seen.push([status, id, describeError(ctx).split(" ")[0]]),
    });
    router.on(Reading, (reading: typeof Reading) => seen.push(reading.sensor));
    const stream = [frame(cobs, [1, 2], 99), frame(cobs, [8], 1), frame(cobs, [8, 5], 1)];
    expect(new FrameReader(cobs, new Uint8Array(32), router.onFrame).push(stream.flat())).toBe(Status.Ok);
    expect(seen).toEqual([[99, 2], [Status.Truncated, 1, "Truncated"], 5]);
    expect([router.unknownIds, router.badPayloads]).toEqual([1, 1]);
  });

  it("needs a budget for only one of its messages at a time", () => {
    const router = new Router(newContext(560));
    let handled = 0;
    router.on(Reading, () => handled++);
    router.on(Note, () => handled++);
    const body = [0xac, 0x02, ...new Array(300).fill(65)];
    for (let i = 0; i < 3; i++) {
      router.onFrame(Uint8Array.from([26, ...body]), 0, 303, 1);
      router.onFrame(Uint8Array.from([10, ...body]), 0, 303, 300);
    }
    expect([handled, router.badPayloads]).toEqual([6, 0]);
  });
});

it("trades a delimited stream with protobuf-es over a socket, both ways", async () => {
  const schema = output.schemas.registry.getMessage("link.Reading")!;
  const server = createServer((socket) => {
    const reading = Reading.create(newContext());
    const size = frameBufferSize(delimited, Reading.MAX_ENCODED_SIZE as number);
    const writer = new Writer(new Uint8Array(size));
    const reader = new FrameReader(delimited, new Uint8Array(size), (bytes, start, end) => {
      reading.parseFrom(bytes, start, end);
      reading.setValue(-reading.value);
      writer.reset();
      writeFrame(delimited, writer, reading);
      socket.write(writer.view().slice());
    });
    socket.on("data", (chunk) => reader.push(chunk));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");

  const readings = (sign: number) =>
    Array.from({ length: 301 }, (_, i) =>
      create(schema, { sensor: i, value: i * sign || 0, raw: new Uint8Array(i).fill(i) }),
    );
  const socket = connect((server.address() as AddressInfo).port, "127.0.0.1");
  socket.end(Buffer.concat(readings(1).map((reading) => sizeDelimitedEncode(schema, reading))));
  const answers = [];
  for await (const { raw, ...rest } of sizeDelimitedDecodeStream(schema, socket)) {
    answers.push({ ...rest, raw: Uint8Array.from(raw) });
  }
  server.close();
  expect(answers).toEqual(readings(-1));
});
