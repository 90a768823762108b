import { expect, test } from "vitest";
import { observe, observeOnNode } from "../engines/observe.js";
import { generate } from "../support/generate.js";
import { bundleFiles, load } from "./project.js";

const schema = 'syntax = "proto3"; message Note { string text = 1; Note reply = 2; }';

async function bundleWith(main: string, parameter: string, options = {}, source = schema) {
  const { files } = await generate(source, parameter);
  return bundleFiles({ ...Object.fromEntries(files), "main.ts": main }, options);
}

test("a user's own code does the same in ES5 as it does on Node", async () => {
  const main = 'import { speak } from "./language.js"; speak();';
  const { seen } = await observe("node", "es5", main, "optimize=size");
  expect(seen.language.classes).toBe('["<square/7>",1,["name","sides"],true]');
  expect(seen).toEqual(await observeOnNode(main, "optimize=size"));
});

test("exported classes keep all their methods and options for the host", async () => {
  const main = 'export { Context, FixedAllocator, toBytes } from "boundbuf"; export { Note } from "./test_bb.js";';
  const script = await bundleWith(main, "optimize=size", { global: "pb" });
  const { Context, FixedAllocator, Note, toBytes } = load(script).pb;
  const ctx = new Context(new FixedAllocator(2048), { unknownFields: "keep", maxStringBytes: 2, maxDepth: 500 });
  const note = Note.parse(ctx, [0x18, 1]);
  expect([note.setText("abc"), note.ensureReply().setText("a"), ctx.maxDepth]).toEqual([-7, 0, 100]);
  expect([...toBytes(note.clone())]).toEqual([0x12, 3, 0x0a, 1, 0x61, 0x18, 1]);
  expect(JSON.stringify(note)).toBe('{"text":"","reply":{"text":"a"}}');
  expect(ctx.allocator.used).toBeGreaterThan(0);
});

test("a runtime that was emitted is fitted and trimmed as the package's is", async () => {
  const main = (runtime: string) => `import { Context, HeapAllocator } from "${runtime}";
    import { Note } from "./test_bb.js";
    export const parse = (bytes: number[]) => Note.create(new Context(new HeapAllocator())).parseFrom(bytes);`;
  const options = { engine: "mujs", maxDepth: 1 };
  const emitted = await bundleWith(main("./boundbuf/runtime/index.js"), "optimize=size,runtime=emit", options);
  const packaged = await bundleWith(main("boundbuf"), "optimize=size", options);
  expect(emitted.code.length).toBe(packaged.code.length);
  const { parse } = load(emitted, { Uint8Array: undefined });
  expect([parse([0x12, 0]), parse([0x12, 2, 0x12, 0])]).toEqual([0, -6]);
});

test("a decoder that is too long for the stack of njs is refused", async () => {
  const fields = Array.from({ length: 200 }, (_, index) => `int32 f${index} = ${index + 1};`);
  const wide = `syntax = "proto3"; message Wide { ${fields.join(" ")} }`;
  const script = bundleWith('export { Wide } from "./test_bb.js";', "optimize=speed", { engine: "njs" }, wide);
  await expect(script).rejects.toThrow("too long for the stack of njs. Generate with optimize=size.");
});
