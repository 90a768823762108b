// A parent and its child, from different runs of the generator.
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { codecs, generate, store } from "../support/generate.js";
import { hexOf, newContext, parsed } from "../support/messages.js";
import { linked } from "../support/run-program.js";
import { typeErrors } from "../support/typecheck.js";

const MEMORY = "optimize=memory";
const FIELDS = ["Child part = 1;", "repeated Child part = 1;", "map<int32, Child> part = 1;"];

/** The folder with the parent's file of one run, and the child's of another. */
async function mix(field: string, parent: string, child: string, otherChild = "string text = 1;") {
  const run = (parameter: string, fields: string) =>
    generate(
      {
        "parent.proto": `syntax = "proto3"; import "child.proto"; message Parent { ${field} int32 after = 2; }`,
        "child.proto": `syntax = "proto3"; message Child { ${fields} }`,
      },
      `${parameter}${parameter.includes("max_bytes") ? "" : ",default_max_bytes=4"},default_max_count=2`,
    );
  const [parents, children] = [await run(parent, "string text = 1;"), await run(child, otherChild)];
  const files = new Map([
    ["parent_bb.ts", parents.files.get("parent_bb.ts")!],
    ["child_bb.ts", children.files.get("child_bb.ts")!],
  ]);
  return store("mixed", files);
}

const load = (dir: string) => import(/* @vite-ignore */ join(dir, "parent_bb.ts"));

describe.each(codecs)("%s", (codec) => {
  it.each(FIELDS)("refuses a struct as the child in %s", async (field) => {
    const dir = await mix(field, codec, MEMORY);
    const { Parent } = await load(dir);
    const refusal = /"(part|value)" was generated with optimize=memory/;
    expect(() => Parent.parse(newContext(), [10, 0])).toThrow(refusal);
    const write = (m) => (m.ensurePart ? m.ensurePart() : (m.mutablePart().add?.() ?? m.mutablePart().ensure(1)));
    expect(() => write(Parent.create(newContext()))).toThrow(refusal);
    if (field === FIELDS[0])
      expect(typeErrors([join(dir, "parent_bb.ts")])).toEqual([expect.stringContaining("NoStruct")]);
  });

  it.each(FIELDS)("is refused as a struct's child in %s", async (field) => {
    await expect(load(await mix(field, MEMORY, codec))).rejects.toThrow(
      /"part after" has a child .* without optimize=/,
    );
  });

  it("takes a child of either codec of object storage", async () => {
    const { Parent } = await load(await mix(FIELDS[0], codec, codecs.find((other) => other !== codec)!));
    expect(hexOf(parsed(Parent, "0a 03 0a 01 41 10 07"))).toBe("0a 03 0a 01 41 10 07");
  });
});

describe(MEMORY, () => {
  it.each([
    ["other bounds", `${MEMORY},default_max_bytes=40`, undefined],
    ["another kind of field of the same size", MEMORY, "bytes text = 1;"],
  ])("refuses a child with %s", async (_, parameter, fields) => {
    const dir = await mix(FIELDS[0], MEMORY, parameter, fields);
    await expect(load(dir)).rejects.toThrow("has a child that was generated with other bounds");
    await expect(linked('import { Parent } from "./parent_bb.js"; Parent.create();', dir)).rejects.toThrow(
      /No matching export .* "\$layout_Child_/,
    );
  });

  it("takes a child from another run that fits", async () => {
    const { Parent } = await load(await mix(FIELDS[0], MEMORY, `${MEMORY},reflection=true`, "string renamed = 1;"));
    expect(hexOf(parsed(Parent, "0a 03 0a 01 41 10 07"))).toBe("0a 03 0a 01 41 10 07");
  });
});
