import { describeError, Status, toBytes } from "boundbuf";
import { fromJsonString, toJsonString } from "boundbuf/json";
import { describe, expect, test } from "vitest";
import { codecs, generateAndLoad } from "../support/generate.js";
import { fromHex, hexOf, newContext, parsed } from "../support/messages.js";

const keeping = () => newContext({ unknownFields: "keep" });

const edition2024 = `edition = "2024";
  import option "boundbuf/options.proto";
  export message Outer {
    local message Inner { string name = 1 [(boundbuf.field) = {max_bytes: 2}]; }
    Inner inner = 1;
    int32 id = 2 [features.field_presence = LEGACY_REQUIRED];
  }`;

describe.each(codecs)("with %s", async (codec) => {
  const { Defaults, Car, Song } = await generateAndLoad("test/proto2", `${codec},reflection=true`);

  describe("defaults", () => {
    const expected = {
      negativeZero: -0,
      infinite: Infinity,
      falling: -Infinity,
      undefined: NaN,
      tenth: Math.fround(0.1),
      lowest: -(2 ** 31),
      highest: 2 ** 32 - 1,
      lowestWide: "-9223372036854775808",
      highestWide: "18446744073709551615",
      on: true,
      text: '"é*/\\\n😀',
      raw: [0, 127, 255, 9, 92, 34, 39, 97, 63],
      firstDeclared: 3,
      reverse: -1,
    };
    const names = Object.keys(expected);
    const valuesOf = (m) => Object.fromEntries(names.map((name) => [name, m[name].toJSON?.() ?? m[name]]));
    const call = (m, verb, name, value?) => m[verb + name[0].toUpperCase() + name.slice(1)](value);

    test("show in absent fields, and are not written", () => {
      const m = Defaults.create(newContext({}, 0));
      expect(valuesOf(m)).toEqual(expected);
      expect([names.some((name) => call(m, "has", name)), hexOf(m), toJsonString(m)]).toEqual([false, "", "{}"]);
    });

    test("are written once they are set", () => {
      const m = Defaults.create(newContext());
      for (const name of names) expect(call(m, "set", name, m[name])).toBe(Status.Ok);
      const copy = parsed(Defaults, hexOf(m));
      expect([valuesOf(copy), names.every((name) => call(copy, "has", name))]).toEqual([expected, true]);
    });

    test.each([
      ["clearing each field", (m) => names.map((name) => call(m, "clear", name))],
      ["clear", (m) => m.clear()],
      ["release", (m) => m.release()],
      ["parsing", (m) => m.parseFrom([])],
      ["reading JSON", (m) => fromJsonString(m, "{}")],
      ["moving away", (m) => Defaults.create(m.$ctx).moveFrom(m)],
    ])("come back after %s", (_, empty) => {
      const m = Defaults.create(newContext());
      const others = { on: false, text: "x", raw: [1] };
      for (const name of names) expect(call(m, "set", name, others[name] ?? 1)).toBe(Status.Ok);
      empty(m);
      expect(valuesOf(m)).toEqual(expected);
    });

    test("are not changed by writing to bytes in place", () => {
      const m = Defaults.create(newContext());
      m.mutableRaw().set(0, 1);
      expect(m.raw.toJSON()).toEqual(expected.raw.with(0, 1));
      expect(valuesOf(Defaults.create(newContext()))).toEqual(expected);
    });
  });

  describe("a required field", () => {
    test("is checked at the end of a parse, which keeps what it read", () => {
      const ctx = newContext();
      const car = Car.create(ctx);
      expect(car.parseFrom(fromHex("08 01 12 02 18 01"))).toBe(Status.MissingRequired);
      expect([describeError(ctx), car.towed.gear]).toEqual(["MissingRequired at byte 6, field towed.id", 1]);
      expect(car.mergeFrom(fromHex("12 02 08 00"))).toBe(Status.Ok);
      expect(car.parseFrom(fromHex("12 00 08 01 12 02 08 00"))).toBe(Status.Ok);
    });

    test("undoes an atomic merge", () => {
      const car = parsed(Car, "08 01");
      expect([car.mergeAtomically(fromHex("08 02 12 00")), hexOf(car)]).toEqual([Status.MissingRequired, "08 01"]);
    });

    test("stops writing, and reading JSON", () => {
      const ctx = newContext();
      const car = Car.create(ctx);
      const outcomes = [car.validate(), car.encodedSize(), toBytes(car), toJsonString(car)];
      expect(outcomes).toEqual(Array(4).fill(Status.MissingRequired));
      expect(fromJsonString(car, '{"id":1,"towed":{"id":null}}')).toBe(Status.MissingRequired);
      expect([describeError(ctx), car.hasId()]).toEqual([expect.stringContaining("towed.id"), false]);
    });
  });

  describe("a closed enum", () => {
    const hex = "08 01 18 01 18 02 22 03 03 07 01 2a 04 08 05 10 09";

    test("takes an undeclared value as an unknown field, and a map's whole entry", () => {
      expect(hexOf(parsed(Car, hex))).toBe("08 01 18 01 22 02 03 01");
      expect(hexOf(parsed(Car, hex, keeping()))).toBe("08 01 18 01 22 02 03 01 18 02 20 07 2a 04 08 05 10 09");
    });

    test("is refused an undeclared value by setters and JSON", () => {
      const car = Car.create(newContext());
      expect([
        car.setGear(0),
        car.mutableShifts().push(2),
        car.mutableGearBySpeed().set(1, 2),
        fromJsonString(car, '{"id":1,"gear":2}'),
      ]).toEqual(Array(4).fill(Status.OutOfRange));
    });

    test("gives a map's entry without a value the first that it declares", () => {
      expect(parsed(Car, "08 01 2a 02 08 05").gearBySpeed.get(5)).toBe(3);
    });
  });

  describe("a group", () => {
    const hex = "08 01 33 08 05 13 08 01 14 13 14 34";

    test("nests, repeats and merges", () => {
      expect(hexOf(parsed(Car, "08 01 33 13 08 01 14 34 33 08 05 13 14 34"))).toBe(hex);
      expect(toJsonString(parsed(Car, hex))).toBe('{"id":1,"engine":{"power":5,"valve":[{"open":true},{}]}}');
    });

    test.each([
      ["has no end", "33 08 09", Status.Truncated],
      ["ends as another", "33 08 09 3c", Status.InvalidTag],
      ["ends without a start", "34", Status.InvalidTag],
    ])("leaves no trace if it %s", (_, input, status) => {
      const car = parsed(Car, hex);
      expect([car.mergeFrom(fromHex(input)), hexOf(car)]).toEqual([status, hex]);
    });

    test("counts towards the depth", () => {
      expect(Car.parse(newContext({ maxDepth: 1 }), fromHex(hex))).toBe(Status.DepthLimit);
    });
  });

  test("proto2 leaves lists unpacked and strings unchecked, but JSON holds only UTF-8", () => {
    const car = parsed(Car, "08 01 3a 01 ff 42 02 01 02");
    expect([hexOf(car), toJsonString(car)]).toEqual(["08 01 3a 01 ff 40 01 40 02", Status.InvalidUtf8]);
  });

  describe("editions", () => {
    test.each([
      ["presence", "08 04 10 00", "08 04"],
      ["delimited and length-prefixed children", "1b 08 01 1c 22 00", "1b 08 01 1c 22 00"],
      ["a child in the other encoding, which is unknown", "1a 00 23 24", ""],
      ["a map, which is never delimited", "2a 06 08 01 12 02 1b 1c", "2a 06 08 01 12 02 1b 1c"],
      ["strings without the check", "3a 01 ff 42 06 0a 01 ff 12 01 fe", "3a 01 ff 42 06 0a 01 ff 12 01 fe"],
      ["packing", "48 01 48 02 52 02 01 02", "4a 02 01 02 50 01 50 02"],
      ["open and closed enums", "58 07 60 07", "58 07"],
    ])("each field follows its features: %s", (_, input, output) => {
      expect(hexOf(parsed(Song, input))).toBe(output);
    });

    test("strings are checked unless the field says otherwise", () => {
      expect(Song.parse(newContext(), fromHex("32 01 ff"))).toBe(Status.InvalidUtf8);
    });

    test("2024 works, with bounds from an import of options", async () => {
      const { Outer } = await generateAndLoad(edition2024, codec);
      const parse = (hex) => Outer.create(newContext()).parseFrom(fromHex(hex));
      const statuses = ["0a 04 0a 02 61 61 10 00", "0a 05 0a 03 61 61 61", ""].map(parse);
      expect(statuses).toEqual([Status.Ok, Status.SizeLimit, Status.MissingRequired]);
    });
  });
});
