import { describeError, Status, unwrap } from "boundbuf";
import { clearField, getField, hasField, mutableField, reflectEnum, reflectMessage, setField } from "boundbuf/reflect";
import { Timestamp } from "boundbuf/wkt";
import { describe, expect, test } from "vitest";
import { codecs, generate } from "../support/generate.js";
import { fromHex, hexOf, newContext, parsed } from "../support/messages.js";

const schema = "test/reflect/catalog.proto";

describe.each(codecs)("with %s", async (codec) => {
  const { Item, Item_Box, Size, Grade } = await (await generate(schema, `${codec},reflection=true`)).load();
  const info = unwrap(reflectMessage(Item));
  const field = (name) => info.field(name);

  describe("a message", () => {
    test("has its name, and its fields in order of declaration", () => {
      expect([info.typeName, info.deprecated]).toEqual(["shop.Item", false]);
      expect(info.fields.map((each) => each.number)).toEqual([3, 1, 2, 4, 5, 6, 7, 8]);
      expect(reflectMessage(Item.create(newContext()))).toBe(info);
      expect(reflectMessage(Item_Box)).toMatchObject({ typeName: "shop.Item.Box", deprecated: true });
      expect(reflectMessage(Timestamp)).toMatchObject({ typeName: "google.protobuf.Timestamp" });
    });

    test("finds a field by number and by each of its names", () => {
      expect([2, "clone", "clone$", "copy"].map(field)).toEqual(Array(4).fill(info.fields[2]));
      expect([9, "2", "constructor", "__proto__", null].map(field)).toEqual(Array(5).fill(undefined));
    });

    test.each([
      { name: "display_name", jsonName: "displayName", type: "string", presence: "explicit", maxBytes: 6 },
      { name: "id", shape: "singular", type: "uint64", presence: "required", maxBytes: undefined, deprecated: false },
      { name: "clone", propertyName: "clone$", jsonName: "copy", presence: "implicit", deprecated: true },
      { name: "code", type: "bytes", maxBytes: 2, fixedBytes: true },
      { name: "sizes", shape: "list", type: "enum", enumType: Size, packed: true, maxCount: 2, fixedCount: false },
      { name: "grades", shape: "map", enumType: Grade, maxCount: 3, key: { type: "string", maxBytes: 4 } },
      { name: "box", type: "message", messageType: Item_Box, oneof: "sold_as", delimited: true },
    ])("describes $name", (expected) => {
      expect(field(expected.name)).toMatchObject(expected);
    });

    test("has its fields named in errors", () => {
      const ctx = newContext();
      Item.parse(ctx, fromHex("43 0a 04 02 02 02 02 44"));
      expect(describeError(ctx)).toBe("CountLimit at byte 1, field box.edges");
    });
  });

  describe("access by field", () => {
    const hex = "08 01 10 02 1a 01 61 22 02 01 02 2a 01 01 32 05 0a 01 6b 10 02 43 0a 03 02 04 06 44";

    test("copies and clears a message of any type", () => {
      const [source, target] = [parsed(Item, hex), Item.create(newContext())];
      const present = info.fields.filter((each) => hasField(source, each));
      expect(present).toHaveLength(7);
      for (const each of present) expect(setField(target, each, getField(source, each))).toBe(Status.Ok);
      expect(hexOf(target)).toBe(hex);
      for (const each of present) expect(clearField(target, each)).toBe(Status.Ok);
      expect(target.equals(Item.create(newContext()))).toBe(true);
    });

    test("refuses what the setters refuse, and keeps the old value", () => {
      const item = parsed(Item, hex);
      expect([
        setField(item, field("display_name"), "1234567"),
        setField(item, field("id"), -1),
        setField(item, field("sizes"), [1, 1, 1]),
        setField(item, field("grades"), {}),
        setField(item, field("weight"), "1"),
        setField(item, field("box"), item),
      ]).toEqual([Status.SizeLimit, Status.OutOfRange, Status.CountLimit, ...Array(3).fill(Status.InvalidArgument)]);
      expect(hexOf(item)).toBe(hex);
    });

    test("changes children, bytes and containers in place", () => {
      const item = parsed(Item, "08 01 3d 00 00 80 3f");
      expect(mutableField(item, field("box"))).toBe(item.box);
      mutableField(item, field("code")).set(1, 9);
      mutableField(item, field("grades")).set("", Grade.SECOND);
      expect(hexOf(item)).toBe("08 01 22 02 00 09 32 04 0a 00 10 02 43 44");
      expect(mutableField(item, field("id"))).toBe(Status.InvalidArgument);
    });

    test("takes no field of another type", () => {
      const box = Item_Box.create(newContext());
      for (const other of [field(1), undefined]) {
        expect([getField(box, other), hasField(box, other)]).toEqual([undefined, false]);
        const statuses = [setField(box, other, 1), clearField(box, other), mutableField(box, other)];
        expect(statuses).toEqual(Array(3).fill(Status.InvalidArgument));
      }
    });
  });

  describe("an enum", () => {
    const [size, grade] = [unwrap(reflectEnum(Size)), unwrap(reflectEnum(Grade))];

    test("is still a plain object of numbers", () => {
      expect({ ...Size }).toEqual({ UNSPECIFIED: 0, SMALL: 1, TINY: 1, ODD: -1 });
    });

    test("has its names and traits", () => {
      expect(size).toMatchObject({ typeName: "shop.Size", closed: false, deprecated: false });
      expect(grade).toMatchObject({ typeName: "shop.Grade", closed: true, deprecated: true });
      expect(size.values[2]).toEqual({ name: "SIZE_TINY", propertyName: "TINY", number: 1, deprecated: true });
    });

    test("turns numbers into names and back, with the first of aliases", () => {
      expect([1, -1, 2].map((number) => size.nameOf(number))).toEqual(["SIZE_SMALL", "SIZE_ODD", undefined]);
      expect(["SIZE_TINY", "TINY", "toString"].map((name) => size.numberOf(name))).toEqual([1, undefined, undefined]);
    });

    test("converts with a fallback", () => {
      expect([0, 1, 7, "SIZE_ODD", "ODD"].map((value) => size.from(value, null))).toEqual([0, 1, null, -1, null]);
    });

    test("knows the unspecified value, and what is reserved", () => {
      expect([size.isUnspecified(0), size.isUnspecified(1), grade.isUnspecified(0)]).toEqual([true, false, false]);
      const candidates = [4, 5, 6, 10, 10.5, 12, 13, "SIZE_HUGE", "SIZE_SMALL"];
      expect(candidates.filter((each) => size.isReserved(each))).toEqual([5, 10, 12, "SIZE_HUGE"]);
    });
  });

  test("without reflection=true no names are printed, and asking for them says so", async () => {
    const output = await generate(schema, codec);
    expect(output.files.get("catalog_bb.ts")).not.toMatch(/"(shop\.|display_name|SIZE_|sold_as)/);
    const bare = await output.load();
    const ctx = newContext();
    const answers = [reflectMessage(bare.Item), reflectEnum(bare.Size), reflectMessage(bare.Item.create(ctx))];
    expect(answers).toEqual(Array(3).fill(Status.NeedsReflection));
    expect(describeError(ctx)).toContain("reflection=true");
  });
});
