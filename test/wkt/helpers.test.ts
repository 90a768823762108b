import { describeError, Status, unwrap } from "boundbuf";
import { assign } from "boundbuf/object";
import * as wkt from "boundbuf/wkt";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { allCodecs, generateAndLoad } from "../support/generate.js";
import { hexOf, newContext } from "../support/messages.js";

const schema = `syntax = "proto3";
  package lab;
  import "google/protobuf/any.proto";
  import "google/protobuf/duration.proto";
  import "google/protobuf/timestamp.proto";
  message Note { string text = 1; }
  message Event { google.protobuf.Timestamp at = 1; google.protobuf.Duration took = 2; google.protobuf.Any body = 3; }`;

const partsOf = (time) => [time.seconds.toNumber(), time.nanos];

describe.each(allCodecs)("%s", async (codec) => {
  const { Event, Note } = await generateAndLoad(schema, `${codec},default_max_bytes=64`);
  const event = (ctx = newContext()) => Event.create(ctx);

  it.each([
    ["1970-01-01T00:00:01.500Z", 1, 500_000_000],
    ["1969-12-31T23:59:59.999Z", -1, 999_000_000],
    ["1969-12-31T23:59:59.000Z", -1, 0],
    ["0001-01-01T00:00:00.000Z", -62135596800, 0],
    ["9999-12-31T23:59:59.999Z", 253402300799, 999_000_000],
  ])("turns %s into a Timestamp and back", (text, seconds, nanos) => {
    const at = event().ensureAt();
    expect(wkt.setTimestamp(at, new Date(text))).toBe(Status.Ok);
    expect([partsOf(at), wkt.timestampDate(at).toISOString()]).toEqual([[seconds, nanos], text]);
  });

  it("rounds a Timestamp towards the past, and takes milliseconds with a fraction", () => {
    const at = event().ensureAt();
    expect([wkt.setTimestamp(at, -0.25), partsOf(at), wkt.timestampMs(at)]).toEqual([0, [-1, 999_750_000], -1]);
  });

  it.each([
    [1500.5, 1, 500_500_000],
    [-1500, -1, -500_000_000],
    [-0.001, 0, -1000],
    [999.9999999, 1, 0],
  ])("turns %d ms into a Duration and back", (ms, seconds, nanos) => {
    const took = event().ensureTook();
    expect([wkt.setDuration(took, ms), partsOf(took)]).toEqual([Status.Ok, [seconds, nanos]]);
    expect(wkt.durationMs(took)).toBeCloseTo(ms, 6);
  });

  it("gives no time for fields that make none", () => {
    const m = event();
    unwrap(assign(m, { at: { nanos: -1 }, took: { seconds: 1, nanos: -1 } }));
    expect([wkt.timestampDate(m.at).getTime(), wkt.durationMs(m.took)]).toEqual([Number.NaN, Number.NaN]);
  });

  it.each([
    ["OutOfRange: no Timestamp holds NaN ms", (m) => wkt.setTimestamp(m.at, new Date("soon"))],
    ["OutOfRange: no Timestamp holds 253402300800000 ms", (m) => wkt.setTimestamp(m.at, 253402300800000)],
    ["OutOfRange: no Duration holds Infinity ms", (m) => wkt.setDuration(m.took, Infinity)],
    ["InvalidArgument: not a value for a Timestamp", (m) => wkt.setTimestamp(m.at, "2020-01-01")],
    ["InvalidArgument: expected a google.protobuf.Timestamp", (m) => wkt.setTimestamp(m.took, 0)],
    ["InvalidArgument: the Any holds lab.Note, not google.protobuf.Duration", (m) => wkt.anyUnpack(m.body, m.took)],
    ["InvalidArgument: that is not the name of the message's type", (m) => wkt.anyPack(m.body, m.at, "lab.Note")],
    ["NeedsReflection: pass the type's name, or generate it with reflection=true", (m) => wkt.anyPack(m.body, m)],
  ])("changes nothing and reports %s", (error, call) => {
    const ctx = newContext();
    const m = event(ctx);
    unwrap(assign(m, { at: { seconds: 1 }, took: { nanos: 2 }, body: { typeUrl: "a/b/lab.Note" } }));
    const before = hexOf(m);
    expect([call(m), describeError(ctx)]).toEqual([Status[/\w+/.exec(error)[0]], error]);
    expect(hexOf(m)).toBe(before);
  });

  it("packs and unpacks an Any, by a given name or by the type's own", () => {
    const m = event();
    const [note, copy] = [Note.parse(m.$ctx, [10, 1, 97]), Note.create(m.$ctx)];
    expect(wkt.anyPack(m.ensureBody(), note, "lab.Note")).toBe(Status.Ok);
    expect([`${m.body.typeUrl}`, wkt.anyTypeName(m.body)]).toEqual(["type.googleapis.com/lab.Note", "lab.Note"]);
    expect([wkt.anyUnpack(m.body, copy, "lab.Note"), `${copy.text}`]).toEqual([Status.Ok, "a"]);

    const at = wkt.Timestamp.parse(m.$ctx, [8, 5]);
    expect([wkt.anyPack(m.body, at), wkt.anyUnpack(m.body, m.ensureAt()), partsOf(m.at)]).toEqual([0, 0, [5, 0]]);
  });

  it("keeps an Any's old type when the new value does not fit", () => {
    const body = event(newContext({ maxStringBytes: 30 })).ensureBody();
    const note = Note.create(newContext());
    unwrap(wkt.anyPack(body, note, "Old"));
    note.setText("x".repeat(40));
    expect([wkt.anyPack(body, note, "New"), wkt.anyTypeName(body)]).toEqual([Status.SizeLimit, "Old"]);
  });
});

describe("Struct, ListValue and Value", () => {
  it("give back any JSON data", () => {
    const holds = (given) => {
      const data = JSON.parse(JSON.stringify(given));
      for (const [type, whole] of [
        [wkt.Value, data],
        [wkt.ListValue, [data]],
        [wkt.Struct, JSON.parse(`{"__proto__":${JSON.stringify(data)}}`)],
      ]) {
        const message = type.create(newContext());
        expect(wkt.setStruct(message, whole)).toBe(Status.Ok);
        expect(JSON.stringify(wkt.structData(message))).toBe(JSON.stringify(whole));
      }
    };
    fc.assert(fc.property(fc.jsonValue({ maxDepth: 3 }), holds), { seed: 1, numRuns: 50 });
  });

  const cyclic = { a: [] };
  cyclic.a.push(cyclic, cyclic);
  const bomb = Array.from({ length: 25 }).reduce((inner) => [inner, inner], 1);

  it.each([
    [{ a: [1, { b: new Date() }] }, Status.InvalidArgument, '["a"][1]["b"]: expected JSON data of this kind'],
    [{ a: Number.NaN }, Status.InvalidArgument, '["a"]: expected JSON data of this kind'],
    [[], Status.InvalidArgument, "expected JSON data of this kind"],
    [cyclic, Status.DepthLimit, expect.stringContaining("nested too deeply")],
    [{ bomb }, Status.OutOfMemory, expect.stringContaining("over the budget")],
  ])("change nothing for data that does not fit: %$", (data, status, detail) => {
    const ctx = newContext({}, 1 << 17);
    const struct = wkt.Struct.create(ctx);
    unwrap(wkt.setStruct(struct, { kept: null, left: undefined }));
    expect([wkt.setStruct(struct, data), ctx.error.detail]).toEqual([status, detail]);
    expect(wkt.structData(struct)).toStrictEqual({ kept: null });
  });
});
