// The nine guarantees under `optimize=memory`. test/engines has the ninth, on engines that lack all that it names.

import { fromBinary, toBinary } from "@bufbuild/protobuf";
import { Context, FixedAllocator, HeapAllocator, isFailure, Status, toBytes, unwrap, Writer } from "boundbuf";
import { toObject } from "boundbuf/object";
import { expect, test } from "vitest";
import { generate } from "../support/generate.js";
import { context, hexOf } from "../support/messages.js";
import { forSeeds, type Random } from "../support/random.js";
import { concat, damage, randomOccurrences, randomWire } from "../support/random-message.js";
import { runProgram } from "../support/run-program.js";

const output = await generate("test/struct/link.proto", "optimize=memory");
const { Frame, Leaf } = await output.load();
const guide = (await (await generate("test/struct/link.proto", "optimize=size")).load()).Frame;
const desc = output.schemas.registry.getMessage("link.Frame")!;

const sound = (random: Random, wild = false) => randomWire(desc, random, { type: guide, wild });
const anyInput = (random: Random) => (random.chance(0.6) ? damage(sound(random, true), random) : sound(random, true));
const METHODS = ["parseFrom", "mergeFrom", "mergeAtomically"];

test("guarantee 1, no exceptions: not even after a stale view has written over a struct's lengths and indexes", () => {
  forSeeds(100, (random) => {
    const buffer = new ArrayBuffer(Frame.MAX_FOOTPRINT * 2);
    const ctx = new Context(new FixedAllocator(buffer));
    const [frame, neighbour] = [Frame.create(ctx), Frame.create(ctx)];
    frame.parseFrom(sound(random));
    neighbour.setText("untouched");
    new Uint8Array(buffer, 0, Frame.MAX_FOOTPRINT / 2).set(random.bytes(Frame.MAX_FOOTPRINT / 2));
    expect(unwrap(toBytes(frame)).length).toBeLessThanOrEqual(Frame.MAX_ENCODED_SIZE * 2);
    expect(isFailure(toObject(frame))).toBe(false);
    frame.mutableCounts().set("key", 1);
    frame.mutableById().delete(0);
    frame[random.pick(METHODS)](anyInput(random));
    expect(hexOf(neighbour)).toBe("12 09 75 6e 74 6f 75 63 68 65 64");
  });
});

test("guarantee 2, a ceiling: MAX_FOOTPRINT is enough for any use, and a byte less for none", () => {
  const ctx = new Context(new FixedAllocator(Frame.MAX_FOOTPRINT));
  const frame = Frame.create(ctx);
  expect(ctx.allocator.used).toBe(0);
  forSeeds(200, (random) => expect(frame[random.pick(METHODS)](anyInput(random))).not.toBe(Status.OutOfMemory));
  expect(ctx.allocator.peak).toBe(Frame.MAX_FOOTPRINT);
  frame.release();
  expect(ctx.allocator.used).toBe(0);

  const short = Frame.create(new Context(new FixedAllocator(Frame.MAX_FOOTPRINT - 1)));
  const statuses = [
    short.parseFrom([8, 1]),
    short.setId(1),
    short.ensureLeaf(),
    short.mutableValues().push(1),
    short.reserve(),
  ];
  expect(statuses).toEqual(Array(5).fill(Status.OutOfMemory));
  expect([hexOf(short), short.$ctx.allocator.used]).toEqual(["", 0]);
});

test("guarantee 2, a ceiling: all of a message's data lies in the buffer", () => {
  forSeeds(30, (random) => {
    const buffers = [new ArrayBuffer(Frame.MAX_FOOTPRINT), new ArrayBuffer(Frame.MAX_FOOTPRINT)];
    const [frame, other] = buffers.map((buffer) => Frame.create(new Context(new FixedAllocator(buffer))));
    unwrap(frame.parseFrom(sound(random)) || other.reserve());
    new Uint8Array(buffers[1]!).set(new Uint8Array(buffers[0]!));
    expect(hexOf(other)).toBe(hexOf(frame));
  });
});

test("guarantee 3, an occurrence commits whole or not at all", () => {
  forSeeds(200, (random) => {
    const [before, parts] = [sound(random), randomOccurrences(desc, random, { type: guide, wild: true })];
    parts.push(damage(random.pick(parts) ?? Uint8Array.of(8, 1), random));
    const [whole, piecewise, atomic] = [0, 1, 2].map(() => unwrap(Frame.parse(context(), before)));
    const start = hexOf(atomic);
    const status = whole.mergeFrom(concat(parts));
    expect(parts.map((part) => piecewise.mergeFrom(part)).find((each) => each !== Status.Ok) ?? Status.Ok).toBe(status);
    const again = unwrap(Frame.parse(context(), before));
    parts.every((part) => again.mergeFrom(part) === Status.Ok);
    expect(hexOf(whole)).toBe(hexOf(again));
    expect(atomic.mergeAtomically(concat(parts))).toBe(status);
    expect(hexOf(atomic)).toBe(status === Status.Ok ? hexOf(whole) : start);
  });
});

test("guarantee 4, linear time: the work for each byte grows neither with the input nor with the bounds", async () => {
  const results = await runProgram({ program: "struct/steps-program.ts", output, engine: "node" });
  expect(results).toHaveLength(7);
  expect(results.filter(({ least, most, growth }) => !(least > 0 && most < 400 && growth < 1.35))).toEqual([]);
});

test.each(["hermes", "node"] as const)(
  "guarantee 5, no garbage: %s allocates nothing once it is warm",
  async (engine) => {
    const nodeFlags = ["--min-semi-space-size=128", "--max-semi-space-size=128", "--no-concurrent-recompilation"];
    const data = { tries: engine === "node" ? 40 : 2 };
    const results = await runProgram({ program: "struct/garbage-program.ts", output, data, engine, nodeFlags });
    expect(results).toHaveLength(20);
    expect(results.filter(({ bytes }) => bytes >= 1)).toEqual([]);
  },
);

test("guarantee 6, history never matters: a used message parses as a new one does", () => {
  const used = Frame.create(new Context(new FixedAllocator(Frame.MAX_FOOTPRINT)));
  forSeeds(200, (random) => {
    used.mergeFrom(anyInput(random));
    const input = anyInput(random);
    const fresh = Frame.create(context());
    expect(used.parseFrom(input)).toBe(fresh.parseFrom(input));
    expect([hexOf(used), JSON.stringify(used)]).toEqual([hexOf(fresh), JSON.stringify(fresh)]);
  });
});

test("guarantee 6, history never matters: an emptied message gives up its block to one that needs it", () => {
  const ctx = new Context(new FixedAllocator(Frame.MAX_FOOTPRINT));
  const [first, second] = [Frame.create(ctx), Frame.create(ctx)];
  expect([first.setId(1), second.setId(2)]).toEqual([Status.Ok, Status.OutOfMemory]);
  first.clear();
  expect([second.setId(2), first.id, second.id]).toEqual([Status.Ok, 0, 2]);
  second.clear();
  expect([second.reserve(), first.setId(1)]).toEqual([Status.Ok, Status.OutOfMemory]);
  ctx.trim();
  expect(ctx.allocator.used).toBe(0);
});

test("guarantee 7, nothing is cut in silence", () => {
  const leaf = unwrap(Leaf.parse(new Context(new HeapAllocator()), [8, 1, 18, 1, 65, 26, 1, 2, 34, 4, 1, 2, 3, 4]));
  const before = hexOf(leaf);
  expect([
    leaf.setA(2 ** 31),
    leaf.setA(0.5),
    leaf.setText("é".repeat(41)),
    leaf.setText("\ud800"),
    leaf.setData(new Uint8Array(9)),
    leaf.setData([256]),
    leaf.mutableNumbers().push(5),
    leaf.mutableNumbers().assign([1, 2.5]),
    leaf.setWide(2n ** 63n),
    leaf.serialize(new Writer(new Uint8Array(13))),
  ]).toEqual(
    "OutOfRange OutOfRange SizeLimit InvalidUtf8 SizeLimit OutOfRange CountLimit OutOfRange OutOfRange OutputFull"
      .split(" ")
      .map((name) => Status[name]),
  );
  expect(hexOf(leaf)).toBe(before);
});

test("guarantee 8, standard wire format: protobuf-es reads the same from the input and from what is written of it", () => {
  forSeeds(150, (random) => {
    const input = sound(random);
    const written = unwrap(toBytes(unwrap(Frame.parse(context(), input))));
    expect(toBinary(desc, fromBinary(desc, written))).toEqual(toBinary(desc, fromBinary(desc, input)));
  });
});
