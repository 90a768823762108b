// Guarantee 3 has merge.test.ts, 4 and 5 have counts.test.ts, and 7 has fields.test.ts.

import { runInNewContext } from "node:vm";
import { FixedAllocator, HeapAllocator, isFailure, Status, statusName, toBytes, unwrap, Writer } from "boundbuf";
import { describe, expect, test } from "vitest";
import { context, hexOf, parsed } from "../support/messages.js";
import { Random } from "../support/random.js";
import { randomWire } from "../support/random-message.js";
import { linked } from "../support/run-program.js";
import { int, len, varint } from "../support/wire.js";
import { builds, descOf, outputs } from "./support.js";

const ODD_VALUES = [
  undefined,
  null,
  -1,
  0.5,
  NaN,
  2 ** 40,
  "x",
  "\ud800",
  true,
  1n,
  {},
  [],
  [[]],
  [1n],
  0n,
  "0",
  Symbol(),
  Object.create(null),
  () => {},
];

/** These take a function, and call it as an array's methods do. */
const CALLING_BACK = ["map", "filter", "find", "some", "forEach"];

/** The public methods of an object. */
function methodsOf(object): string[] {
  const names: string[] = [];
  for (let at = object; at !== Object.prototype; at = Object.getPrototypeOf(at))
    names.push(...Object.getOwnPropertyNames(at));
  return names.filter((name) => !/^\$|^constructor$/.test(name) && typeof object[name] === "function");
}

describe.each(builds)("%s", (codec, { All, Tree, Legacy }) => {
  describe("guarantee 1, no exceptions", () => {
    test("no method of a message or a field throws, whatever its arguments", () => {
      const input = randomWire(descOf("All"), new Random(1), { density: 1, depth: 1 });
      const message = unwrap(All.parse(context({}, new FixedAllocator(1 << 20)), input));
      const targets = [message, ...descOf("All").fields.map(({ localName }) => message[localName])];
      const thrown = new Set<string>();
      for (const target of targets.filter((each) => typeof each === "object")) {
        for (const name of methodsOf(target)) {
          // An earlier method may have emptied the field, and an empty one turns most arguments away early.
          message.parseFrom(input);
          for (const first of ODD_VALUES) {
            for (const args of [
              [first, first],
              [0, first],
              [input, first, first],
            ]) {
              try {
                target[name](...(CALLING_BACK.includes(name) ? [() => first] : args));
              } catch {
                thrown.add(`${target.constructor.name}.${name}(${args.map((arg) => typeof arg)})`);
              }
            }
          }
        }
      }
      expect([...thrown]).toEqual([]);
      expect(isFailure(toBytes(message))).toBe(false);
    });

    test("a message that setters nested 20,000 deep is refused, compared and released", () => {
      const ctx = context();
      const [message, twin] = [Tree.create(ctx), Tree.create(ctx)];
      for (let at of [message, twin]) for (let i = 0; i < 20_000; i++) at = unwrap(at.ensureNext());
      const writer = new Writer(new Uint8Array(1 << 20));
      const statuses = [message.validate(), message.encodedSize(), message.serialize(writer), message.clone()];
      expect(statuses).toEqual(Array(4).fill(Status.DepthLimit));
      expect(message.equals(twin)).toBe(true);
      for (const each of [message, twin]) each.release();
      expect(ctx.allocator.used).toBe(0);
    });

    test("input nests to maxDepth and no deeper, however large that is set", () => {
      const nested = (depth: number) => Array.from({ length: depth }).reduce<number[]>((inner) => len(6, inner), []);
      expect(Tree.create(context()).parseFrom(nested(100))).toBe(Status.Ok);
      expect(Tree.create(context()).parseFrom(nested(101))).toBe(Status.DepthLimit);
      expect(Tree.create(context({ maxDepth: Infinity })).mergeFrom(nested(1000))).toBe(Status.Ok);
      expect(Tree.create(context({ maxDepth: Infinity })).mergeFrom(nested(1001))).toBe(Status.DepthLimit);
    });
  });

  describe("guarantee 2, a ceiling", () => {
    test.each([FixedAllocator, HeapAllocator])("a flood ends in OutOfMemory within the budget of a %o", (Allocator) => {
      for (const unit of [len(7), len(5), len(5, "abc"), int(4, 1), int(99, 1)]) {
        const ctx = context({ unknownFields: "keep" }, new Allocator(4096));
        expect(Tree.create(ctx).parseFrom(Array(5000).fill(unit).flat())).toBe(Status.OutOfMemory);
        expect(ctx.allocator.peak).toBeLessThanOrEqual(4096);
        expect(ctx.allocator.used).toBeGreaterThan(2048);
      }
    });

    test("a declared length takes nothing until the input is seen to hold it", () => {
      for (const tag of [0x12, 0x1a, 0x22, 0x2a, 0x32, 0x3a, 0x42]) {
        const ctx = context();
        expect(Tree.create(ctx).parseFrom([tag, ...varint(1 << 20), 1, 2, 3])).toBe(Status.Truncated);
        expect(ctx.allocator.peak).toBe(0);
      }
    });

    test("create takes nothing, and a FixedAllocator keeps its blocks in the caller's buffer", () => {
      expect(All.create(context({}, new FixedAllocator(0))).setInt32(1)).toBe(Status.Ok);
      const buffer = new ArrayBuffer(512);
      const message = unwrap(Tree.parse(context({}, new FixedAllocator(buffer)), len(3, [1, 2, 3])));
      expect(message.data.view().buffer).toBe(buffer);
    });
  });

  describe("guarantee 6, history never matters", () => {
    test("a reused message shows nothing of its past", () => {
      for (const type of [All, Legacy]) {
        const desc = descOf(type === All ? "All" : "Legacy");
        const ctx = context({ unknownFields: "keep" });
        const message = type.create(ctx);
        message.parseFrom(randomWire(desc, new Random(2), { density: 1, depth: 2, wild: true }));
        message.clear();
        expect(JSON.stringify(message)).toBe(JSON.stringify(type.create(ctx)));
      }
      const tree = unwrap(Tree.parse(context(), [...len(3, [7, 7]), ...len(6, int(1, 7)), ...len(7, int(1, 7))]));
      tree.clear();
      const [data, next, child] = [tree.mutableData(), tree.ensureNext(), tree.mutableChildren().add()];
      expect([data.resize(2), data.toJSON(), next.id, child.id]).toEqual([0, [0, 0], 0, 0]);
    });

    test("each field in turn can fill the whole budget", () => {
      const ctx = context({}, new FixedAllocator(4096));
      const message = Tree.create(ctx);
      const large = "x".repeat(3700);
      for (const input of [len(2, large), len(3, large), len(4, large.slice(0, 900)), len(2, large)]) {
        expect(statusName(message.parseFrom(input))).toBe("Ok");
      }
    });

    test("spare storage does not build up without a budget", () => {
      const ctx = context();
      const message = Tree.create(ctx);
      const large = Uint8Array.from(len(7, len(3, Array(50_000).fill(1))));
      for (let i = 0; i < 100; i++)
        unwrap(message.parseFrom(Buffer.concat([Buffer.alloc(2 * i, "3a00", "hex"), large])));
      expect(ctx.allocator.peak).toBeLessThan(1.5 * 2 ** 20);
    });
  });

  describe("guarantee 8, standard wire format", () => {
    test("writes fields in order of number, and map entries in order of insertion", () => {
      const message = parsed(Tree, "4a 02 08 02 4a 02 08 01 20 05 08 01");
      expect(hexOf(message)).toBe("08 01 22 01 05 4a 04 08 02 12 00 4a 04 08 01 12 00");
    });

    test("takes padded varints, a wrong wire type as an unknown field, and the low bits of a wide int32", () => {
      const ctx = context({ unknownFields: "keep" });
      expect(hexOf(parsed(Tree, "88 80 00 81 80 80 80 10 92 00 81 00 61 0d 01 02 03 04", ctx))).toBe(
        "08 01 12 01 61 0d 01 02 03 04",
      );
    });
  });

  test("guarantee 9, a bare engine is enough", async () => {
    const { dir } = outputs[builds.findIndex(([name]) => name === codec)]!;
    const program = `
      import { Context, FixedAllocator, toBytes, unwrap } from "boundbuf";
      import { All } from "./open_bb.js";
      const [message, copy] = [0, 1].map(() => All.create(new Context(new FixedAllocator(16384))));
      const text = "né€😀".repeat(40);
      unwrap(message.setText(text) | message.setUint64("18446744073709551615") | message.mutableCounts().set("k", 3));
      unwrap(copy.parseFrom(unwrap(toBytes(message))));
      result.push(copy.text.toString() === text, copy.uint64.toString(), copy.counts.get("k"), copy.equals(message));`;
    const missing = ["BigInt", "Map", "Set", "WeakMap", "Symbol", "Promise", "Proxy", "Reflect", "eval", "globalThis"];
    const script = `${missing.map((name) => `delete this.${name};`).join("")}${await linked(program, dir)}`;
    const result: unknown[] = [];
    runInNewContext(script, { result }, { contextCodeGeneration: { strings: false } });
    expect(result).toEqual([true, "18446744073709551615", 3, true]);
  });
});
