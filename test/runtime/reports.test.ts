import { Context, describeError, Status, statusName, toBytes, Writer } from "boundbuf";
import { describe, expect, it } from "vitest";
import { allCodecs, generateAndLoad } from "../support/generate.js";
import { newContext } from "../support/messages.js";

const schema = `syntax = "proto3";
  message Point { int32 x = 1; }
  message Item {
    string name = 1;
    uint32 hop_limit = 2;
    bool on = 3;
    uint64 id = 4;
    float real = 5;
    bytes raw = 6;
    Point point = 7;
    repeated int32 counts = 8;
    repeated Point points = 9;
    map<string, int32> totals = 10;
    map<int32, Point> places = 11;
    oneof choice { int64 stamp = 12; string note = 13; }
  }`;

describe.each(allCodecs)("%s", async (codec) => {
  const { Item } = await generateAndLoad(schema, `${codec},default_max_bytes=4,default_max_count=1`);

  /** The status and the report of a write that follows a failed parse. */
  function outcome(write, budget?: number) {
    const ctx = newContext({}, budget);
    const m = Item.create(ctx);
    m.parseFrom([16]);
    const status = [write(m)].flat().at(-1);
    expect(ctx.error).toMatchObject({ status, offset: -1 });
    return [statusName(status), describeError(ctx)];
  }

  it.each([
    ["SizeLimit: name", (m) => m.setName("north")],
    ["OutOfRange: hopLimit", (m) => m.setHopLimit(-1)],
    ["InvalidArgument: on", (m) => m.setOn(1)],
    ["OutOfRange: id", (m) => m.setId(-1)],
    ["OutOfRange: real", (m) => m.setReal(1e39)],
    ["InvalidArgument: stamp", (m) => m.setStamp("x")],
    ["InvalidUtf8: note", (m) => m.setNote("\ud800")],
    ["OutOfRange: raw", (m) => m.setRaw([256])],
    ["SizeLimit: raw", (m) => m.mutableRaw().resize(5)],
    ["OutOfRange: raw", (m) => m.mutableRaw().resize(-1)],
    ["OutOfRange: raw", (m) => m.mutableRaw().set(0, 1)],
    ["OutOfRange: x", (m) => m.ensurePoint().setX(0.5)],
    ["CountLimit: counts", (m) => [m.mutableCounts().push(1), m.mutableCounts().push(2)]],
    ["InvalidArgument: counts", (m) => m.mutableCounts().push("1")],
    ["OutOfRange: counts", (m) => m.mutableCounts().set(0, 1)],
    ["OutOfRange: counts", (m) => m.mutableCounts().removeAt(0)],
    ["OutOfRange: counts", (m) => m.mutableCounts().assign([0.5])],
    ["CountLimit: counts", (m) => m.mutableCounts().assign([1, 2])],
    ["InvalidArgument: counts", (m) => m.mutableCounts().assign(1)],
    ["CountLimit: counts", (m) => m.mutableCounts().reserve(2)],
    ["OutOfRange: counts", (m) => m.mutableCounts().reserve(-1)],
    ["CountLimit: points", (m) => [m.mutablePoints().add(), m.mutablePoints().add()]],
    ["InvalidArgument: points", (m) => [m.mutablePoints().add(), m.mutablePoints().set(0, {})]],
    ["SizeLimit: totals", (m) => m.mutableTotals().set("north", 1)],
    ["CountLimit: places", (m) => [m.mutablePlaces().ensure(1), m.mutablePlaces().ensure(2)]],
    ["InvalidArgument: places", (m) => [m.mutablePlaces().ensure(1), m.mutablePlaces().set(1, {})]],
    ["InvalidArgument", (m) => m.copyFrom({})],
    ["InvalidArgument", (m) => m.moveFrom({})],
    ["InvalidArgument", (m) => m.serialize(new Uint8Array(8))],
  ])("describes a failed write, and not the parse before it: %s", (error, write) => {
    expect(outcome(write)).toEqual([error.split(":")[0], error]);
  });

  it.each([
    ["OutOfMemory: name", (m) => m.setName("a")],
    ["OutOfMemory: point", (m) => m.ensurePoint()],
    ["OutOfMemory: counts", (m) => m.mutableCounts().push(1)],
    ["OutOfMemory", (m) => m.reserve()],
  ])("describes a write that is over the budget: %s", (error, write) => {
    expect(outcome(write, 0)).toEqual(["OutOfMemory", error]);
  });

  it("gives the error as small JSON", () => {
    const ctx = newContext();
    const m = Item.create(ctx);
    m.parseFrom([16, 1, 58, 1, 8]);
    expect(JSON.parse(JSON.stringify(ctx.error))).toEqual({ status: Status.Truncated, offset: 4, path: [7, 1] });
    m.setName("north");
    expect(JSON.parse(JSON.stringify(ctx.error))).toEqual({ status: -7, offset: -1, path: [1], detail: "name" });
  });

  it("says that create needs a context", () => {
    expect(() => Item.create()).toThrow("create needs a Context");
    expect(() => Item.create({ name: "a" })).toThrow("create needs a Context");
    expect(() => new Item({ name: "a" })).toThrow("create needs a Context");
  });

  it("never drops an assignment in silence, even in code that is not strict", () => {
    const m = Item.create(newContext());
    const assign = () => new Function("m", 'm.name = "x";')(m);
    if (codec === "optimize=memory") expect(assign).toThrow("a field is read-only");
    else expect([assign(), toBytes(m)]).toEqual([undefined, Status.InvalidArgument]);
  });
});

it.each([
  ["a Context needs an allocator", () => new Context()],
  ["a Context needs an allocator", () => new Context(4096)],
  ["a Context needs an allocator", () => new Context({ maxDepth: 3 })],
  ["such as new Uint8Array(200)", () => new Writer(200)],
])("says what is wrong with a call that the types refuse: %s", (text, call) => {
  expect(call).toThrow(text);
});
