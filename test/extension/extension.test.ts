import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fromBinary, toJson } from "@bufbuild/protobuf";
import { describeError, Status, toBytes, unwrap } from "boundbuf";
import { clearExtension, getExtension, hasExtension, setExtension } from "boundbuf/extension";
import { fromJsonString, toJsonString } from "boundbuf/json";
import { build } from "esbuild";
import { describe, expect, test } from "vitest";
import { packageRoot } from "../../src/support/package.js";
import { codecs, generate, generateAndLoad } from "../support/generate.js";
import { hexOf, newContext, parsed } from "../support/messages.js";
import { scratch } from "../support/programs.js";
import { typeErrors } from "../support/typecheck.js";

const keeping = (budget?) => newContext({ unknownFields: "keep" }, budget);

/** An extension's value, as plain data. */
function get(message, extension) {
  const result = unwrap(getExtension(message, extension), message.$ctx);
  const plain = JSON.stringify(result.value);
  result.release();
  return plain && JSON.parse(plain);
}

describe.each(codecs)("with %s", async (codec) => {
  const output = await generate("test/extension/parcel.proto", `${codec},reflection=true`);
  const exports = await output.load();
  const { Parcel, Label, Label_label, Seal, tiltAngle, serial, note, care, stops, tags, seal, photo } = exports;
  const extensions = [tiltAngle, serial, note, care, Label_label, stops, tags, seal, photo];
  const labelOf = (ctx) => parsed(Label, "0a 01 41", ctx);

  test("an absent extension reads as its default", () => {
    const parcel = Parcel.create(keeping());
    expect(extensions.map((each) => get(parcel, each))).toEqual([-3, "0", "none", 1, undefined, [], [], undefined, []]);
    expect(extensions.some((each) => hasExtension(parcel, each))).toBe(false);
  });

  test.each([
    ["a zero", tiltAngle, () => 0, 0, "a0 06 00"],
    ["a negative number", tiltAngle, () => -1, -1, "a0 06 01"],
    ["64 bits", serial, () => 2n ** 35n, "34359738368", "a8 06 80 80 80 80 80 01"],
    ["a string", note, () => "é", "é", "b2 06 02 c3 a9"],
    ["an enum", care, () => 2, 2, "b8 06 02"],
    ["a message", Label_label, labelOf, { town: "A" }, "c2 06 03 0a 01 41"],
    ["a packed list", stops, () => [1, 2], [1, 2], "ca 06 02 01 02"],
    ["a list", tags, () => ["a", ""], ["a", ""], "d2 06 01 61 d2 06 00"],
    ["a group", seal, (ctx) => parsed(Seal, "08 01", ctx), { broken: true }, "db 06 08 01 dc 06"],
    ["bytes", photo, () => [255], [255], "e2 06 01 ff"],
  ])("sets, gets and clears %s, and leaves other unknown fields alone", (_, extension, make, plain, hex) => {
    const parcel = parsed(Parcel, "08 01 10 02 c0 0c 03", keeping());
    for (let i = 0; i < 2; i++) expect(setExtension(parcel, extension, make(keeping()))).toBe(Status.Ok);
    expect(hexOf(parcel)).toBe(`08 01 10 02 ${hex} c0 0c 03`);
    expect(extensions.filter((each) => hasExtension(parcel, each))).toEqual([extension]);
    expect(get(parcel.clone(keeping()), extension)).toEqual(plain);
    expect(clearExtension(parcel, extension)).toBe(Status.Ok);
    expect([hasExtension(parcel, extension), hexOf(parcel)]).toEqual([false, "08 01 10 02 c0 0c 03"]);
  });

  test("occurrences merge as those of fields do", () => {
    const hex = "a0 06 02 c2 06 03 0a 01 41 c8 06 01 a0 06 04 c2 06 02 10 07 ca 06 02 02 03";
    const parcel = parsed(Parcel, hex, keeping());
    const values = [tiltAngle, Label_label, stops].map((each) => get(parcel, each));
    expect(values).toEqual([2, { town: "A", floor: 7 }, [1, 2, 3]]);
  });

  test("an undeclared enum value, another wire type and an empty packed run are no value", () => {
    const parcel = parsed(Parcel, "b8 06 09 b0 06 01 ca 06 00", keeping());
    expect([care, note, stops].map((each) => hasExtension(parcel, each))).toEqual([false, false, false]);
    expect([care, note, stops].map((each) => get(parcel, each))).toEqual([1, "none", []]);
  });

  test("the order of setting does not show, and an empty list clears", () => {
    const [a, b] = [Parcel.create(keeping()), Parcel.create(keeping())];
    for (const [extension, value] of [
      [care, 1],
      [stops, [1]],
      [serial, 5],
      [stops, []],
    ])
      setExtension(a, extension, value);
    for (const [extension, value] of [
      [serial, 5],
      [care, 1],
    ])
      setExtension(b, extension, value);
    expect([a.equals(b), hexOf(a)]).toEqual([true, "a8 06 05 b8 06 01"]);
  });

  test("a value that does not fit is refused, and the old one stays", () => {
    const hex = "b2 06 01 61 b8 06 02 c2 06 03 0a 01 41 ca 06 01 01";
    const parcel = parsed(Parcel, hex, keeping());
    expect([
      setExtension(parcel, note, "123456789"),
      setExtension(parcel, care, 3),
      setExtension(parcel, stops, [1, 2, 3, 4]),
      setExtension(parcel, Label_label, Label.create(keeping())),
      setExtension(parcel, Label_label, parcel),
    ]).toEqual([
      Status.SizeLimit,
      Status.OutOfRange,
      Status.CountLimit,
      Status.MissingRequired,
      Status.InvalidArgument,
    ]);
    expect(hexOf(parcel)).toBe(hex);
  });

  test("a bad value on the wire fails when it is read, and leaves nothing in use", () => {
    const ctx = keeping();
    const parcel = parsed(Parcel, "c2 06 02 10 07 ca 06 04 01 02 03 04", ctx);
    ctx.trim();
    const used = ctx.allocator.used;
    expect(getExtension(parcel, stops)).toBe(Status.CountLimit);
    expect(getExtension(parcel, Label_label)).toBe(Status.MissingRequired);
    expect(describeError(ctx)).toBe("MissingRequired at field label.town");
    expect(ctx.allocator.used).toBe(used);
  });

  test("a result is filled again, even from a message inside it", () => {
    const parcel = parsed(Parcel, "c2 06 0b 0a 01 41 1a 06 c2 06 03 0a 01 42", keeping());
    const result = getExtension(parcel, Label_label);
    expect(getExtension(result.value.returned, Label_label, result)).toBe(result);
    expect([String(result.value.town), result.value.returned]).toEqual(["B", undefined]);
    expect(getExtension(parcel, note, result)).toBe(Status.InvalidArgument);
  });

  test("every budget gives the new value or keeps the old, and leaks nothing", () => {
    const outcomes = new Set();
    const values = ["a".repeat(100), "b".repeat(50)];
    for (let budget = 0; budget < 1600; budget += 8) {
      const ctx = keeping(budget);
      const parcel = Parcel.create(ctx);
      if (parcel.parseFrom([0xd2, 6, 1, 0x78]) !== Status.Ok) continue;
      const status = setExtension(parcel, tags, values);
      outcomes.add(status);
      expect(get(parcel.clone(keeping()), tags)).toEqual(status === Status.Ok ? values : ["x"]);
      parcel.release();
      ctx.trim();
      expect(ctx.allocator.used).toBe(0);
    }
    expect(outcomes).toEqual(new Set([Status.OutOfMemory, Status.Ok]));
  });

  test("needs its own message, and a context that keeps unknown fields", () => {
    const ctx = newContext();
    const parcel = Parcel.create(ctx);
    for (const use of [getExtension, setExtension]) {
      expect([use(labelOf(keeping()), care), use(null, care), use(Parcel.create(keeping()), null)]).toEqual(
        Array(3).fill(Status.InvalidArgument),
      );
      expect(use(parcel, care)).toBe(Status.InvalidArgument);
      expect(describeError(ctx)).toContain('unknownFields: "keep"');
    }
    expect(fromJsonString(parcel, '{"[post.care]":1}', { extensions })).toBe(Status.InvalidArgument);
    expect(describeError(ctx)).toContain('unknownFields: "keep"');
  });

  test("JSON has the extensions that it is told of, as protobuf-es has them", () => {
    const json = {
      id: 1,
      "[post.tilt_angle]": 0,
      "[post.care]": "CARE_COLD",
      "[post.Label.label]": { town: "A", returned: { "[post.serial]": "5" } },
      "[post.stops]": [1, 2],
      "[post.seal]": { broken: false },
    };
    const text = JSON.stringify(json);
    const ctx = keeping();
    const parcel = Parcel.create(ctx);
    expect(fromJsonString(parcel, text, { extensions })).toBe(Status.Ok);
    expect([toJsonString(parcel, { extensions }), toJsonString(parcel)]).toEqual([text, '{"id":1}']);
    const { registry } = output.schemas;
    const desc = registry.getMessage("post.Parcel");
    expect(toJson(desc, fromBinary(desc, toBytes(parcel)), { registry })).toEqual(json);

    expect(fromJsonString(parcel, text)).toBe(Status.InvalidArgument);
    expect(describeError(ctx)).toContain('in the option "extensions"');
    expect(fromJsonString(parcel, '{"[post.note]":"123456789"}', { extensions })).toBe(Status.SizeLimit);
    expect(fromJsonString(parcel, '{"[post.care]":null,"[post.stops]":[]}', { extensions })).toBe(Status.Ok);
    expect(hexOf(parcel)).toBe("");
  });

  describe("a message set", async () => {
    const { Bag, Coin, Coin_near, Coin_far } = await generateAndLoad(
      `syntax = "proto2";
      message Bag { option message_set_wire_format = true; extensions 4 to max; }
      message Coin {
        optional int32 worth = 1;
        optional int32 year = 2;
        extend Bag { optional Coin near = 5; optional Coin far = 2000000000; }
      }`,
      `${codec},reflection=true`,
    );
    const items = "0b 10 05 1a 02 08 01 0c 0b 10 80 a8 d6 b9 07 1a 00 0c";

    test("writes items, with numbers too large for a tag", () => {
      const bag = Bag.create(keeping());
      setExtension(bag, Coin_far, Coin.create(keeping()));
      setExtension(bag, Coin_near, parsed(Coin, "08 01"));
      expect(hexOf(bag)).toBe(items);
      clearExtension(bag, Coin_near);
      expect([get(bag, Coin_near), get(bag, Coin_far)]).toEqual([undefined, {}]);
    });

    test("reads an item's parts in either order, and merges items", () => {
      const bag = parsed(Bag, "0b 1a 02 08 01 10 05 0c 0b 10 06 1a 00 0c 0b 10 05 1a 02 10 02 0c", keeping());
      expect([get(bag, Coin_near), hasExtension(bag, Coin_far)]).toEqual([{ worth: 1, year: 2 }, false]);
    });

    test("goes to JSON and back", () => {
      const options = { extensions: [Coin_far, Coin_near] };
      const text = toJsonString(parsed(Bag, items, keeping()), options);
      expect(text).toBe('{"[Coin.near]":{"worth":1},"[Coin.far]":{}}');
      const bag = Bag.create(keeping());
      expect([fromJsonString(bag, text, options), hexOf(bag)]).toEqual([Status.Ok, items]);
    });
  });

  test("an extension yields its name to the language and to the file's types, and imports yield to it", async () => {
    const files = {
      "a.proto": 'syntax = "proto2"; package a; message Box { extensions 1 to 9; }',
      "b.proto": `edition = "2023"; package b; import "a.proto"; message myBox {}
        extend a.Box { int32 class = 1; int32 my_box = 2; int32 Box = 3 [default = 7]; string Utf8 = 4; }`,
    };
    const output = await generate(files, codec);
    const [a, b] = await Promise.all([output.load("a_bb.ts"), output.load("b_bb.ts")]);
    const box = parsed(a.Box, "08 01 10 02 22 01 ff", keeping());
    expect([b.class$, b.myBox$, b.Box].map((each) => get(box, each))).toEqual([1, 2, 7]);
    expect(getExtension(box, b.Utf8)).toBe(Status.InvalidUtf8);
  });

  test("a program that imports no extension does not grow", async () => {
    const sizeWith = async (extend) => {
      const { dir } = await generate(`syntax = "proto2"; message M { extensions 5 to 9; } ${extend}`, codec);
      const { outputFiles } = await build({
        stdin: { contents: 'export { M } from "./test_bb.js";', resolveDir: dir },
        tsconfig: join(packageRoot, "tsconfig.json"),
        bundle: true,
        format: "esm",
        minifySyntax: true,
        minifyWhitespace: true,
        write: false,
      });
      return outputFiles[0].text.length;
    };
    expect(await sizeWith("extend M { repeated string a = 5; optional M b = 6; }")).toBe(await sizeWith(""));
  });
});

test("the compiler knows each extension's message and value", async () => {
  const { files } = await generate("test/extension/parcel.proto");
  const claims = readFileSync(new URL("type-claims.ts", import.meta.url), "utf8");
  const dir = scratch({ ...Object.fromEntries(files), "claims.ts": claims, "package.json": '{"type":"module"}' });
  expect(typeErrors([join(dir, "claims.ts")])).toEqual([]);
});
