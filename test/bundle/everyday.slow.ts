// What a script needs for reports, `using` and `merge` is there if the program uses them, and otherwise is not.
import { describe, expect, test } from "vitest";
import { allCodecs, generate } from "../support/generate.js";
import { bundleFiles, load } from "./project.js";

const schema = `syntax = "proto3";
  message Item { string name = 1; uint32 hops = 2; repeated int32 counts = 3; map<int32, bool> flags = 4; }`;

describe.each(allCodecs)("%s", async (codec) => {
  const { files } = await generate(schema, `${codec},default_max_bytes=4,default_max_count=2`);

  function script(body: string) {
    const main = `import { Context, describeError, FixedAllocator, merge, toBytes, unwrap } from "boundbuf";
      import { Item } from "./test_bb.js";
      const ctx = new Context(new FixedAllocator(4096));
      const m = Item.create(ctx);
      export function run() { ${body} }`;
    return bundleFiles({ ...Object.fromEntries(files), "main.ts": main });
  }

  test.each([
    ["describeError", 'm.setName("north"); return describeError(ctx);', "SizeLimit: name"],
    ["ctx.error", "m.setHops(-1); const { error } = ctx; return [error.status, error.detail].join();", "-10,hops"],
    [
      "the error as JSON",
      "m.setHops(-1); return JSON.stringify(ctx.error);",
      '{"status":-10,"offset":-1,"path":[2],"detail":"hops"}',
    ],
    ["using", '{ using item = Item.create(ctx); item.setName("a"); } return ctx.allocator.used;', 0],
    [
      "merge",
      `merge(m, unwrap(Item.parse(ctx, [26, 1, 7, 34, 4, 8, 1, 16, 1])));
        return [].join.call(unwrap(toBytes(m)));`,
      "26,1,7,34,4,8,1,16,1",
    ],
    [
      "create alone",
      "try { Item.create(); } catch (error) { return error.message; }",
      expect.stringContaining("create needs a Context"),
    ],
    [
      "a context of a number",
      "try { new Context(9); } catch (error) { return error.message; }",
      expect.stringContaining("needs an allocator"),
    ],
  ])("a script has what it needs for %s", async (_, body, expected) => {
    expect(load(await script(body)).run()).toEqual(expected);
  });

  test("a script that uses none of them has none", async () => {
    const { code } = await script('return m.parseFrom([]) || m.setName("north") || m.setHops(1);');
    expect(load({ code }).run()).toBe(-7);
    expect(code).not.toMatch(/needs an? |read-only|dispose|WeakRef|setImmediate|are live/);
  });
});
