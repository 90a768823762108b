import { Context, describeError, FixedAllocator, HeapAllocator, Status, toBytes, unwrap } from "boundbuf";
import { assign, toObject } from "boundbuf/object";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { codecs, generateAndLoad } from "../support/generate.js";

const empty = {
  count: 0,
  id: "0",
  name: "",
  blob: new Uint8Array(),
  mode: 0,
  reals: [],
  tags: [],
  trees: [],
  totals: {},
  leaves: {},
  modes: {},
  blobs: {},
  history: [],
};

const full = {
  count: -3,
  flag: false,
  id: "18446744073709551615",
  name: "héllo 🌍",
  blob: new Uint8Array([0, 255]),
  mode: 1,
  leaf: { text: "a", stamp: "-9223372036854775808" },
  reals: [0.5, Number.NaN, -0],
  tags: ["x", ""],
  trees: [{ ...empty, count: 1, ratio: 0 }, empty],
  totals: { a: "-1", "": "2" },
  leaves: { "-7": { text: "b", stamp: "1" } },
  modes: { true: 1, false: 0 },
  blobs: { "18446744073709551615": new Uint8Array([1]) },
  history: [1, 7],
  clear$: 0,
  next: { ...empty, name: "inner" },
};

const text = fc.string({ maxLength: 8 });
const part = fc.record({ label: text, counts: fc.array(fc.nat(), { maxLength: 3 }) });
const bounded = fc
  .tuple(
    fc.record({
      name: text,
      parts: fc.array(part, { maxLength: 2 }),
      named: fc.dictionary(text, part, { maxKeys: 2, noNullPrototype: true }),
      chunks: fc.array(fc.uint8Array({ maxLength: 8 }), { maxLength: 2 }),
    }),
    fc.oneof(
      fc.record({ left: part }),
      fc.record({ right: part, digest: fc.uint8Array({ minLength: 4, maxLength: 4 }) }),
    ),
  )
  .map(([common, side]) => ({ ...common, ...side }));

describe.each(codecs)("%s", async (codec) => {
  const { Tree, Bounded } = await generateAndLoad(["test/object/shapes.proto"], codec);

  function filled(init = full, ctx = new Context(new HeapAllocator())) {
    const tree = Tree.create(ctx);
    unwrap(assign(tree, init), ctx);
    return { ctx, tree };
  }

  describe("toObject", () => {
    it("leaves out absent fields and keeps those without presence", () => {
      expect(toObject(filled({}).tree)).toStrictEqual(empty);
    });

    it("gives what was assigned, also after a trip over the wire", () => {
      const { ctx, tree } = filled();
      expect(toObject(tree)).toStrictEqual(full);
      expect(toObject(Tree.parse(ctx, toBytes(tree)))).toStrictEqual(full);
    });

    it("copies bytes", () => {
      const { tree } = filled();
      const { blob } = toObject(tree);
      tree.setBlob([9, 9]);
      expect(blob).toEqual(full.blob);
    });

    it("gives 64-bit values and bytes in the form asked for, and assign takes each", () => {
      const { tree } = filled({ id: 2 ** 53 - 1, blob: [1], totals: { a: -1n } });
      expect(toObject(tree, { int64: "bigint" })).toMatchObject({ id: 2n ** 53n - 1n, totals: { a: -1n } });
      const plain = toObject(tree, { int64: "number", bytes: "array" });
      expect(plain).toStrictEqual({ ...empty, id: 2 ** 53 - 1, blob: [1], totals: { a: -1 } });
      expect(filled(plain).tree.equals(tree)).toBe(true);
    });

    it("refuses a number that is not safe, and names its field", () => {
      const { ctx, tree } = filled({ leaves: { 1: { stamp: 2n ** 53n } } });
      expect(toObject(tree, { int64: "number" })).toBe(Status.OutOfRange);
      expect(describeError(ctx)).toBe("OutOfRange: leaves.stamp: not a safe integer");
    });

    it("gives only the fields on the paths, through lists and maps too", () => {
      expect(
        toObject(filled().tree, { paths: ["leaf", "trees.count", "leaves.text", "ratio", "modes"] }),
      ).toStrictEqual({
        leaf: full.leaf,
        trees: [{ count: 1 }, { count: 0 }],
        leaves: { "-7": { text: "b" } },
        modes: full.modes,
      });
      expect(toObject(filled().tree, { paths: [] })).toStrictEqual({});
    });

    it.each([
      [{ paths: ["leaf.txt"] }, "leaf.txt: no such field"],
      [{ paths: ["count.x"] }, "count.x: no such field"],
      [{ paths: [1] }, "1: no such field"],
      [{ paths: "count" }, "paths: expected an array"],
      [{ int64: "long" }, "int64, bytes or enums: no such form"],
    ])("refuses the options %j", (options, detail) => {
      const { ctx, tree } = filled({});
      expect(toObject(tree, options)).toBe(Status.InvalidArgument);
      expect(ctx.error.detail).toBe(detail);
    });

    it("names the parameter that enum names need", () => {
      const { ctx, tree } = filled({});
      expect(toObject(tree, { enums: "name", paths: [] })).toBe(Status.NeedsReflection);
      expect(describeError(ctx)).toBe("NeedsReflection: enum names need reflection=true");
    });

    it("needs no stack for depth", () => {
      const { tree } = filled({});
      for (let i = 0, at = tree; i < 20_000; i++) at = at.ensureNext();
      let depth = 0;
      for (let at = toObject(tree); at.next; at = at.next) depth++;
      expect(depth).toBe(20_000);
    });
  });

  describe("with reflection=true", async () => {
    const named = await generateAndLoad(["test/object/shapes.proto"], `${codec},reflection=true`);

    it("gives and takes enum names, and numbers where an open enum has no name", () => {
      const tree = named.Tree.create(new Context(new HeapAllocator()));
      const init = (none, fast) => {
        const inner = { ...empty, mode: fast, history: [none, 7], modes: { true: fast, false: -1 } };
        return { ...inner, trees: [inner], next: inner };
      };
      expect(assign(tree, init("MODE_UNSPECIFIED", "MODE_FAST"))).toBe(Status.Ok);
      expect(toObject(tree)).toStrictEqual(init(0, 1));
      expect(toObject(tree, { enums: "name" })).toStrictEqual(init("MODE_UNSPECIFIED", "MODE_FAST"));
    });

    it("refuses a name that the enum lacks", () => {
      const ctx = new Context(new HeapAllocator());
      assign(named.Tree.create(ctx), { next: { modes: { true: "FAST" } } });
      expect(describeError(ctx)).toBe("OutOfRange: next.modes[true]: Mode has no value FAST");
    });
  });

  describe("assign", () => {
    it("replaces what the message held, and takes undefined for absent", () => {
      const { tree } = filled();
      expect(assign(tree, { count: 2, leaf: undefined, trees: [{}] })).toBe(Status.Ok);
      expect(toObject(tree)).toStrictEqual({ ...empty, count: 2, trees: [empty] });
    });

    it("treats map keys such as __proto__ as data", () => {
      const totals = JSON.parse('{"__proto__":"1","constructor":"2","toString":"3"}');
      const { tree } = filled({ totals });
      expect(tree.totals.get("__proto__").toString()).toBe("1");
      const plain = toObject(tree).totals;
      expect(Object.entries(plain)).toEqual(Object.entries(totals));
      expect(Object.getPrototypeOf(plain)).toBe(Object.prototype);
    });

    const cyclic = { trees: [{}] };
    cyclic.trees.push({ next: cyclic });

    it.each([
      [null, "InvalidArgument: expected a plain object"],
      [{ cuont: 1 }, "InvalidArgument: cuont: no such field"],
      [JSON.parse('{"__proto__":{}}'), "InvalidArgument: __proto__: no such field"],
      [{ trees: [{}, { leaf: { txt: "" } }] }, "InvalidArgument: trees[1].leaf.txt: no such field"],
      [{ count: "1", name: 1 }, "InvalidArgument: count: expected a number"],
      [{ count: 1.5 }, "OutOfRange: count: 1.5 does not fit"],
      [{ flag: 1 }, "InvalidArgument: flag: expected a boolean"],
      [{ id: -1 }, "OutOfRange: id: does not fit"],
      [{ id: "1e3" }, "InvalidArgument: id: expected a safe integer, a bigint or a decimal string"],
      [{ name: null }, "InvalidArgument: name: expected a string"],
      [{ tags: ["a", "\ud800"] }, "InvalidUtf8: tags[1]: not valid Unicode"],
      [{ tags: "ab" }, "InvalidArgument: tags: expected an array"],
      [{ blob: "AA==" }, "InvalidArgument: blob: expected a Uint8Array or an array of bytes"],
      [{ blob: [256] }, "OutOfRange: blob: expected bytes from 0 to 255"],
      [{ reals: [1, undefined] }, "InvalidArgument: reals[1]: expected a number"],
      [{ reals: { length: 2 ** 31 } }, "CountLimit: reals: 2147483648 elements, over the limit of 4194304"],
      [{ leaf: [] }, "InvalidArgument: leaf: expected a plain object"],
      [{ totals: new Set(["a"]) }, "InvalidArgument: totals: expected a plain object or a Map"],
      [{ totals: { a: true } }, 'InvalidArgument: totals["a"]: expected a safe integer, a bigint or a decimal string'],
      [{ leaves: { "01": {} } }, 'InvalidArgument: leaves["01"]: not a key of this map'],
      [{ leaves: { 2147483648: {} } }, "OutOfRange: leaves[2147483648]: does not fit"],
      [{ modes: { 1: 0 } }, 'InvalidArgument: modes["1"]: not a key of this map'],
      [{ history: [1, "MODE_FAST"] }, "NeedsReflection: history[1]: enum names need reflection=true"],
      [{ ratio: 1, next: {} }, "InvalidArgument: next: ratio is in the same oneof"],
      [cyclic, "DepthLimit: trees[1].next: the object contains itself"],
    ])("changes nothing and names the fault: %$", (init, error) => {
      const { ctx, tree } = filled();
      expect(assign(tree, init)).toBe(Status[error.split(":")[0]]);
      expect(describeError(ctx)).toBe(error);
      expect(toObject(tree)).toStrictEqual(full);
    });

    it("reads each property once, and does not let a getter throw", () => {
      let reads = 0;
      const { tree } = filled(Object.defineProperty({}, "name", { enumerable: true, get: () => "x".repeat(++reads) }));
      const throwing = Object.defineProperty({}, "name", { enumerable: true, get: () => expect.unreachable() });
      expect(assign(tree, throwing)).toBe(Status.InvalidArgument);
      expect([reads, tree.name.toString()]).toEqual([1, "x"]);
    });

    it("takes the message's own values and views", () => {
      const { tree } = filled({ name: "a", tags: ["b", "c"], blob: [1, 2], id: 5, reals: [1] });
      const init = {
        name: tree.tags.at(1),
        tags: [tree.name, tree.tags.at(0)],
        blob: new Uint8Array(999),
        next: { blob: tree.blob.view(), id: tree.id, reals: tree.reals },
      };
      expect(assign(tree, init)).toBe(Status.Ok);
      expect(toObject(tree, { bytes: "array" })).toMatchObject({
        name: "c",
        tags: ["a", "b"],
        next: { blob: [1, 2], id: "5", reals: [1] },
      });
    });

    it("admits exactly the depth that serialize does", () => {
      const nest = (depth, inner) => Array.from({ length: depth }).reduce((next) => ({ next }), inner);
      for (const [levels, inner] of [
        [0, {}],
        [1, { trees: [{}] }],
        [1, { totals: { a: 1 } }],
        [2, { leaves: { 1: {} } }],
      ]) {
        const { tree } = filled(nest(5 - levels, inner), new Context(new HeapAllocator(), { maxDepth: 5 }));
        expect(tree.validate()).toBe(Status.Ok);
        expect(assign(tree, nest(6 - levels, inner))).toBe(Status.DepthLimit);
      }
      expect(assign(filled().tree, nest(100_000, {}))).toBe(Status.DepthLimit);
    });

    it("stops at the budget on an object that repeats its parts", () => {
      const bomb = Array.from({ length: 60 }).reduce((tree) => ({ trees: [tree, tree] }), {});
      expect(assign(Tree.create(new Context(new FixedAllocator(65536))), bomb)).toBe(Status.OutOfMemory);
    });

    it("changes nothing and leaks nothing, wherever memory runs out", () => {
      const outcomes = new Set();
      for (let budget = 512; budget < 12_000; budget += 24) {
        const { ctx, tree } = filled({ name: "old" }, new Context(new FixedAllocator(budget)));
        const status = assign(tree, full);
        outcomes.add(status);
        expect(toObject(tree)).toStrictEqual(status === Status.Ok ? full : { ...empty, name: "old" });
        tree.release();
        ctx.trim();
        expect(ctx.allocator.used).toBe(0);
      }
      expect(outcomes).toEqual(new Set([Status.OutOfMemory, Status.Ok]));
    });

    it.each([
      [{ name: "123456789" }, "SizeLimit: name: too long"],
      [{ chunks: [new Uint8Array(1e6)] }, "SizeLimit: chunks[0]: too long"],
      [{ digest: [] }, "WrongFixedSize: digest: expected 4 bytes"],
      [{ left: { counts: [1, 2, 3, 4] } }, "CountLimit: left.counts: 4 elements, over the limit of 3"],
      [{ named: { abcdefghi: {} } }, 'SizeLimit: named["abcdefghi"]: too long'],
    ])("enforces bounds: %$", (init, error) => {
      const ctx = new Context(new FixedAllocator(Bounded.MAX_FOOTPRINT));
      assign(Bounded.create(ctx), init);
      expect(describeError(ctx)).toBe(error);
    });

    it("works within MAX_FOOTPRINT after any history, reserved or not", () => {
      const holds = (inits, reserved) => {
        const message = Bounded.create(new Context(new FixedAllocator(Bounded.MAX_FOOTPRINT)));
        if (reserved) unwrap(message.reserve());
        for (const init of inits) {
          expect(assign(message, init)).toBe(Status.Ok);
          expect(toObject(message)).toEqual(init);
          for (const key of Object.keys(init.named)) expect(message.named.has(key)).toBe(true);
          message.name.view();
        }
      };
      fc.assert(fc.property(fc.array(bounded, { minLength: 2 }), fc.boolean(), holds), { seed: 1 });
    });
  });
});
