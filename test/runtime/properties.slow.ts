import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { fromBinary, toBinary } from "@bufbuild/protobuf";
import { BinaryReader } from "@bufbuild/protobuf/wire";
import { type ContextOptions, FixedAllocator, isFailure, Status, toBytes, unwrap, Writer } from "boundbuf";
import { describe, test } from "vitest";
import { context } from "../support/messages.js";
import { forSeeds, type Random } from "../support/random.js";
import { concat, damage, randomOccurrences, randomWire } from "../support/random-message.js";
import { fill, plainOf, plainOfEs, unordered } from "./plain.js";
import { builds, descOf, RefusingAllocator } from "./support.js";

const NAMES = ["All", "All", "Tree", "Legacy", "Legacy", "Bounded", "Narrow"];
const MODES = ["parseFrom", "mergeFrom", "mergeAtomically"];

/** A message type, options and inputs, chosen at random. `build` is one codec's classes. */
function scene(random: Random, build, names = NAMES) {
  const name = random.pick(names);
  const desc = descOf(name);
  const type = build[name];
  const options: ContextOptions = {
    unknownFields: random.pick(["skip", "keep"] as const),
    borrowInput: random.chance(0.2),
    ...(random.chance(0.15) && random.pick([{ maxDepth: random.below(3) }, { maxElements: 3 }, { maxStringBytes: 8 }])),
  };
  const occurrences = () =>
    randomOccurrences(desc, random, { type: random.chance(0.9) ? type : undefined, wild: true, depth: 2 });
  const input = () => concat(occurrences());
  const anyInput = () => (random.chance(0.5) ? damage(input(), random) : input());

  /** A message that has merged these inputs, each as far as it goes. */
  function merged(inputs: Uint8Array[], ctx = context(options)) {
    const message = type.create(ctx);
    for (const each of inputs) message.mergeFrom(each);
    return message;
  }
  const contents = (message) => ({ fields: plainOf(message, desc), bytes: toBytes(message) });
  function same(actual, expected) {
    deepStrictEqual(contents(actual), contents(expected));
    ok(actual.equals(expected) && expected.equals(actual));
  }
  return { name, desc, type, options, occurrences, input, anyInput, merged, contents, same };
}

function report(status: number, { error }) {
  equal(error.status, status);
  return status === Status.Ok ? { status } : { status, offset: error.offset, path: error.path };
}

/** Where the top-level occurrence that holds this offset starts. */
function occurrenceAt(input: Uint8Array, offset: number) {
  const reader = new BinaryReader(input);
  for (let start = 0; ; start = reader.pos) {
    try {
      const [number, wire] = reader.tag();
      reader.skip(wire, number);
    } catch {
      return start;
    }
    if (reader.pos > offset) return start;
  }
}

/** Whether a call read all of its input. The final check of required fields and fixed lists may still have failed. */
function readAll(status: number, { error }, input: Uint8Array) {
  return status === Status.Ok || (error.offset === input.length && status !== Status.OutOfMemory);
}

describe.each(builds)("%s", (_, build) => {
  test("reads what protobuf-es writes, and protobuf-es reads it back", () =>
    forSeeds(200, (random) => {
      const { desc, type } = scene(random, build);
      const theirs = fromBinary(desc, randomWire(desc, random, { type }));
      const expected = unordered(plainOfEs(theirs, desc), desc);
      const ours = unwrap(type.parse(context(), toBinary(desc, theirs)));
      deepStrictEqual(unordered(plainOf(ours, desc), desc), expected);
      deepStrictEqual(unordered(plainOfEs(fromBinary(desc, unwrap(toBytes(ours))), desc), desc), expected);
    }));

  test("writes what the setters were given as protobuf-es does", () =>
    forSeeds(200, (random) => {
      const { desc, type } = scene(random, build);
      const theirs = fromBinary(desc, randomWire(desc, random, { type }));
      const plain = plainOfEs(theirs, desc);
      const ours = fill(type.create(context()), desc, plain);
      deepStrictEqual(plainOf(ours, desc), plain);
      deepStrictEqual(toBytes(ours), toBinary(desc, theirs));
    }));

  test("reads fields in any order, repeated and in either packing, as protobuf-es does", () =>
    forSeeds(200, (random) => {
      const { desc, type, input } = scene(random, build, ["All", "Tree"]);
      const [first, second] = [input(), input()];
      const ours = unwrap(type.parse(context(), first));
      equal(ours[random.pick(MODES.slice(1))](second), Status.Ok);
      const theirs = fromBinary(desc, concat([first, second]));
      deepStrictEqual(unordered(plainOf(ours, desc), desc), unordered(plainOfEs(theirs, desc), desc));
    }));

  test("writes into exactly encodedSize() bytes, and into no fewer", () =>
    forSeeds(100, (random) => {
      const { input, merged } = scene(random, build);
      const message = merged([input()]);
      const size = message.encodedSize();
      if (isFailure(size)) return equal(message.serialize(new Writer(new Uint8Array(1 << 16))), size);
      for (const room of [size, size + random.below(9), size - 1, ...[0, 1, 2, 3].map(() => random.below(size))]) {
        const buffer = new Uint8Array(Math.max(room, 0) + 7).fill(0xaa);
        const writer = new Writer(buffer.subarray(2, -2));
        writer.length = 3;
        const fits = buffer.length - 7 >= size;
        equal(message.serialize(writer), fits ? Status.Ok : Status.OutputFull);
        deepStrictEqual(writer.view().subarray(3), fits ? toBytes(message) : new Uint8Array());
        deepStrictEqual([...buffer.subarray(0, 5), ...buffer.subarray(-2)], Array(7).fill(0xaa));
      }
    }));

  test("keeps the occurrences before a cut, wherever it falls", () =>
    forSeeds(12, (random) => {
      const { options, occurrences, input, merged, same } = scene(random, build);
      const before = input();
      const parts = occurrences();
      const whole = concat(parts);
      const message = merged([]);
      let start = 0;
      for (const part of parts) {
        const kept = whole.subarray(0, start);
        const expected = [merged([kept]), merged([before, kept])];
        for (let cut = start; cut < start + Math.min(part.length, 40); cut++) {
          const end = cut - start < 30 ? cut : start + 1 + random.below(part.length - 1);
          const status = message.parseFrom(whole, 0, end);
          ok(end === start || status !== Status.Ok, JSON.stringify(options));
          ok(message.equals(expected[0]));
          message.parseFrom(before);
          message.mergeFrom(whole, 0, end);
          ok(message.equals(expected[1]));
        }
        same(message, expected[1]);
        start += part.length;
      }
    }));

  test("keeps the occurrences before damage, wherever it falls", () =>
    forSeeds(500, (random) => {
      const { options, input, merged, same } = scene(random, build);
      const before = input();
      const bytes = damage(input(), random);
      const mode = random.pick(MODES);
      const ctx = context(options);
      const message = merged([before], ctx);
      const status = message[mode](bytes);
      const outcome = report(status, ctx);
      const good = bytes.subarray(0, readAll(status, ctx, bytes) ? undefined : occurrenceAt(bytes, ctx.error.offset));

      const other = context(options);
      const past = mode === "parseFrom" ? [] : [before];
      deepStrictEqual(report(merged(past, other).mergeFrom(bytes), other), outcome);
      const expected = merged(past, other);
      if (mode !== "mergeAtomically" || status === Status.Ok) ok(readAll(expected.mergeFrom(good), other, good));
      same(message, expected);
    }));

  test("keeps the occurrences before the Nth allocation that fails, for every N", () =>
    forSeeds(20, (random) => {
      const { options, input, merged, contents } = scene(random, build);
      const [spare, before, bytes] = [input(), input(), input()];
      const mode = random.pick(MODES);
      const once = random.chance(0.3);
      const past = mode === "parseFrom" ? [] : [before];
      const unhindered = merged(past)[mode](bytes);
      const expectations = new Map();
      const allocator = new RefusingAllocator();
      const ctx = context(options, allocator);
      for (let n = 1; n === 1 || allocator.refused; n++) {
        allocator.arm(() => false);
        const message = merged([spare], ctx);
        message.parseFrom(before);
        allocator.arm((request) => (once ? request === n : request >= n));
        const status = message[mode](bytes);
        const starved = status === Status.OutOfMemory;
        ok(starved ? allocator.refused : status === unhindered, `${mode} gave ${status} at request ${n}`);
        let end = starved ? occurrenceAt(bytes, ctx.error.offset) : bytes.length;
        if (mode === "mergeAtomically" && status !== Status.Ok) end = 0;
        if (!expectations.has(end)) expectations.set(end, merged([...past, bytes.subarray(0, end)]));
        ok(message.equals(expectations.get(end)), `${mode} at request ${n}`);
        if (n % 8 === 0) deepStrictEqual(contents(message), contents(expectations.get(end)));
        message.release();
        equal(allocator.used, 0);
      }
    }));

  test("copies all or nothing when the Nth allocation fails, for every N", () =>
    forSeeds(10, (random) => {
      const { options, input, merged, same } = scene(random, build);
      const [before, source] = [input(), merged([input()])];
      const old = merged([before]);
      const allocator = new RefusingAllocator();
      const ctx = context(options, allocator);
      for (let n = 1; n === 1 || allocator.refused; n++) {
        allocator.arm(() => false);
        const message = merged([before], ctx);
        allocator.arm((request) => request >= n);
        const status = message.copyFrom(source);
        equal(status, allocator.refused ? Status.OutOfMemory : Status.Ok);
        if (status === Status.Ok) same(message, source);
        else ok(message.equals(old));
        message.release();
        equal(allocator.used, 0);
      }
    }));

  test("holds nothing after release and trim, and nothing after a parse that fails", () =>
    forSeeds(100, (random) => {
      const { type, options, anyInput } = scene(random, build);
      const ctx = context(options, new FixedAllocator(random.pick([600, 5000, 30_000])));
      const messages = [type.create(ctx), type.create(ctx)];
      for (let i = 0; i < 4; i++) {
        const [message, other] = [random.pick(messages), random.pick(messages)];
        message[random.pick(MODES)](anyInput());
        message[random.pick(["copyFrom", "moveFrom", "equals"])](other);
        const made = random.chance(0.5) ? type.parse(ctx, anyInput()) : message.clone();
        if (!isFailure(made)) messages.push(made);
      }
      for (const message of messages) message[random.pick(["release", "clear"])]();
      ctx.trim();
      equal(ctx.allocator.used, 0);
      ok(ctx.allocator.peak <= ctx.allocator.capacity);
    }));

  test("parses after any history as it does afresh, in the least budget that a fresh context needs", () =>
    forSeeds(120, (random) => {
      const { type, options, anyInput, same } = scene(random, build);
      const bytes = anyInput();
      const roomy = context(options);
      type.create(roomy).parseFrom(bytes);
      const [freshCtx, ctx] = [0, 1].map(() => context(options, new FixedAllocator(roomy.allocator.peak)));
      const [fresh, message] = [type.create(freshCtx), type.create(ctx)];
      const expected = report(fresh.parseFrom(bytes), freshCtx);
      ok(expected.status !== Status.OutOfMemory);
      for (let i = random.below(4); i >= 0; i--) {
        message[random.pick(MODES)](anyInput());
        (message.data ?? message.hash ?? message.magic).view();
      }
      deepStrictEqual(report(message.parseFrom(bytes), ctx), expected);
      same(message, fresh);
    }));
});

test("the codecs agree on status, offset, path, fields and bytes", () =>
  forSeeds(400, (random) => {
    const { name, options, anyInput, contents } = scene(random, builds[0]![1]);
    const budget = random.pick([1 << 18, 1 << 18, random.below(20_000)]);
    const calls = [0, 1, 2].map(() => [random.pick(MODES), anyInput()] as const);
    const asArray = random.chance(0.1);
    const [speed, size] = builds.map(([, build]) => {
      const ctx = context(options, new FixedAllocator(budget));
      const message = build[name].create(ctx);
      return calls.map(([mode, bytes]) => [
        report(message[mode](asArray ? [...bytes] : bytes), ctx),
        contents(message),
      ]);
    });
    deepStrictEqual(speed, size);
  }));
