import { crc32 } from "node:zlib";
import { Status } from "boundbuf";
import { cobs, delimited, FrameReader, frameBufferSize, grpc } from "boundbuf/framing";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { frame, readCut, record, vendor } from "./support.js";

const runs = { seed: 7, numRuns: 150 };
const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x55, 0x80, 0xaa, 0xff));
const payloads = fc.oneof(
  fc.array(byte, { maxLength: 20 }),
  fc.array(fc.integer({ min: 1, max: 255 }), { minLength: 120, maxLength: 600, size: "max" }),
);
const cuts = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });
const filled = (length: number) => new Array(length).fill(7);

describe.each([
  ["delimited", delimited, 0],
  ["grpc", grpc, 0],
  ["cobs", cobs, 0xffffffff],
  ["a vendor's framing", vendor, 0xff],
])("%s", (_name, framing, maxId) => {
  const sent = fc.array(fc.record({ id: fc.integer({ min: 0, max: maxId }), payload: payloads }), { maxLength: 5 });

  it("gives the frames that were written, however the stream is cut", () => {
    const property = fc.property(sent, cuts, (frames, sizes) => {
      const stream = frames.flatMap(({ id, payload }) => frame(framing, payload, id));
      for (const cut of [sizes, [1]]) {
        expect(readCut(framing, 600, stream, cut)).toEqual({ frames, status: 0, dropped: 0, pending: 0, end: 0 });
      }
    });
    fc.assert(property, { ...runs, numRuns: 60 });
  });

  it("treats a damaged stream the same, however it is cut", () => {
    const piece = fc.oneof(
      fc.array(byte),
      payloads.map((payload) => frame(framing, payload)),
    );
    const property = fc.property(fc.array(piece, { maxLength: 6 }), cuts, (pieces, sizes) => {
      expect(readCut(framing, 200, pieces.flat(), sizes)).toEqual(readCut(framing, 200, pieces.flat()));
    });
    fc.assert(property, runs);
  });

  it("waits for the rest of a frame, and calls it truncated only at the end", () => {
    const whole = frame(framing, filled(130));
    for (let length = 2; length < whole.length; length++) {
      const seen = readCut(framing, 130, whole.slice(0, length));
      expect(seen).toMatchObject({ frames: [], status: Status.Ok, end: Status.Truncated });
    }
  });

  it("reads the largest frame in a buffer of frameBufferSize", () => {
    for (const size of [0, 1, 127, 128, 244, 245, 246, 253, 254, 255, 499, 500, 16383, 16384]) {
      expect(readCut(framing, size, frame(framing, filled(size), maxId)).frames).toEqual([
        { id: maxId, payload: filled(size) },
      ]);
    }
  });

  it("hands out its own buffer, and reads only the given range of a chunk", () => {
    const buffer = new Uint8Array(32);
    const seen: unknown[] = [];
    const reader = new FrameReader(framing, buffer, (bytes, start, end) => seen.push(bytes === buffer, end - start));
    const chunk = [9, 9, ...frame(framing, [1, 2, 3]), 9];
    expect(reader.push(chunk, 2, chunk.length - 1)).toBe(Status.Ok);
    expect([seen, reader.pending]).toEqual([[true, 3], 0]);
  });

  it("refuses what is not a range of bytes, and keeps its place", () => {
    const { reader, frames } = record(framing, 8);
    const whole = frame(framing, [1, 2]);
    reader.push(whole.slice(0, 2));
    for (const args of [[undefined], [null], ["ab"], [[1], 0, 2], [[256]], [[1], -1], [[1], 0.5]]) {
      expect(reader.push(...(args as [number[]]))).toBe(Status.InvalidArgument);
    }
    reader.push(whole.slice(2));
    expect(frames).toHaveLength(1);
  });

  it("refuses a push from within its own callback", () => {
    const statuses: Status[] = [];
    const reader: FrameReader = new FrameReader(framing, new Uint8Array(32), () => statuses.push(reader.push([0])));
    expect(reader.push([...frame(framing, [1]), ...frame(framing, [2])])).toBe(Status.Ok);
    expect(statuses).toEqual([Status.InvalidArgument, Status.InvalidArgument]);
  });
});

describe("a framing that cannot resync", () => {
  it.each([
    ["delimited", delimited, [101]],
    ["delimited, 2^32 bytes", delimited, [0x80, 0x80, 0x80, 0x80, 0x10]],
    ["grpc", grpc, [0, 0, 0, 0, 101]],
    ["grpc, 2^32 - 1 bytes", grpc, [0, 255, 255, 255, 255]],
  ])("refuses an oversized frame from its header, until reset: %s", (_name, framing, header) => {
    const { reader, frames } = record(framing, 100);
    expect(reader.push([...frame(framing, [1]), ...header])).toBe(Status.SizeLimit);
    expect(reader.push(frame(framing, [2]))).toBe(Status.SizeLimit);
    reader.reset();
    expect(reader.push(frame(framing, [3]))).toBe(Status.Ok);
    expect(frames.map(({ payload }) => payload)).toEqual([[1], [3]]);
  });

  it("accepts a padded length, and refuses one of eleven bytes", () => {
    expect(readCut(delimited, 20, [0x81, 0x80, 0x00, 5]).frames).toEqual([{ id: 0, payload: [5] }]);
    expect(readCut(delimited, 20, new Array(10).fill(0x80)).status).toBe(Status.MalformedVarint);
  });

  it.each([1, 0x80])("refuses a gRPC frame with flags %d", (flags) => {
    expect(readCut(grpc, 20, [flags, 0, 0, 0, 0])).toMatchObject({ frames: [], end: Status.CorruptFrame });
  });

  it("refuses everything when the buffer cannot hold a header", () => {
    expect(new FrameReader(grpc, new Uint8Array(4), () => {}).push([0])).toBe(Status.SizeLimit);
  });

  it("does not read on from the wrong place after its callback threw", () => {
    const reader = new FrameReader(delimited, new Uint8Array(8), () => {
      throw new Error("mine");
    });
    expect(() => reader.push([1, 7, 3, 1])).toThrow("mine");
    expect(reader.push([1, 1])).toBe(Status.InvalidArgument);
  });
});

describe("cobs", () => {
  it("writes the id, the payload and zlib's CRC-32 between zeros, as a textbook COBS encoder does", () => {
    const property = fc.property(fc.nat(127), payloads, (id, payload) => {
      const crc = Buffer.alloc(4);
      crc.writeUInt32LE(crc32(Uint8Array.from([id, ...payload])));
      expect(frame(cobs, payload, id)).toEqual([0, ...textbookCobs([id, ...payload, ...crc]), 0]);
    });
    const examples = [248, 249, 250, 253, 503].map((size) => [1, filled(size)] as [number, number[]]);
    fc.assert(property, { ...runs, examples });
  });

  it("delivers every intact frame, and nothing else, whatever is done to the others", () => {
    const damage = fc.record({ at: fc.nat(), remove: fc.nat(30), insert: fc.array(byte, { size: "medium" }) });
    const parts = fc.array(fc.record({ payload: payloads, damage: fc.option(damage, { freq: 2 }) }), { maxLength: 8 });
    const property = fc.property(parts, cuts, (sent, sizes) => {
      const stream = sent.flatMap(({ payload, damage }, id) => {
        const bytes = frame(cobs, payload, id);
        if (damage) bytes.splice(damage.at % bytes.length, damage.remove, ...damage.insert);
        return bytes;
      });
      const { frames, status } = readCut(cobs, 600, stream, sizes);
      expect(status).toBe(Status.Ok);
      for (const { id, payload } of frames) expect(payload).toEqual(sent[id].payload);
      const intact = sent.flatMap(({ damage }, id) => (damage ? [] : [id]));
      expect(frames.map(({ id }) => id).filter((id) => intact.includes(id))).toEqual(intact);
    });
    fc.assert(property, runs);
  });

  it("drops and counts a frame with any one bit flipped", () => {
    const good = frame(cobs, [8, 0, 16, 1], 5);
    for (let bit = 8; bit < (good.length - 1) * 8; bit++) {
      const bad = good.with(bit >> 3, good[bit >> 3] ^ (1 << (bit & 7)));
      const { frames, dropped } = readCut(cobs, 8, [...bad, ...good]);
      expect(frames).toEqual([{ id: 5, payload: [8, 0, 16, 1] }]);
      expect(dropped).toBeGreaterThan(0);
    }
  });

  it("counts an oversized frame once, and says why it was dropped", () => {
    const { reader, frames } = record(cobs, 8);
    for (const byte of [...frame(cobs, filled(500)), ...frame(cobs, [1])]) expect(reader.push([byte])).toBe(Status.Ok);
    expect([reader.dropped, reader.dropReason, frames.length]).toEqual([1, Status.SizeLimit, 1]);
  });

  it("reads frames without the opening zero, and passes over idle zeros", () => {
    const bare = frame(cobs, [1]).slice(1);
    const { frames, dropped } = readCut(cobs, 8, [...bare, ...bare, 0, 0, 0, ...bare]);
    expect([frames.length, dropped]).toEqual([3, 0]);
  });
});

describe("a vendor's framing that resyncs", () => {
  it("finds the frames that a false header had swallowed", () => {
    const stream = [1, 2, 0xaa, 0x55, 0, 0, 20, ...[1, 2, 3, 4].flatMap((id) => frame(vendor, [id], id))];
    const { frames, dropped } = readCut(vendor, 30, stream);
    expect([frames.map(({ id }) => id), dropped]).toEqual([[1, 2, 3, 4], 1]);
  });
});

it("has no buffer size for an unbounded message", () => {
  expect(frameBufferSize(grpc, undefined)).toBeUndefined();
});

function textbookCobs(bytes: number[]): number[] {
  const runs = Buffer.from(bytes).toString("latin1").split("\0");
  return runs.flatMap((run, index) => {
    const blocks = run.match(/.{1,254}/gs) ?? [""];
    if (blocks.at(-1)!.length === 254 && index < runs.length - 1) blocks.push("");
    return blocks.flatMap((block) => [block.length + 1, ...Buffer.from(block, "latin1")]);
  });
}
