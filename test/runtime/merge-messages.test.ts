import { describeError, merge, Status, unwrap } from "boundbuf";
import { assign } from "boundbuf/object";
import { Timestamp } from "boundbuf/wkt";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { allCodecs, codecs, generateAndLoad } from "../support/generate.js";
import { fromHex, hexOf, newContext, parsed } from "../support/messages.js";

const schema = `syntax = "proto3";
  import "google/protobuf/timestamp.proto";
  message Part { string label = 1; optional int64 size = 2; repeated float reals = 3; }
  message Item {
    string name = 1;
    Part part = 2;
    repeated Part parts = 3;
    repeated string tags = 4;
    map<string, Part> named = 5;
    map<int32, string> labels = 6;
    map<bool, int64> totals = 7;
    google.protobuf.Timestamp at = 8;
    oneof side { Part left = 9; Part right = 10; bytes raw = 11; }
  }`;

const some = (fields) => fc.record(fields, { requiredKeys: [] });
const text = fc.string({ maxLength: 12 });
const few = (element) => fc.array(element, { maxLength: 2 });
const byKey = (keys, value) => fc.dictionary(fc.constantFrom(...keys), value, { maxKeys: 2 });
const part = some({ label: text, size: fc.nat(1), reals: few(fc.nat(9)) });
const items = fc
  .tuple(
    some({
      name: text,
      part,
      parts: few(part),
      tags: few(text),
      named: byKey(["a", "b", "c", "d"], part),
      labels: byKey(["0", "-1"], text),
      totals: byKey(["true", "false"], fc.nat(1)),
    }),
    fc.oneof(some({ left: part }), some({ right: part }), some({ raw: fc.uint8Array({ maxLength: 4 }) })),
  )
  .map(([common, side]) => ({ ...common, ...side }));

describe.each(allCodecs)("%s", async (codec) => {
  const { Item, Part } = await generateAndLoad(schema, `${codec},default_max_bytes=12,default_max_count=3`);

  function item(init, ctx = newContext()) {
    const message = Item.create(ctx);
    unwrap(assign(message, init), ctx);
    return message;
  }

  it("does what an atomic merge of the bytes does, within MAX_FOOTPRINT", () => {
    const outcomes = new Set();
    const holds = (first, second) => {
      const [target, oracle, source] = [item(first, newContext({}, Item.MAX_FOOTPRINT)), item(first), item(second)];
      const bytes = hexOf(source);
      const status = oracle.mergeAtomically(fromHex(bytes));
      expect([merge(target, source), hexOf(target), hexOf(source)]).toEqual([status, hexOf(oracle), bytes]);
      expect(target.equals(oracle) && oracle.equals(target)).toBe(true);
      outcomes.add(status);
    };
    fc.assert(fc.property(items, items, holds), { seed: 1, numRuns: 200 });
    expect(outcomes).toEqual(new Set([Status.Ok, Status.CountLimit]));
  });

  it("changes nothing wherever memory runs out", () => {
    const init = { name: "longer name", parts: [{ label: "a" }], named: { a: { reals: [1] } }, left: { size: 1 } };
    const outcomes = new Set();
    for (let budget = 0; budget <= Item.MAX_FOOTPRINT; budget += 8) {
      const target = Item.create(newContext({}, budget));
      target.setRaw([1]);
      const before = hexOf(target);
      const status = merge(target, item(init));
      expect(hexOf(target)).toBe(status === Status.Ok ? hexOf(item(init)) : before);
      outcomes.add(status);
    }
    expect(outcomes).toEqual(new Set([Status.OutOfMemory, Status.Ok]));
  });

  it("keeps the limits of the target's context, and names the field", () => {
    const ctx = newContext({ maxStringBytes: 2, maxDepth: 1 });
    const target = item({ name: "a" }, ctx);
    merge(target, item({ name: "b", tags: ["long"] }));
    expect(describeError(ctx)).toBe("SizeLimit: tags");
    expect([merge(target, item({ named: { a: {} } })), hexOf(target)]).toEqual([Status.DepthLimit, "0a 01 61"]);
  });

  it("merges a message into itself", () => {
    const m = item({ tags: ["a"] });
    expect([merge(m, m), hexOf(m)]).toEqual([Status.Ok, "22 01 61 22 01 61"]);
  });

  it("takes a well-known type of either storage, and refuses any other type", () => {
    const m = item({ at: { seconds: 1 } });
    expect([merge(m.at, parsed(Timestamp, "10 02")), hexOf(m.at)]).toEqual([Status.Ok, "08 01 10 02"]);
    expect([merge(m, Part.create(m.$ctx)), merge(m, [])]).toEqual([Status.InvalidArgument, Status.InvalidArgument]);
  });
});

describe.each(codecs)("%s", async (codec) => {
  const { Node } = await generateAndLoad(
    'syntax = "proto3"; message Node { Node next = 1; repeated int32 n = 2; }',
    codec,
  );

  it("merges between a message and its own child", () => {
    const [outer, inner] = [parsed(Node, "0a 02 10 02 10 01"), parsed(Node, "0a 02 10 02 10 01")];
    expect([merge(outer, outer.next), hexOf(outer)]).toEqual([Status.Ok, "0a 03 12 01 02 12 02 01 02"]);
    expect([merge(inner.next, inner), hexOf(inner.next)]).toEqual([Status.Ok, "0a 03 12 01 02 12 02 02 01"]);
  });

  it("appends unknown fields", () => {
    const [target, source] = ["78 01", "78 02"].map((hex) => parsed(Node, hex, newContext({ unknownFields: "keep" })));
    expect([merge(target, source), hexOf(target)]).toEqual([Status.Ok, "78 01 78 02"]);
  });
});
