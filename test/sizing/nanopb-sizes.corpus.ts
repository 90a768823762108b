import { Context, FixedAllocator, toBytes, unwrap } from "boundbuf";
import { describe, expect, test } from "vitest";
import { LEN } from "../../runtime/protocol/types.js";
import type { Field } from "../../runtime/tree/table.js";
import { nestedName } from "../../src/model/names.js";
import { varintBytes } from "../../src/model/scalars.js";
import { isOptionsFile } from "../../src/schema/options-files.js";
import { messagesIn } from "../../src/schema/source.js";
import { askNanopb } from "../bounds/ask-nanopb.js";
import { corpusPath } from "../support/corpus.js";
import { generate } from "../support/generate.js";
import { hungriestInput, longestInput, longestValues } from "./worst-input.js";

/** Each way in which nanopb counts differently. docs/memory.md lists the same. */
const causes = ["open enums", "packing", "lists of one", "ignored fields"];

const varintSize = (value) => varintBytes(value).length;

/** A message's largest size, counted in nanopb's way for the given causes and in boundbuf's for the rest. */
function sizeOf(desc, type, given, layouts) {
  const sizes = new Map();
  for (const field of desc.fields) {
    if (given.includes("ignored fields") && !(`${desc.typeName}.${field.name}` in layouts)) continue;
    const row = type.$table.resolve().find(field.number);
    const tag = varintSize(field.number * 8);
    const value = valueSize(field, row, given, layouts);
    const count = row.container ? row.maxCount : 1;
    const isPacked = row.packed && !given.includes("packing");
    let size = isPacked ? tag + varintSize(count * value) + count * value : count * (tag + value);
    if (row.container && count === 1 && !isPacked && given.includes("lists of one")) size++;
    sizes.set(field.oneof ?? field, Math.max(size, sizes.get(field.oneof ?? field) ?? 0));
  }
  return [...sizes.values()].reduce((sum, size) => sum + size, 0);
}

function valueSize(field, row: Field, given, layouts) {
  if (field.message) {
    const size = sizeOf(field.message, row.child, given, layouts);
    return varintSize(size) + size;
  }
  if (field.enum) {
    const isDeclaredOnly = !field.enum.open || given.includes("open enums");
    return isDeclaredOnly ? Math.max(...field.enum.values.map(({ number }) => varintSize(number))) : 10;
  }
  if (row.wire === LEN) return varintSize(row.maxBytes) + row.maxBytes;
  return longestValues(row, 1)[0].length;
}

// Two of Particle's files define the same name, so it takes two runs.
const projects = [
  { project: "meshtastic", leftOut: [], least: 100 },
  { project: "particle", leftOut: ["control/wifi.proto"], least: 100 },
  { project: "particle", leftOut: ["control/storage.proto"], least: 100 },
];

const needed = new Set();

describe.each(projects)("$project without $leftOut", async ({ project, leftOut, least }) => {
  const root = corpusPath(project);
  const output = await generate([root], "optimize=size", { exclude: leftOut.map((name) => corpusPath(project, name)) });
  const { layouts, sizes } = askNanopb(output.schemas.set, root);
  const messages = [];
  for (const file of output.schemas.files.filter((each) => !isOptionsFile(each) && each.messages.length > 0)) {
    const exported = await output.load(`${file.name}_bb.ts`);
    const typeOf = (desc) => exported[nestedName(desc)] ?? exported[`${nestedName(desc)}$`];
    messages.push(...messagesIn(file).map((desc) => ({ desc, name: desc.typeName, type: typeOf(desc) })));
  }
  const sized = messages.filter(({ name }) => name in sizes);
  const bounded = messages.filter(({ type }) => type.MAX_ENCODED_SIZE !== undefined);

  test("the stated causes make up each difference from nanopb's maximum size, to the byte", () => {
    expect(sized.length).toBeGreaterThan(least);
    for (const { desc, name, type } of sized) {
      const count = (given) => sizeOf(desc, type, given, layouts);
      expect(count(causes), name).toBe(sizes[name]);
      // Only a field that nanopb ignores can leave unbounded what nanopb sizes.
      if (type.MAX_ENCODED_SIZE !== undefined) expect(count([]), name).toBe(type.MAX_ENCODED_SIZE);
      else expect(count(causes.filter((cause) => cause !== "ignored fields")), name).toBeGreaterThan(2 ** 31);
      for (const cause of causes) {
        if (count(causes.filter((other) => other !== cause)) !== sizes[name]) needed.add(cause);
      }
    }
  });

  test("every bounded message reaches both of its constants", () => {
    expect(bounded.length).toBeGreaterThan(least);
    for (const { name, type } of bounded) {
      const ctx = new Context(new FixedAllocator(type.MAX_FOOTPRINT));
      const message = type.create(ctx);
      unwrap(message.parseFrom(longestInput(type)), ctx);
      expect(unwrap(toBytes(message)).length, name).toBe(type.MAX_ENCODED_SIZE);
      unwrap(message.parseFrom(hungriestInput(type)), ctx);
      expect(ctx.allocator.peak, name).toBe(type.MAX_FOOTPRINT);
    }
  });
});

test("each stated cause occurs", () => {
  expect([...needed].sort()).toEqual(causes.toSorted());
});
