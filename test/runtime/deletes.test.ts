// A map that loses keys, in all three codecs. JavaScript's own Map is the model.
import { Context, FixedAllocator, toBytes, unwrap } from "boundbuf";
import { toObject } from "boundbuf/object";
import { describe, expect, test } from "vitest";
import { allCodecs, generate } from "../support/generate.js";
import { forSeeds } from "../support/random.js";
import { runProgram } from "../support/run-program.js";

const schema = `syntax = "proto3"; import "boundbuf/options.proto";
  message Item { int32 id = 1; }
  message Shelf {
    map<string, Item> items = 1 [(boundbuf.field) = {max_count: 48, max_key_bytes: 4}];
  }
  message Store {
    map<int32, int32> by_number = 1 [(boundbuf.field).max_count = 4000];
    map<string, Item> by_name = 2 [(boundbuf.field) = {max_count: 4000, max_key_bytes: 8}];
  }`;

describe.each(allCodecs)("with %s", async (codec) => {
  const output = await generate(schema, codec);
  const { Shelf } = await output.load();
  const create = () => Shelf.create(new Context(new FixedAllocator(Shelf.MAX_FOOTPRINT)));
  const entriesOf = (shelf) => [...shelf.items].map(([key, item]) => [String(key), item.id]);

  test("whatever comes between the deletes, a map keeps the order of insertion and each child its entry", () => {
    forSeeds(60, (random) => {
      let shelf = create();
      const model = new Map<string, number>();
      const children = new Map<string, { id: number }>();
      const anyKey = () => `k${random.below(48)}`;
      const put = (key: string) => {
        const item = unwrap(shelf.mutableItems().ensure(key));
        model.set(key, random.below(1000));
        item.setId(model.get(key));
        children.set(key, item);
      };
      const remove = (key: string) => {
        unwrap(shelf.mutableItems().delete(key));
        model.delete(key);
        children.delete(key);
      };
      let rank = 0;
      const readAt = (index: number) => {
        rank = index;
        const [key, id] = [...model][index] ?? [];
        expect([shelf.items.keyAt(index)?.toString(), shelf.items.valueAt(index)?.id]).toEqual([key, id]);
        return key ?? "none";
      };
      const replaceBy = (fill) => {
        const other = create();
        unwrap(fill(other));
        shelf = other;
        children.clear();
      };
      const usual = [
        () => remove(anyKey()),
        () => remove(readAt(random.pick([0, model.size - 1, rank]))),
        () => readAt(rank + random.below(5) - 2),
        () => readAt(random.pick([0, model.size - 1, model.size])),
        () => model.size > 0 && put(random.pick([...model.keys()])),
      ];
      const rare = [
        () => Array.from({ length: random.below(40) }, () => put(anyKey())),
        () => readAt(random.below(48)),
        () => expect(entriesOf(shelf)).toEqual([...model]),
        () => expect(Object.keys(unwrap(toObject(shelf)).items)).toEqual([...model.keys()]),
        () => replaceBy((other) => other.copyFrom(shelf)),
        () => replaceBy((other) => other.parseFrom(unwrap(toBytes(shelf)))),
        () => shelf.$ctx.trim(),
        () => {
          const [other, key] = [create(), anyKey()];
          unwrap(other.mutableItems().ensure(key)).setId(7);
          unwrap(shelf[random.pick(["mergeFrom", "mergeAtomically"])](unwrap(toBytes(other))));
          model.set(key, 7);
        },
        () => {
          for (const each of [shelf, model, children]) each.clear();
        },
      ];
      for (let i = 0; i < 60; i++) put(anyKey());
      for (let step = 0; step < 120; step++) {
        random.pick(random.chance(0.8) ? usual : rare)();
        const key = anyKey();
        expect([shelf.items.size, shelf.items.get(key)?.id]).toEqual([model.size, model.get(key)]);
        if (children.has(key)) expect(children.get(key)!.id).toBe(model.get(key));
      }
      expect(entriesOf(shelf)).toEqual([...model]);
    });
  });

  test("emptying a map key by key costs the same for each key, whatever its size", async () => {
    const results = await runProgram({ program: "runtime/deletes-program.ts", output, engine: "node" });
    expect(results).toHaveLength(14);
    // The larger map has 16 times the keys. A rare branch can make V8 count the code around it in more blocks.
    expect(results.filter(({ left, work, growth }) => !(left === 0 && work > 0 && growth < 2))).toEqual([]);
  });
});
