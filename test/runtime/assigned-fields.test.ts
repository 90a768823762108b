// What JavaScript can do and TypeScript forbids: `m.hops = -1.5`.

import { Context, describeError, HeapAllocator, Status, toBytes, unwrap, Writer } from "boundbuf";
import { describe, expect, test } from "vitest";
import { generate } from "../support/generate.js";
import { descOf, schemaPaths } from "./support.js";

const builds = await Promise.all(
  ["optimize=speed", "optimize=size"].map(async (codec) => [codec, await (await generate(schemaPaths, codec)).load()]),
);

const STRAYS = [
  ...[-1.5, -1, 3, 300, 2 ** 31, 2 ** 32, 1e300, Number.NaN, 7n, "x", "", "5", true, false, null, undefined],
  ...[Symbol.iterator, [], [1], ["x"], {}, { lo: 1, hi: 0 }, new Uint8Array([1]), new Map([[1, 1]])],
];

describe.each(builds)("with %s", (_, types) => {
  const create = (name) => types[name].create(new Context(new HeapAllocator()));
  const stem = (name) => name[0].toUpperCase() + name.slice(1);

  function written(message) {
    const writer = new Writer(new Uint8Array(256));
    const status = message.serialize(writer);
    expect(status === Status.Ok || writer.length === 0).toBe(true);
    return status || writer.view();
  }

  function valid(name) {
    const message = create(name);
    const need = name === "Narrow" && message.ensureNeed();
    if (need) unwrap(need.setId(1) || need.setName("n"));
    return message;
  }

  test.each(["All", "Legacy", "Narrow"])(
    "any value assigned to a field of %s is written as set, or refused",
    (name) => {
      for (const { localName: field, number } of descOf(name).fields) {
        for (const value of STRAYS) {
          for (const wasSet of [false, true]) {
            const [assigned, set] = [valid(name), valid(name)];
            const setter = `set${stem(field)}`;
            if (wasSet) for (const first of [1, true, "a", [1]]) for (const m of [assigned, set]) m[setter]?.(first);
            if (Object.is(assigned[field], value)) continue;
            assigned[field] = value;
            const bytes = written(assigned);
            const place = `${field} = ${String(value)}`;
            if (bytes === Status.MissingRequired) continue;
            if (bytes === Status.InvalidArgument) {
              expect(assigned.$ctx.error.path, place).toEqual([number]);
              expect(toBytes(assigned), place).toBe(Status.InvalidArgument);
            } else {
              expect(set[setter]?.(value), place).toBe(Status.Ok);
              expect(bytes, place).toEqual(written(set));
            }
          }
        }
      }
    },
  );

  test("a field that is assigned inside a child, a list or a map is named", () => {
    const holders = {
      "17.3": (m) => m.ensureLeaf(),
      "39.3": (m) => m.mutableLeaves().add(),
      "45.2.3": (m) => m.mutableLeafById().ensure(1),
    };
    for (const [path, leafOf] of Object.entries(holders)) {
      const message = create("All");
      leafOf(message).text = "x";
      expect(written(message)).toBe(Status.InvalidArgument);
      expect(describeError(message.$ctx)).toBe(`InvalidArgument at field ${path}`);
    }
  });

  test.each([
    ["another field's list", (m) => (m.int32s = m.sint32s)],
    ["bytes for a string", (m) => (m.text = m.data)],
    ["a present string for an absent one", (m) => (m.maybeText = m.text)],
    ["another message's string for an absent one", (m, other) => (m.maybeText = other.maybeText)],
    ["a signed value for an unsigned one", (m) => (m.uint64 = m.int64)],
    ["a 64-bit value for an absent one", (m, other) => (m.maybeWide = other.maybeWide)],
    ["another message's child", (m, other) => (m.leaf = other.leaf)],
  ])("%s is refused", (_, assign) => {
    const [message, other] = [create("All"), create("All")];
    unwrap(message.setText("a") || other.setMaybeText("b") || other.setMaybeWide(1));
    other.ensureLeaf();
    assign(message, other);
    expect(written(message)).toBe(Status.InvalidArgument);
  });

  test.each(["maybeText", "texts"])("a root is released whole, though a child's %s was assigned to", (name) => {
    const message = create("All");
    message.ensureNext().setText("kept");
    message.next[name] = name === "texts" ? ["a"] : "a";
    message.release();
    expect(message.$ctx.allocator.used).toBe(0);
  });

  test("a child that was given back still serializes, as empty", () => {
    const message = create("All");
    const child = message.ensureNext();
    child.setText("gone");
    message.release();
    expect(written(child)).toEqual(new Uint8Array());
  });
});

test("a message may have the name of a variable of its encoder", async () => {
  const names = ["m", "value", "pos", "bytes", "fields"];
  const schema = `syntax = "proto3"; ${names.map((name) => `message ${name} { string text = 1; }`).join(" ")}`;
  const types = await (await generate(schema, "optimize=speed")).load();
  for (const name of names) {
    const message = types[name].create(new Context(new HeapAllocator()));
    unwrap(message.setText("a"));
    expect(toBytes(message)).toEqual(new Uint8Array([10, 1, 97]));
  }
});
