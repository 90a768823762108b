import { runInNewContext } from "node:vm";
import { describeError, Status, unwrap } from "boundbuf";
import { assign, decodeObject, encodeObject, toObject } from "boundbuf/object";
import { Timestamp } from "boundbuf/wkt";
import { describe, expect, it } from "vitest";
import { allCodecs, generateAndLoad } from "../support/generate.js";
import { fromHex, hexOf, newContext, toHex } from "../support/messages.js";

const schema = `syntax = "proto2";
  import "google/protobuf/duration.proto";
  import "google/protobuf/timestamp.proto";
  message Leaf { optional string text = 1; optional int32 size = 2; }
  message Strict { required int32 id = 1; }
  message Log {
    optional string name = 1;
    optional uint32 hops = 2;
    optional Leaf leaf = 3;
    repeated Leaf leaves = 4;
    map<int64, Leaf> by_id = 5;
    map<string, int32> totals = 6;
    map<bool, int32> flags = 7;
    optional google.protobuf.Timestamp at = 8;
    optional google.protobuf.Duration took = 9;
    repeated int32 counts = 10;
    oneof command { Leaf reboot = 11; int32 sleep = 12; }
  }`;

describe.each(allCodecs)("%s", async (codec) => {
  const { Leaf, Log, Strict } = await generateAndLoad(schema, `${codec},default_max_bytes=9,default_max_count=3`);
  const nothing = { leaves: [], byId: {}, totals: {}, flags: {}, counts: [] };

  /** What the object comes to, or the error. */
  function outcome(init, options?) {
    const ctx = newContext();
    const log = Log.create(ctx);
    return assign(log, init, options) === Status.Ok ? toObject(log) : describeError(ctx);
  }

  describe("decodeObject and encodeObject", () => {
    it("go both ways within MAX_FOOTPRINT, and leave nothing in use", () => {
      const ctx = newContext({}, Log.MAX_FOOTPRINT);
      const bytes = encodeObject(ctx, Log, { name: "a", leaves: [{ size: 1 }] });
      expect([toHex(bytes), ctx.allocator.used]).toEqual(["0a 01 61 22 02 10 01", 0]);
      expect(decodeObject(ctx, Log, bytes)).toStrictEqual({ ...nothing, name: "a", leaves: [{ size: 1 }] });
      expect(decodeObject(ctx, Log, bytes, { paths: ["name"] })).toStrictEqual({ name: "a" });
      expect(ctx.allocator.used).toBe(0);
    });

    it.each([
      ["SizeLimit: name: too long", (ctx) => encodeObject(ctx, Log, { leaf: {}, name: "1234567890" })],
      ["MissingRequired at field 1", (ctx) => encodeObject(ctx, Strict, {})],
      ["Truncated at byte 3, field 3", (ctx) => decodeObject(ctx, Log, fromHex("0a 01 61 1a 05"))],
      ["InvalidArgument: x: no such field", (ctx) => decodeObject(ctx, Log, [10, 1, 97], { paths: ["x"] })],
      ["InvalidArgument: expected a message class", (ctx) => decodeObject(ctx, {}, [])],
    ])("report %s, and leave nothing in use", (error, call) => {
      const ctx = newContext();
      expect(call(ctx)).toBe(Status[/\w+/.exec(error)[0]]);
      expect([describeError(ctx), ctx.allocator.used]).toEqual([error, 0]);
    });

    it("keep the budget, and need a context", () => {
      expect(encodeObject(newContext({}, 8), Log, { name: "a" })).toBe(Status.OutOfMemory);
      expect(decodeObject(newContext({}, 8), Log, [10, 1, 97])).toBe(Status.OutOfMemory);
      expect(decodeObject(Log, [])).toBe(Status.InvalidArgument);
    });
  });

  describe("assign", () => {
    class Named {
      _name = "north";
      get name() {
        return this._name;
      }
      get shout() {
        return this._name.toUpperCase();
      }
    }

    it("reads the getters of a class and of its base, beside own properties", () => {
      class Hopping extends Named {
        #hops = 3;
        counts = [1];
        get hops() {
          return this.#hops;
        }
      }
      expect(outcome(new Hopping())).toEqual({ ...nothing, name: "north", hops: 3, counts: [1] });
    });

    it("reads what is inherited or not enumerable, but not the defaults on a class's prototype", () => {
      const hidden = Object.defineProperty(Object.create({ hops: 1 }), "name", { value: "a" });
      expect(outcome(hidden)).toEqual({ ...nothing, name: "a", hops: 1 });
      expect(outcome({ totals: Object.create({ a: 1 }) })).toEqual({ ...nothing, totals: { a: 1 } });
      class Defaults {}
      Object.assign(Defaults.prototype, { leaf: null, hops: 0 });
      expect(outcome(new Defaults())).toEqual(nothing);
    });

    it("refuses a misspelt property beside getters, and an object whose getters are all misspelt", () => {
      expect(outcome(Object.assign(new Named(), { hpos: 1 }))).toBe("InvalidArgument: hpos: no such field");
      class Misspelt {
        get nmae() {
          return "a";
        }
      }
      expect(outcome(new Misspelt())).toBe("InvalidArgument: nmae: no such field");
    });

    it.each([
      [1500, "1", 500_000_000],
      [-1, "-1", 999_000_000],
      [-1000, "-1", 0],
      [-62135596800000, "-62135596800", 0],
    ])("takes the Date of %d ms for a Timestamp", (ms, seconds, nanos) => {
      expect(outcome({ at: new Date(ms) }).at).toEqual({ seconds, nanos });
    });

    it("takes a Timestamp of boundbuf/wkt, whichever class the field has", () => {
      const at = Timestamp.create(newContext());
      at.setSeconds(5);
      expect(outcome({ at }).at).toEqual({ seconds: "5", nanos: 0 });
      expect(outcome({ took: at })).toBe("InvalidArgument: took: expected a message of this type");
    });

    it("takes a Map, with keys of the map's own type", () => {
      const byId = new Map([
        [2n ** 62n, { size: 1 }],
        [-1, {}],
      ]);
      expect(outcome({ byId, totals: new Map([["__proto__", 1]]), flags: new Map([[true, 2]]) })).toEqual({
        ...nothing,
        byId: { "4611686018427387904": { size: 1 }, "-1": {} },
        totals: JSON.parse('{"__proto__":1}'),
        flags: { true: 2 },
      });
    });

    it("takes objects of another realm", () => {
      const init = runInNewContext(`({ leaf: {}, at: new Date(1000), totals: new Map([["a", 1]]) })`);
      expect(outcome(init)).toEqual({ ...nothing, leaf: {}, at: { seconds: "1", nanos: 0 }, totals: { a: 1 } });
    });

    const twice = new Map().set(1, {}).set(1n, {});

    it.each([
      [{ at: new Date(Number.NaN) }, "OutOfRange: at: expected a valid date from the year 1 to 9999"],
      [{ at: new Date(253402300800000) }, "OutOfRange: at: expected a valid date from the year 1 to 9999"],
      [{ took: new Date(0) }, "InvalidArgument: took: expected a plain object"],
      [{ leaf: new Date(0) }, "InvalidArgument: leaf: expected a plain object"],
      [{ leaf: Log.create(newContext()) }, "InvalidArgument: leaf: expected a message of this type"],
      [{ leaves: Log.create(newContext()).byId }, "InvalidArgument: leaves: expected an array"],
      [{ byId: twice }, 'InvalidArgument: byId["1"]: the key is given twice'],
      [{ byId: new Map([[2 ** 53, {}]]) }, 'InvalidArgument: byId["9007199254740992"]: not a key of this map'],
      [{ totals: new Map([[1, 1]]) }, 'InvalidArgument: totals["1"]: not a key of this map'],
      [{ leaf: null }, "InvalidArgument: leaf: expected a plain object"],
    ])("refuses and names the fault: %$", (init, error) => {
      expect(outcome(init)).toBe(error);
    });

    it("copies messages, lists and maps, even the target's own", () => {
      const log = Log.create(newContext({}, Log.MAX_FOOTPRINT));
      unwrap(assign(log, { leaf: { size: 0 }, leaves: [{ text: "a" }], byId: { 7: { size: 7 } }, totals: { a: 1 } }));
      const init = { leaf: log.byId.get(7), leaves: [log.leaf, log.leaves.at(0)], byId: log.byId, totals: log.totals };
      expect(assign(log, init)).toBe(Status.Ok);
      const expected = { leaf: { size: 7 }, leaves: [{ size: 0 }, { text: "a" }], byId: { 7: { size: 7 } } };
      expect(toObject(log)).toEqual({ ...nothing, ...expected, totals: { a: 1 } });
      expect(outcome(log)).toEqual(toObject(log));
    });

    it("copies a string that is not valid Unicode, and unknown fields where the codec keeps them", () => {
      const keeps = codec !== "optimize=memory";
      const ctx = newContext(keeps ? { unknownFields: "keep" } : {});
      const log = Log.create(ctx);
      unwrap(assign(log, { leaf: Leaf.parse(ctx, fromHex("0a 01 ff 78 01")) }), ctx);
      expect(hexOf(log)).toBe(keeps ? "1a 05 0a 01 ff 78 01" : "1a 03 0a 01 ff");
    });

    it("gives null the meaning that the option names", () => {
      const init = { name: null, leaf: null, totals: null, counts: null, reboot: null, sleep: null };
      expect(outcome(init, { nulls: "absent" })).toStrictEqual(nothing);
      expect(outcome(init, { nulls: "empty" })).toStrictEqual({ ...nothing, leaf: {}, reboot: {} });
      const inside = { leaves: [null], byId: { 1: null } };
      expect(outcome(inside, { nulls: "empty" })).toEqual({ ...nothing, leaves: [{}], byId: { 1: {} } });
      expect(outcome(inside, { nulls: "absent" })).toBe("InvalidArgument: leaves[0]: expected a plain object");
      expect(outcome({ counts: [null] }, { nulls: "empty" })).toBe("InvalidArgument: counts[0]: expected a number");
      expect(outcome({}, { nulls: true })).toBe('InvalidArgument: nulls: expected "empty" or "absent"');
      expect(toHex(encodeObject(newContext(), Log, { reboot: null }, { nulls: "empty" }))).toBe("5a 00");
    });
  });
});
