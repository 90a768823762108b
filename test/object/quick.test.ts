// Each quick way either gives up and changes nothing, or gives what the general way does.

import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { join } from "node:path";
import { describeError, FixedAllocator, HeapAllocator, isFailure, Status, toBytes, unwrap } from "boundbuf";
import { assign, decodeObject, encodeObject, toObject } from "boundbuf/object";
import { describe, expect, test } from "vitest";
import { writeQuickly } from "../../runtime/json/quick-writer.js";
import { quickAssign, quickDecode, quickEncode, quickToObject } from "../../runtime/object/quick/index.js";
import { builds, descOf } from "../runtime/support.js";
import { generate, store } from "../support/generate.js";
import { context } from "../support/messages.js";
import { forSeeds } from "../support/random.js";
import { concat, damage, randomOccurrences, randomWire } from "../support/random-message.js";
import { typeErrors } from "../support/typecheck.js";

const NAMES = ["All", "All", "Tree", "Leaf", "Legacy", "Need", "Bounded", "Narrow"];
const NUMBERS = [-1, 1.5, -0, 0, 2 ** 31, 2 ** 32, 2 ** 53, 1e-60, -1e-60, 1e-45, 3.5e38, 1e300, Number.NaN, 300, 7n];
const TEXTS = ["", "7", "-7", "\ud800", "é".repeat(30), "a".repeat(600)];
const STRAYS = [...NUMBERS, ...TEXTS, true, null, undefined, [], [1], {}, new Uint8Array(3), new Date(0), Symbol()];

/** Only a literal takes a quick way. */
const notLiteral = (init) => Object.assign(Object.create(null), init);

describe.each(builds)("%s", (_, build) => {
  function scene(random) {
    const name = random.pick(NAMES);
    const [desc, type] = [descOf(name), build[name]];
    const limits = [{ maxDepth: random.below(3) }, { maxElements: 3 }, { maxStringBytes: 8 }, { maxMessageBytes: 40 }];
    const options = random.chance(0.3)
      ? random.pick([...limits, { borrowInput: true }, { unknownFields: "keep" }])
      : {};
    const budget = random.chance(0.4) ? random.below(random.pick([2000, 30_000])) : 1 << 17;
    const Allocator = random.pick([FixedAllocator, HeapAllocator]);
    const int64 = random.pick(["string", "string", "bigint", "number"]);
    const forms = { int64, bytes: random.pick(["Uint8Array", "array"]) };
    /** `paths` takes the general way. */
    const everyField = { ...forms, paths: desc.fields.map(({ localName }) => localName) };
    const input = () => randomWire(desc, random, { type, depth: 2 });
    const newContext = () => context(options, new Allocator(budget));
    /** What `toObject` gives for a random message, sometimes with one value spoilt, or one key too many. */
    function init() {
      const message = type.create(context());
      message.mergeFrom(input());
      const plain = unwrap(toObject(message, { int64: random.pick(["string", "bigint"]) }));
      for (let at = random.chance(0.5) && plain; at; ) {
        const keys = [...Object.keys(at), random.pick(desc.fields).localName];
        const key = random.chance(0.05) ? "extra" : random.pick(keys);
        const inner = at[key];
        const descends = typeof inner === "object" && !ArrayBuffer.isView(inner) && random.chance(0.7);
        if (!descends) at[key] = random.pick(typeof inner === "number" && random.chance(0.7) ? NUMBERS : STRAYS);
        at = descends && inner;
      }
      return plain;
    }
    return { desc, type, forms, everyField, input, init, newContext };
  }

  /** Runs a property that says whether the quick way was taken, and checks that both outcomes are common. */
  function bothWays(least, property) {
    const counts = [0, 0];
    forSeeds(150, (random) => void counts[Number(property(scene(random), random))]++);
    ok(counts[1] > least && counts[0] > 2, `gave up ${counts[0]} times, and went through ${counts[1]} times`);
  }

  /** The order of the keys counts too. */
  function sameObject(actual, expected) {
    deepStrictEqual(actual, expected);
    const keysOf = (plain) => JSON.stringify(plain, (_, value) => (typeof value === "bigint" ? 0 : value));
    equal(keysOf(actual), keysOf(expected));
  }

  test("toObject", () =>
    bothWays(100, ({ type, forms, everyField, input }) => {
      const message = type.create(context());
      message.mergeFrom(input());
      const quick = quickToObject(message, forms);
      if (quick) sameObject(quick, toObject(message, everyField));
      return quick !== undefined;
    }));

  test("decodeObject", () =>
    bothWays(20, ({ desc, type, forms, everyField, input, newContext }, random) => {
      const wild = () => concat(randomOccurrences(desc, random, { type, wild: true, depth: 2 }));
      const bytes = random.pick([input, input, wild, () => damage(input(), random)])();
      const [ctx, general] = [newContext(), newContext()];
      sameObject(decodeObject(ctx, type, bytes, forms), decodeObject(general, type, bytes, everyField));
      equal(describeError(ctx), describeError(general));
      equal(ctx.allocator.used, 0);
      return quickDecode(ctx, type, bytes, forms) !== undefined;
    }));

  test("encodeObject", () =>
    bothWays(25, ({ type, init, newContext }) => {
      const [plain, ctx, general] = [init(), newContext(), newContext()];
      deepStrictEqual(encodeObject(ctx, type, plain), encodeObject(general, type, notLiteral(plain)));
      equal(describeError(ctx), describeError(general));
      equal(ctx.allocator.used, 0);
      return quickEncode(ctx, type, plain) !== undefined;
    }));

  test("assign, into a message with a past", () =>
    bothWays(25, ({ type, init, input, newContext }) => {
      const [plain, past] = [init(), input()];
      const [quick, general] = [type.create(newContext()), type.create(newContext())];
      for (const message of [quick, general]) message.mergeFrom(past);
      const isDone = quickAssign(quick, plain);
      if (!isDone) ok(quick.equals(general));
      equal(isDone ? Status.Ok : assign(quick, plain), assign(general, notLiteral(plain)));
      equal(describeError(quick.$ctx), describeError(general.$ctx));
      ok(quick.equals(general) && general.equals(quick));
      deepStrictEqual(toBytes(quick), toBytes(general));
      quick.release();
      equal(quick.$ctx.allocator.used, 0);
      return isDone;
    }));

  test.each([
    ["inherited", () => Object.create({ id: 1 })],
    ["not enumerable", () => Object.defineProperty({}, "id", { value: 1 })],
  ])("a field that is %s is read, and does not hide a key that is no field", (_, make) => {
    const ctx = context();
    expect(encodeObject(ctx, build.Tree, make())).toEqual(encodeObject(ctx, build.Tree, { id: 1 }));
    expect(encodeObject(ctx, build.Tree, Object.assign(make(), { typo: 2 }))).toBe(Status.InvalidArgument);
  });

  test("a property of Object.prototype is no field", () => {
    const ctx = context();
    Object.prototype.id = 1;
    try {
      equal(encodeObject(ctx, build.Tree, { text: undefined }).length, 0);
    } finally {
      delete Object.prototype.id;
    }
  });

  test("assign sees the old contents in a getter, and survives one that gives the storage back", () => {
    const tree = build.Tree.create(context());
    const next = {
      get id() {
        tree.$ctx.trim();
        return tree.id + tree.text.byteLength + 5;
      },
    };
    const init = { id: 1, text: "a long text" };
    expect(assign(tree, { ...init, next })).toBe(Status.Ok);
    expect(toObject(tree)).toMatchObject({ ...init, next: { id: 5 } });
  });

  const [short, long] = ["a", "b".repeat(90)];

  test.each([
    ["removes an element", (all) => all.mutableTexts().removeAt(0)],
    ["deletes a key", (all) => all.mutableCounts().delete(long)],
    ["parses a key twice", (all) => all.parseFrom([...twice, ...twice])],
    ["moves the storage away", (all) => build.All.create(all.$ctx).moveFrom(all)],
    ["releases the message", (all) => all.release()],
    ["assigns to the message", (all) => all.mutableTexts().removeAt(0) || assign(all, { int32: 1 })],
  ])("assign writes nothing out of place after a getter that %s", (_, disturb) => {
    const all = build.All.create(context());
    const init = { texts: [long, short], counts: { [long]: 1, [short]: 2 } };
    unwrap(assign(all, init));
    const bystander = build.Leaf.create(all.$ctx);
    unwrap(bystander.setText("bystander"));
    const last = {
      get a() {
        disturb(all);
        return 3;
      },
    };
    expect(quickAssign(all, { ...init, pickLeaf: last })).toBe(false);
    expect(assign(all, { ...init, pickLeaf: last })).toBe(Status.Ok);
    expect([toObject(all), `${bystander.text}`]).toMatchObject([{ ...init, pickLeaf: { a: 3 } }, "bystander"]);
  });

  const twice = unwrap(encodeObject(context(), build.All, { counts: { k: 1 } }));

  test("assign stores the values that it checked, though a later getter changes their arrays", () => {
    const all = build.All.create(context());
    const buffer = new ArrayBuffer(2, { maxByteLength: 200 });
    const data = new Uint8Array(buffer);
    const int32s = [1, 2];
    const last = {
      get a() {
        buffer.resize(200);
        data.fill(9);
        int32s.push(3);
        int32s[0] = 7n;
        return 3;
      },
    };
    expect(quickAssign(all, { data, int32s, pickLeaf: last })).toBe(true);
    expect(toObject(all)).toMatchObject({ data: new Uint8Array(2), int32s: [1, 2] });
  });

  test.each([
    ["a key that is no field", () => ({ text: "abc", next: {}, typo: 1 })],
    ["a long list of what is no message", () => ({ children: new Array(100_000).fill(0) })],
    ["a long list with holes", () => ({ texts: new Array(100_000), numbers: [1] })],
    ["a long list of numbers with a fault", () => ({ numbers: [...new Array(100_000).fill(1), 0.5] })],
    ["a large map of what is no message", () => ({ named: { ...new Array(10_000).fill(0) } })],
  ])("assign takes little storage for an object with %s, and keeps none", (_, make) => {
    const ctx = context({}, new HeapAllocator());
    expect(isFailure(assign(build.Tree.create(ctx), make()))).toBe(true);
    expect(ctx.allocator.used).toBe(0);
    expect(ctx.allocator.peak).toBeLessThan(10_000);
  });

  test("assign takes its quick way in a budget that the message has used up", () => {
    const init = { text: "é".repeat(20), numbers: [1, 2, 3], children: [{ texts: ["a"] }], named: { b: { id: 1 } } };
    const roomy = build.Tree.create(context());
    unwrap(assign(roomy, init));
    const tree = build.Tree.create(context({}, new FixedAllocator(roomy.$ctx.allocator.peak)));
    expect([quickAssign(tree, init), quickAssign(tree, init), tree.equals(roomy)]).toEqual([true, true, true]);
  });

  test("encodeObject grows its buffer, and may be called from a getter", () => {
    const ctx = context();
    const text = "é".repeat(40_000);
    const next = {
      get data() {
        return unwrap(encodeObject(ctx, build.Leaf, { a: 7 }));
      },
    };
    const bytes = quickEncode(ctx, build.Tree, { text, next, texts: ["last"] });
    expect(isFailure(bytes)).toBe(false);
    const expected = { text, texts: ["last"], next: { data: new Uint8Array([8, 7]) } };
    expect(decodeObject(ctx, build.Tree, bytes)).toMatchObject(expected);
  });
});

test.each([
  ["optimize=speed", "optimize=size"],
  ["optimize=size", "optimize=speed"],
])("assign and JSON take their quick ways from a parent of %s to a child of %s", async (outer, inner) => {
  const schemas = {
    "parent.proto": `syntax = "proto3"; import "child.proto";
      message Parent { Child to = 1; repeated Child list = 2; map<int32, Child> map = 3; None none = 4; } message None {}`,
    "child.proto": 'syntax = "proto3"; message Child { string to = 1; }',
  };
  const fileOf = async (name, codec) => [name, (await generate(schemas, `${codec},reflection=true`)).files.get(name)];
  const dir = store("mixed", new Map([await fileOf("parent_bb.ts", outer), await fileOf("child_bb.ts", inner)]));
  const { Parent } = await import(/* @vite-ignore */ join(dir, "parent_bb.ts"));
  const message = Parent.create(context());
  const init = { to: { to: "a" }, list: [{ to: "b" }], map: { 7: { to: "c" } }, none: {} };
  expect(quickAssign(message, init)).toBe(true);
  expect(writeQuickly(message, {})).toBe(JSON.stringify(init));
  expect(typeErrors([join(dir, "parent_bb.ts")])).toEqual([]);
});
