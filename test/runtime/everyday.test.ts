// Ordinary JavaScript, as someone who is new to boundbuf would type it.
import { Context, FixedAllocator, Int64, Status, toBytes, Uint64, unwrap, Writer } from "boundbuf";
import { delimited, FrameReader, writeFrame } from "boundbuf/framing";
import { assign, decodeObject } from "boundbuf/object";
import { Reader, writeBytes, writeRaw } from "boundbuf/wire";
import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { allCodecs, generateAndLoad } from "../support/generate.js";
import { hexOf, newContext, toHex } from "../support/messages.js";

const schema = `syntax = "proto3";
  message Point { int32 x = 1; }
  message Item {
    bytes raw = 1;
    int64 id = 2;
    string name = 3;
    repeated uint32 counts = 4;
    repeated Point points = 5;
    repeated bytes chunks = 6;
    map<string, bytes> blobs = 7;
  }`;

/** Each gives these bytes in another form. The view lies in the middle of its buffer. */
const rawForms = [
  ["an ArrayBuffer", (bytes) => Uint8Array.from(bytes).buffer],
  ["a DataView", (bytes) => new DataView(Uint8Array.from([9, 9, 9, ...bytes, 9]).buffer, 3, bytes.length)],
] as const;

afterEach(() => vi.unstubAllGlobals());

describe("a 64-bit value under operators", () => {
  const wide = (value: bigint) =>
    new (value < 0n ? Int64 : Uint64)(Number(value & 0xffffffffn), Number((value >> 32n) & 0xffffffffn));
  const anchors = fc.constantFrom(-(2n ** 63n) + 2n, -(2n ** 53n), 9n, 2n ** 53n, 10n ** 19n, 2n ** 64n - 3n);
  const values = fc.tuple(anchors, fc.bigInt(-2n, 2n)).map(([anchor, step]) => anchor + step);

  it("compares and prints exactly, over the whole range", () => {
    const holds = (a, b) => {
      expect([wide(a) > wide(b), wide(a) <= wide(b), wide(a) < b]).toEqual([a > b, a <= b, a < b]);
      // biome-ignore lint/style/useTemplate: the two ask for different conversions
      expect([`${wide(a)}`, "" + wide(a)]).toEqual([`${a}`, `${a}`]);
    };
    fc.assert(fc.property(values, values, holds), { seed: 1, numRuns: 400 });
  });

  it("prints in the radix that JavaScript passes", () => {
    const holds = (value, radix) => wide(value).toString(radix) === value.toString(radix);
    fc.assert(fc.property(values, fc.integer({ min: 2, max: 36 }), holds), { seed: 1 });
  });

  it("calculates as a number while it is a safe integer, and as a bigint beyond", () => {
    expect([wide(10n) - wide(9n), wide(10n) * 2, wide(10n) + 1]).toEqual([1, 20, 11]);
    expect(wide(2n ** 63n + 1n) - wide(2n ** 63n)).toBe(1n);
  });

  it("without BigInt, compares safe integers and prints all exactly", () => {
    const [nine, ten, large] = [9n, 10n, 2n ** 60n + 1n].map(wide);
    vi.stubGlobal("BigInt", undefined);
    // biome-ignore lint/style/useTemplate: a template would not ask `valueOf`
    expect([ten > nine, large > nine, "" + large]).toEqual([true, true, "1152921504606846977"]);
  });
});

describe.each(rawForms)("%s", (_, raw) => {
  it("is a writer's buffer, and is read and written by the wire functions", () => {
    const buffer = raw([0, 0, 0]);
    const writer = new Writer(buffer);
    const statuses = [writeRaw(writer, raw([8])), writeBytes(writer, raw([7])), writeRaw(writer, [1])];
    expect(statuses).toEqual([Status.Ok, Status.Ok, Status.OutputFull]);
    const reader = new Reader(buffer);
    expect([reader.readTag(), reader.readUint32(), reader.value, reader.end]).toEqual([0, 0, 1, 3]);
  });

  it("is a frame's payload, a chunk, and a frame reader's buffer", () => {
    const writer = new Writer(new Uint8Array(8));
    unwrap(writeFrame(delimited, writer, raw([1, 2])));
    const frames = [];
    const reader = new FrameReader(delimited, raw([0, 0, 0]), (bytes, start, end) => {
      frames.push(toHex(bytes.subarray(start, end)));
    });
    expect([reader.push(raw([...writer.view()])), frames]).toEqual([Status.Ok, ["01 02"]]);
  });
});

describe.each(allCodecs)("%s", async (codec) => {
  const { Item } = await generateAndLoad(schema, `${codec},default_max_bytes=8,default_max_count=3`);

  function item(init, ctx = newContext()) {
    const message = Item.create(ctx);
    unwrap(assign(message, init), ctx);
    return message;
  }

  it("compares 64-bit fields as numbers", () => {
    expect(item({ id: 10 }).id > item({ id: 9 }).id).toBe(true);
  });

  it("gives a copy of the bytes to Buffer.from, Uint8Array and spread", () => {
    const m = item({ raw: [1, 2, 255], counts: [1, 2, 255] });
    const copies = [m.raw, m.counts].flatMap((value) => [Buffer.from(value), new Uint8Array(value), [...value]]);
    m.setRaw([0, 0, 0]);
    expect(copies.map(toHex)).toEqual(Array(6).fill("01 02 ff"));
  });

  it("has an array's methods on lists, and a Map's forEach on maps", () => {
    const { counts, points, blobs } = item({ counts: [0, 5, 6], points: [{ x: 1 }, { x: 2 }], blobs: { a: [7] } });
    expect(counts.map((count, index) => count + index)).toEqual([0, 6, 8]);
    expect(counts.filter((count) => count !== 5)).toEqual([0, 6]);
    expect([counts.find((count) => count < 1), counts.find((count) => count > 6)]).toEqual([0, undefined]);
    expect([counts.some((count) => count === 0), counts.some((count) => count === 1)]).toEqual([true, false]);
    expect(points.find((point) => point.x === 2)).toBe(points.at(1));
    const seen = [];
    // biome-ignore-start lint/suspicious/useIterableCallbackReturn: a result must not end the loop
    points.forEach((point, index) => seen.push([index, point.x]));
    blobs.forEach((value, key) => seen.push([`${key}`, value.at(0)]));
    // biome-ignore-end lint/suspicious/useIterableCallbackReturn: a result must not end the loop
    expect(seen.join(" ")).toBe("0,1 1,2 a,7");
  });

  describe.each(rawForms)("%s", (_, raw) => {
    it("is parsed and merged, whole or in part", () => {
      const ctx = newContext();
      const m = unwrap(Item.parse(ctx, raw([16, 1, 32, 2])), ctx);
      expect([m.mergeFrom(raw([0, 32, 3, 0]), 1, 3), m.mergeAtomically(raw([16, 4]))]).toEqual([0, 0]);
      expect(hexOf(m)).toBe("10 04 22 02 02 03");
      expect(decodeObject(ctx, Item, raw([16, 1])).id).toBe("1");
    });

    it("is a bytes value", () => {
      const m = Item.create(newContext());
      const statuses = [m.setRaw(raw([1])), m.mutableChunks().push(raw([2])), m.mutableBlobs().set("", raw([3]))];
      expect([statuses, hexOf(m)]).toEqual([[0, 0, 0], "0a 01 01 32 01 02 3a 05 0a 00 12 01 03"]);
      expect([m.raw.equals(raw([1])), m.raw.equals(raw([2]))]).toEqual([true, false]);
      expect(m.setRaw(raw(Array(9).fill(0)))).toBe(Status.SizeLimit);
      expect(hexOf(item({ raw: raw([1]) }))).toBe("0a 01 01");
    });
  });

  it("refuses a transferred buffer, and what only looks like one", () => {
    const buffer = new ArrayBuffer(2);
    const view = new DataView(buffer);
    structuredClone(buffer, { transfer: [buffer] });
    for (const input of [buffer, view, { byteLength: 2 }]) {
      expect(Item.parse(newContext(), input)).toBe(Status.InvalidArgument);
    }
  });

  it.each([0, 1, 8, 13])("works inside a view at offset %d, and leaves the bytes around it alone", (offset) => {
    const size = Item.MAX_FOOTPRINT + 8;
    const whole = new Uint8Array(offset + size + 9).fill(0xee);
    const ctx = new Context(new FixedAllocator(whole.subarray(offset, offset + size)));
    const init = { raw: [26, 1, 97, 16, 7], id: -1, counts: [1, 2], blobs: { a: [1] } };
    const m = item(init, ctx);
    expect([ctx.allocator.capacity, m.reserve(), [...m.counts.view()]]).toEqual([size, Status.Ok, [1, 2]]);
    expect(toBytes(m)).toEqual(toBytes(item(init)));
    expect([m.parseFrom(m.raw.view()), hexOf(m)]).toEqual([Status.Ok, "10 07 1a 01 61"]);
    expect(new Set([...whole.subarray(0, offset), ...whole.subarray(offset + size)])).toEqual(new Set([0xee]));
  });

  it("knows its own views when two contexts share a buffer", () => {
    const size = Item.MAX_FOOTPRINT;
    const buffer = new ArrayBuffer(size * 2 + 16);
    const [a, b] = [0, size + 8].map((offset) =>
      item({ raw: [10, 4, 1, 2, 3, 4, 16, 7] }, new Context(new FixedAllocator(new DataView(buffer, offset, size)))),
    );
    const view = a.raw.view();
    b.raw.view();
    expect([a.parseFrom(view), hexOf(a)]).toEqual([Status.Ok, "0a 04 01 02 03 04 10 07"]);
  });
});
