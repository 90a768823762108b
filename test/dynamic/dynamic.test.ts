import { clone, toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { describeError, Status, unwrap } from "boundbuf";
import { loadSchema } from "boundbuf/dynamic";
import { getExtension } from "boundbuf/extension";
import { fromJsonString, toJsonString } from "boundbuf/json";
import { toObject } from "boundbuf/object";
import { reflectEnum } from "boundbuf/reflect";
import { describe, expect, test } from "vitest";
import { codecs, compile, generate } from "../support/generate.js";
import { hexOf, newContext } from "../support/messages.js";
import { forSeeds } from "../support/random.js";
import { damage, randomWire } from "../support/random-message.js";

const paths = ["test/reflect/catalog.proto", "test/extension/parcel.proto", "test/json/sample.proto"];

function serialized(set, change = (_copy) => {}) {
  const copy = clone(FileDescriptorSetSchema, set);
  change(copy);
  return toBinary(FileDescriptorSetSchema, copy);
}

function load(bytes, options?) {
  const ctx = newContext();
  return unwrap(loadSchema(ctx, bytes, options), ctx);
}

const { set, registry } = compile(paths);
const schema = load(serialized(set));

describe.each(codecs)("beside code generated with %s", async (codec) => {
  const generated = await (await generate(paths, `${codec},reflection=true`)).load();

  test.each(["shop.Item", "post.Parcel", "sample.Node", "sample.Small"])(
    "%s behaves alike on any input",
    (typeName) => {
      const desc = registry.getMessage(typeName);
      const types = [schema.message(typeName), generated[desc.name]];
      const [built, printed] = types.map((type) => [type.MAX_ENCODED_SIZE, type.MAX_FOOTPRINT]);
      expect(built).toEqual(printed);
      forSeeds(60, (random) => {
        const wire = randomWire(desc, random, { type: types[1], wild: true });
        const input = random.chance(0.5) ? damage(wire, random) : wire;
        const [actual, expected] = types.map((type) => {
          const ctx = newContext({ unknownFields: "keep" });
          const message = type.create(ctx);
          message.parseFrom(input);
          return [describeError(ctx), toObject(message), message.validate() || hexOf(message)];
        });
        expect(actual).toEqual(expected);
      });
    },
  );
});

test("a class has accessors, bounds and constants", () => {
  const Item = schema.message("shop.Item");
  const item = Item.create(newContext({}, Item.MAX_FOOTPRINT));
  const statuses = [item.reserve(), item.setId(1), item.setDisplayName("1234567"), item.setDisplayName("a")];
  expect(statuses).toEqual([Status.Ok, Status.Ok, Status.SizeLimit, Status.Ok]);
  expect(hexOf(item)).toBe("08 01 1a 01 61");
  expect([Item.SHELVES, String(Item.FLOOR)]).toEqual([4, "-5000000000"]);
});

test("finds enums, and nothing under other names", () => {
  expect(reflectEnum(schema.enum("shop.Size")).nameOf(schema.enum("shop.Size").ODD)).toBe("SIZE_ODD");
  const missing = [
    schema.message("Item"),
    schema.message("shop.Size"),
    schema.enum("x"),
    schema.extension("__proto__"),
  ];
  expect(missing).toEqual(Array(4).fill(undefined));
});

test("serves JSON as its types and extensions, also if the set leaves out the well-known files", () => {
  const slim = load(
    serialized(set, (copy) => (copy.file = copy.file.filter(({ name }) => !name.startsWith("google/")))),
  );
  const text = '{"any":{"@type":"x/post.Parcel","[post.tilt_angle]":-2},"time":"1970-01-01T00:00:01Z"}';
  const ctx = newContext({ unknownFields: "keep" });
  const known = slim.message("sample.Known").create(ctx);
  expect([fromJsonString(known, text, slim), toJsonString(known, slim)]).toEqual([Status.Ok, text]);
  const parcel = slim.message("post.Parcel").parse(ctx, known.any.value);
  expect(getExtension(parcel, slim.extension("post.tilt_angle")).value).toBe(-2);
});

test("takes files in any order", () => {
  expect(load(serialized(set, (copy) => copy.file.reverse())).types).toHaveLength(schema.types.length);
});

describe("a small set", () => {
  const small = compile('syntax = "proto3"; message M { string a = 1; repeated int32 b = 2; }').set;
  const bytes = serialized(small);
  const withField = (change) =>
    serialized(small, (copy) => Object.assign(copy.file[0].messageType[0].field[1], change));

  test("takes bounds from side files and defaults", () => {
    expect(load(bytes).message("M").MAX_ENCODED_SIZE).toBeUndefined();
    const M = load(bytes, { sideFiles: { "test.options": "M.a max_length:2" }, defaultMaxCount: 1 }).message("M");
    const m = M.create(newContext());
    const statuses = [m.setA("ab"), m.setA("abc"), m.mutableB().assign([1]), m.mutableB().push(2)];
    expect(statuses).toEqual([Status.Ok, Status.SizeLimit, Status.Ok, Status.CountLimit]);
  });

  test.each([
    ["text", Buffer.from('syntax = "proto3";'), {}, "not a binary descriptor set"],
    ["nothing", new Uint8Array(), {}, "not a binary descriptor set"],
    ["a string", "set.binpb", {}, "expected a descriptor set in a Uint8Array"],
    ["a missing import", serialized(small, (copy) => copy.file[0].dependency.push("x.proto")), {}, "lacks x.proto"],
    ["a repeated number", withField({ number: 1 }), {}, "M.b shares the number 1"],
    ["the number 0", withField({ number: 0 }), {}, "M.b has the invalid number 0"],
    ["a name that no schema has", withField({ name: "$ctx" }), {}, '"$ctx"'],
    ["a missing type", withField({ type: 11, typeName: ".Gone" }), {}, "a type that it does not define"],
    ["a bad side file", bytes, { sideFiles: { "test.options": "M.a max_size:" } }, "test.options:1:"],
    ["a misnamed side file", bytes, { sideFiles: { "tset.options": "" } }, "tset.options belongs to no file"],
    ["a bad default", bytes, { defaultMaxBytes: -1 }, "defaultMaxBytes: expected an integer"],
  ])("%s is refused, with the reason", (_, input, options, words) => {
    const ctx = newContext();
    expect(loadSchema(ctx, input, options)).toBe(Status.InvalidArgument);
    expect(describeError(ctx)).toContain(words);
  });

  test("is refused past maxMessageBytes", () => {
    expect(loadSchema(newContext({ maxMessageBytes: bytes.length - 1 }), bytes)).toBe(Status.SizeLimit);
  });
});

test("a damaged set is refused, or gives classes that work", () => {
  const source = `syntax = "proto2"; enum E { A = 1; B = 2; }
    message M {
      optional sint64 a = 1 [default = -4]; repeated E b = 2 [packed = true]; map<string, M> c = 3; required float f = 6;
      oneof o { bytes d = 4 [default = "x"]; M e = 5; }
      extensions 9;
    }
    extend M { optional string x = 9; }`;
  const compiled = compile(source);
  const bytes = serialized(compiled.set, (copy) => delete copy.file[0].sourceCodeInfo);
  const outcomes = new Set();
  forSeeds(400, (random) => {
    const damaged = bytes.with(random.below(bytes.length), random.below(random.chance(0.5) ? 20 : 128));
    const ctx = newContext({ unknownFields: "keep" });
    const result = loadSchema(ctx, damaged);
    outcomes.add(typeof result);
    for (const type of result.types ?? []) {
      const message = type.create(ctx);
      message.parseFrom(randomWire(compiled.registry.getMessage("M"), random));
      toJsonString(message, { ...result, allowPartial: true, alwaysEmitImplicit: true });
      expect(message.clone().equals(message)).toBe(true);
    }
  });
  expect(outcomes).toEqual(new Set(["number", "object"]));
});
