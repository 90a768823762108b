import { join } from "node:path";
import { describeError, isFailure, Status, unwrap } from "boundbuf";
import { encodeObject } from "boundbuf/object";
import { describe, expect, it, vi } from "vitest";
import { inFolder } from "../../scripts/engines.js";
import { allCodecs, generate } from "../support/generate.js";
import { newContext } from "../support/messages.js";
import { succeed } from "../support/programs.js";
import { linked } from "../support/run-program.js";

const schema = `syntax = "proto3";
  import "boundbuf/options.proto";
  message Part { repeated string tags = 1; map<string, int64> totals = 2; }
  message Item {
    bytes raw = 1 [(boundbuf.field).max_bytes = 64];
    string name = 2;
    Part part = 3;
    repeated int64 ids = 4;
    repeated float reals = 5;
  }`;

describe.each(allCodecs)("%s", async (codec) => {
  const output = await generate(schema, `${codec},default_max_bytes=8,default_max_count=2`);
  const { Item } = await output.load();
  const init = { raw: [1, 2, 3, 4], name: "north", part: { tags: ["t"], totals: { a: 1 } }, ids: [1], reals: [1] };
  const bytes = unwrap(encodeObject(newContext(), Item, init));

  it("gives back the storage of roots that the program has dropped, and of no others", async () => {
    const program = JSON.stringify(join(import.meta.dirname, "forgotten-program.ts"));
    const main = `import { run } from ${program}; import * as schema from "./test_bb.js"; run(schema, [${bytes}]);`;
    const printed = await inFolder({ "main.js": await linked(main, output.dir) }, (folder) =>
      // A compiler that works in the background holds on to the objects that it has seen.
      succeed(folder, process.execPath, "--expose-gc", "--no-concurrent-recompilation", "main.js"),
    );
    const twice = (outcome) => [outcome, outcome];
    expect(JSON.parse(printed)).toEqual({
      single: twice([true, 0]),
      changedAfterSweep: twice(0),
      keptAmongForgotten: twice([true, 0]),
      heldByChildOrView: twice(["t", "north"]),
      ownViewAfterSweep: twice([Status.Ok, true]),
      contextsOfOneTurn: [true],
      collectedWhileFull: [true],
      flood: [[true, 0]],
    });
  });

  it("releases at the end of a using block", () => {
    const ctx = newContext();
    {
      using item = Item.parse(ctx, bytes);
      expect([`${item.name}`, ctx.allocator.used > 0]).toEqual(["north", true]);
    }
    expect(ctx.allocator.used).toBe(0);
  });

  /** A context that has just room for this many roots, and has failed to parse one more. */
  function full(count: number) {
    const each = Item.parse(newContext(), bytes).$ctx.allocator.used;
    const ctx = newContext({}, count * each);
    const roots = [];
    for (let root = Item.parse(ctx, bytes); !isFailure(root); root = Item.parse(ctx, bytes)) roots.push(root);
    return { ctx, roots };
  }

  it("says how many roots are live when memory runs out", () => {
    const { ctx, roots } = full(3);
    expect([roots.length, describeError(ctx)]).toEqual([3, expect.stringMatching(/^OutOfMemory.*; 3 roots are live/)]);
  });

  it("asks no more roots for their spare storage as they grow", () => {
    const [few, many] = [300, 3000].map((count) => {
      const { ctx } = full(count);
      const asked = vi.spyOn(Object.getPrototypeOf(ctx.$roots[0]), "$giveBack");
      expect(Item.parse(ctx, bytes)).toBe(Status.OutOfMemory);
      const calls = asked.mock.calls.length;
      asked.mockRestore();
      return calls;
    });
    expect(few).toBeGreaterThan(0);
    expect(many).toBeLessThanOrEqual(few);
  });

  const ways = [
    ["clear", (root) => root.clear()],
    ["parseFrom", (root) => root.parseFrom([])],
    ["copyFrom", (root) => root.copyFrom(Item.create(root.$ctx))],
    ["clearing each field", (root) => ["Raw", "Name", "Part", "Ids", "Reals"].map((stem) => root[`clear${stem}`]())],
  ];

  // A struct's block is spare only after `clear()`.
  it.each(codec === "optimize=memory" ? ways.slice(0, 1) : ways)(
    "finds the one root among many that was emptied by %s",
    (_, empty) => {
      const { ctx, roots } = full(1000);
      for (const index of [1, 500, 998]) {
        empty(roots[index]);
        expect(isFailure(Item.parse(ctx, bytes))).toBe(false);
      }
    },
  );
});
