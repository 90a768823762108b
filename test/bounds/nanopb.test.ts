import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { optionsWithoutEffect, optionTypes } from "../../src/bounds/nanopb/settings.js";
import { compileText } from "../support/descriptors.js";
import { nanopbProto, resolve, sideFiles } from "./resolve.js";

describe("side files", () => {
  const compiled = compileText({
    "dir/a.proto": `syntax = "proto2"; package p;
      enum E { ZERO = 0; }
      message M {
        optional string s = 1; optional bytes b = 2; repeated bytes list = 3; map<string, uint32> my_map = 4;
        optional sint32 i = 5; optional uint64 u = 6; optional fixed32 f = 7; optional E e = 8; optional bool flag = 9;
        oneof choice { string member = 10; }
        message Inner { optional bytes b = 1; }
        extensions 100 to 200;
      }
      extend M { optional bytes extra = 100; }`,
    "user.proto": 'syntax = "proto3"; import "dir/a.proto"; message User { p.M m = 1; bytes b = 2; }',
  });
  const withSideFile = (text, options = {}) =>
    resolve(compiled, { ...sideFiles({ "dir/a.options": text }), ...options });

  test.each([
    ["max_size counts a string's terminator", "p.M.[sb] max_size:8", { s: { maxBytes: 7 }, b: { maxBytes: 8 } }],
    ["a string of size 1 holds nothing", "p.M.s max_size:1", { s: { maxBytes: 0 } }],
    ["max_length is for strings only", "p.M.[sb] max_length:8", { s: { maxBytes: 8 } }],
    [
      "an inherited max_length beats max_size",
      "p.M max_length:3\np.M.s max_size:9",
      { s: { maxBytes: 3 }, member: { maxBytes: 3 } },
    ],
    [
      "max_count is for lists and maps only",
      "* max_count:2\n*.list max_size:1",
      { list: { maxCount: 2, maxBytes: 1 }, my_map: { maxCount: 2 } },
    ],
    [
      "fixed_length is for bytes only",
      "p.M.[sb] max_size:4 fixed_length:true",
      { s: { maxBytes: 3 }, b: { maxBytes: 4, fixedBytes: "orEmpty" } },
    ],
    ["FT_INLINE is fixed_length", "p.M.b max_size:4 type:FT_INLINE", { b: { maxBytes: 4, fixedBytes: "orEmpty" } }],
    [
      "a list's elements and its count are fixed apart",
      "p.M.list max_size:4 max_count:2 fixed_length:true fixed_count:true",
      { list: { maxBytes: 4, fixedBytes: "orEmpty", maxCount: 2, fixedCount: true } },
    ],
    [
      "a later false undoes fixed_length",
      "p.M.b max_size:4 fixed_length:true\np.M.b fixed_length:false",
      { b: { maxBytes: 4 } },
    ],
    [
      "int_size narrows varint integers only",
      "* int_size:IS_8",
      { i: { intBits: 8 }, u: { intBits: 8 }, my_map: { intBits: 8 } },
    ],
    ["int_size does nothing where it is not narrower", "* int_size:32", { u: { intBits: 32 } }],
    ["IS_DEFAULT and IS_64 undo int_size", "p.M.[iu] int_size:8\n*.i int_size:IS_DEFAULT\n*.u int_size:IS_64", {}],
    ["callbacks and pointers have no bound", "p.M.[sb] max_size:4\n*.s type:FT_CALLBACK\n*.b type:FT_POINTER", {}],
    [
      "a pointer keeps what is fixed, and int_size",
      "p.M.list max_size:4 max_count:2 fixed_length:true fixed_count:true\n*.i int_size:8\np.M type:FT_POINTER",
      { list: { maxBytes: 4, fixedBytes: "orEmpty", maxCount: 2, fixedCount: true }, i: { intBits: 8 } },
    ],
    ["a field that falls back to a pointer has no bound", "p.M.list max_count:2 fallback_type:FT_POINTER", {}],
    [
      "max_length leaves room for a terminator that bytes lack",
      "p.M.s max_length:3 type_override:12",
      { s: { maxBytes: 4 } },
    ],
    [
      "bytes held as a string have a terminator, and are not fixed",
      "p.M.b max_size:4 fixed_length:true type_override:TYPE_STRING",
      { b: { maxBytes: 3 } },
    ],
    [
      "a list held as one value has one element",
      "p.M.list label_override:1 max_size:1",
      { list: { maxBytes: 1, maxCount: 1, label: "optional" } },
    ],
    ["an ignored field keeps its bound", "p.M.b max_size:4 type:FT_IGNORE", { b: { maxBytes: 4 } }],
    ["a oneof member is named without its oneof", "p.M.member max_length:2", { member: { maxBytes: 2 } }],
    [
      "a map's parts are named through its entry",
      "p.M.MyMapEntry.key max_size:5\np.M.MyMapEntry.value int_size:16",
      { my_map: { key: { maxBytes: 4 }, intBits: 16 } },
    ],
    ["a map's parts inherit from the entry", "p.M.MyMapEntry max_size:5", { my_map: { key: { maxBytes: 4 } } }],
    ["a map's own max_size does not reach its parts", "p.M.my_map max_size:5", {}],
    ["the later line wins, however wide its pattern", "p.M.b max_size:1\np.?.b max_size:2", { b: { maxBytes: 2 } }],
    ["a star crosses dots", "*.b max_size:2", { b: { maxBytes: 2 }, "Inner.b": { maxBytes: 2 } }],
    [
      "a file is matched by its path",
      "dir/*.proto max_count:2\n*.list max_size:1",
      { list: { maxCount: 2, maxBytes: 1 }, my_map: { maxCount: 2 } },
    ],
    [
      "enums and oneofs are names too",
      "p.E packed_enum:true\np.M.choice anonymous_oneof:true\n*.extensions type:3",
      {},
    ],
  ])("%s", (_, text, expected) => {
    const { fields, errors, warnings } = withSideFile(text);
    expect(fields).toEqual(
      Object.fromEntries(Object.entries(expected).map(([name, bounds]) => [`p.M.${name}`, bounds])),
    );
    expect([...errors, ...warnings]).toEqual([]);
  });

  test.each([
    ["mangle_names:M_STRIP_PACKAGE", "M.Inner.b", "M.MyMapEntry.key", "extra"],
    ["mangle_names:M_FLATTEN", "Inner.b", "MyMapEntry.key", "extra"],
    ["mangle_names:M_PACKAGE_INITIALS package:'unused'", "p.M.Inner.b", "p.M.MyMapEntry.key", "p.extra"],
    ['package:"fw" ".v1"', "fw.v1.M.Inner.b", "fw.v1.M.MyMapEntry.key", "fw.v1.extra"],
  ])("under %s, patterns match the renamed types", (option, ...names) => {
    const { fields, warnings } = withSideFile([`* ${option}`, ...names.map((name) => `${name} max_size:2`)].join("\n"));
    expect(Object.keys(fields).sort()).toEqual(["p.M.Inner.b", "p.M.my_map", "p.extra"]);
    expect(warnings).toEqual([]);
  });

  test("a pattern with the package that renaming took away gets the new name", () => {
    expect(withSideFile("* mangle_names:M_FLATTEN\np.M.Inner.b max_size:2").warnings).toEqual([
      expect.stringContaining("Did you mean Inner.b?"),
    ]);
  });

  test("a pointer's stated sizes are bounds under pointer_bounds, and otherwise a floor for the defaults", () => {
    const text = "p.M.list type:FT_POINTER max_size:9 max_count:7\np.M.s type:FT_CALLBACK max_size:9";
    expect(withSideFile(text).fields).toEqual({});
    expect(withSideFile(text, { pointerBounds: true }).fields).toEqual({ "p.M.list": { maxBytes: 9, maxCount: 7 } });
    const { fields, sources } = withSideFile(text, { defaultMaxBytes: 4, defaultMaxCount: 4 });
    expect(fields).toMatchObject({ "p.M.list": { maxBytes: 9, maxCount: 7 }, "p.M.s": { maxBytes: 8 } });
    expect(sources["p.M.list"]).toBe("default_max_count, raised to nanopb max_count at dir/a.options:1");
    expect(withSideFile(text, { defaultMaxBytes: 20 }).fields["p.M.list"]).toEqual({ maxBytes: 20 });
  });

  test.each([
    ["*.M.* type:FT_IGNORE", "a field"],
    ["p.M skip_message:true\np.M.Inner skip_message:true", "a message"],
  ])("%s leaves %s out, which then needs no size", (line) => {
    const { fields, errors } = withSideFile(`p.M* fixed_length:true fixed_count:true\n*.s max_size:0\n${line}`);
    expect({ fields, errors }).toEqual({ fields: {}, errors: [] });
  });

  test.each([
    ["p.M.i int_size:IS_64", /field p.M.i: the firmware can send 64 bits.*Declare it as sint64/],
    ["p.M.i type_override:TYPE_INT32", /encodes it as int32, and so does boundbuf/],
    ["p.M.flag type_override:TYPE_UINT32", /holds it as uint32, which its declared type cannot follow/],
    ["p.M.s type_override:TYPE_BYTES max_size:4 fixed_length:true", /a string cannot be fixed/],
    ["p.M.my_map max_count:4 fixed_count:true", /a map cannot be fixed/],
    ["p.M.i label_override:LABEL_REPEATED max_count:2", /the firmware holds a list/],
    ["p.M.list max_count:2", /it has no max_size, so nanopb makes it a callback/],
  ])("warns that the two sides differ under %s", (text, warning) => {
    expect(withSideFile(text)).toMatchObject({ errors: [], warnings: [expect.stringMatching(warning)] });
  });

  test("nanopb_setting is the weakest level, and a fault in it is an error", () => {
    const nanopbSettings = ["max_size:3", "max_size=4", "max_count: 1 msgid:2"];
    const { fields, sources, ids } = withSideFile("p.M.b max_size:9\np.M msgid:0", { nanopbSettings });
    expect(fields).toMatchObject({ "p.M.b": { maxBytes: 9 }, "User.b": { maxBytes: 4 }, "p.M.list": { maxCount: 1 } });
    expect([sources["User.b"], ids]).toEqual(["nanopb_setting max_size", { "p.M.Inner": 2, User: 2 }]);
    expect(withSideFile("", { nanopbSettings: ["max_sise:3", "max_size:x"] }).errors).toEqual([
      expect.stringMatching(/^nanopb_setting=max_sise:3: .*Did you mean max_size/),
      expect.stringMatching(/^nanopb_setting=max_size:x: max_size cannot be "x"/),
    ]);
  });

  test("options_file names a file for each schema, or one for all, whose patterns may match in any", () => {
    const files = sideFiles({
      "fw/user%.opts": "User.b max_size:1",
      "all.options": "User.b max_size:2\n*.M.b max_size:3\nx type:1",
    });
    expect(resolve(compiled, { ...files, optionsFile: "fw/%s%%.opts" }).fields).toEqual({ "User.b": { maxBytes: 1 } });
    expect(resolve(compiled, { ...files, optionsFile: "all.options" })).toMatchObject({
      fields: { "User.b": { maxBytes: 2 }, "p.M.b": { maxBytes: 3 } },
      warnings: [expect.stringMatching(/^all.options:3:1: warning: the pattern x matches nothing/)],
    });
    expect(resolve(compiled, { ...files, optionsFile: "lost.options" }).errors).toEqual([
      expect.stringContaining("options_file=lost.options names no file"),
    ]);
  });

  test("bounds extensions, gives ids, and says which line a bound came from", () => {
    const { fields, ids, sources } = withSideFile("p.M msgid:5\n\np.extra max_size:3");
    expect({ fields, ids }).toEqual({ fields: { "p.extra": { maxBytes: 3 } }, ids: { "p.M": 5 } });
    expect(sources["p.extra"]).toBe("nanopb max_size at dir/a.options:3");
  });

  test("warns of a pattern that matches nothing, and of an unknown option", () => {
    const { fields, warnings } = withSideFile(
      "M.s max_size:2\np.m.list max_size:2\nUser.b max_size:2\np.M.b max_sise:2",
    );
    expect(fields).toEqual({});
    expect(warnings).toEqual([
      "dir/a.options:4:7: warning: unknown nanopb option max_sise is ignored. Did you mean max_size?",
      "dir/a.options:1:1: warning: the pattern M.s matches nothing in dir/a.proto. Did you mean p.M.s?",
      "dir/a.options:2:1: warning: the pattern p.m.list matches nothing in dir/a.proto. Did you mean p.M.list?",
      expect.stringMatching(/^dir\/a.options:3:1: warning: the pattern User.b matches nothing/),
    ]);
  });

  test("an imported file has the same bounds and errors as when it is generated, but no warnings", () => {
    const text = "p.M.b max_size:2\nnothing max_size:2 unheard_of:1\nbroken";
    const imported = withSideFile(text, { generated: [compiled.registry.getFile("user.proto")] });
    expect(imported).toEqual({ ...withSideFile(text), warnings: [] });
    expect(imported).toMatchObject({ fields: { "p.M.b": { maxBytes: 2 } }, errors: [expect.stringMatching(/:3:1: /)] });
  });

  test.each([
    ["p.M.s max_size:0", /^dir\/a.options:1:7: field p.M.s: .*at least 1: a string's size counts its terminator/],
    ["p.M.list max_count:-1", /max_count is -1\. Make it at least 0/],
    ["p.M.b fixed_length:true", /fixed_length needs a bound on its length\. Add max_size/],
    ["p.M.list fixed_count:true", /fixed_count needs a bound on its count\. Add max_count/],
  ])("refuses %s", (text, message) => {
    expect(withSideFile(text).errors).toEqual([expect.stringMatching(message)]);
  });
});

test("each of the six levels beats those before it", () => {
  const levels = ["file line", "fileopt", "message line", "msgopt", "field line", "inline"];
  const [sources, texts] = [{ "nanopb.proto": nanopbProto() }, {}];
  for (const top of levels.keys()) {
    const set = (level, text) => (level <= top ? text.replace("#", level + 1) : "");
    sources[`f${top}.proto`] = `syntax = "proto3"; package p${top}; import "nanopb.proto";
      ${set(1, "option (nanopb_fileopt).max_size = #;")}
      message M {
        ${set(3, "option (nanopb_msgopt).max_size = #;")}
        bytes b = 1 ${set(5, "[(nanopb).max_size = #]")};
        message Nested { bytes b = 1; }
      }`;
    const lines = [set(4, "*.M.b max_size:#"), set(2, "*.M max_size:#"), set(0, `f${top}.proto max_size:#`)];
    texts[`f${top}.options`] = lines.join("\n");
  }
  const { fields } = resolve(compileText(sources), sideFiles(texts));
  expect(levels.map((_, top) => fields[`p${top}.M.b`].maxBytes)).toEqual([1, 2, 3, 4, 5, 6]);
  // A nested message inherits from the file, not from its parent.
  expect(levels.map((_, top) => fields[`p${top}.M.Nested.b`].maxBytes)).toEqual([1, 2, 2, 2, 2, 2]);
});

test("reads inline options from a copy of nanopb.proto that has a package", () => {
  const { fields, ids, warnings } = resolve(
    compileText({
      "vendor/pb.proto": nanopbProto("package vendor;"),
      "test.proto": `syntax = "proto3"; import "vendor/pb.proto";
        message M {
          option (vendor.nanopb_msgopt) = { msgid: 4000000000 no_unions: true };
          repeated string s = 1 [(vendor.nanopb).max_length = 3, (vendor.nanopb).max_count = 2];
          int32 i = 2 [(vendor.nanopb) = { int_size: IS_16 max_size: 9 homemade: true }];
          bytes b = 3 [(vendor.nanopb) = { max_size: 9 type: FT_CALLBACK }];
        }`,
    }),
  );
  expect(fields).toEqual({ "M.s": { maxBytes: 3, maxCount: 2 }, "M.i": { intBits: 16 } });
  expect(ids).toEqual({ M: 4000000000 });
  expect(warnings).toEqual([expect.stringMatching(/^test.proto:5:\d+: warning: unknown nanopb option homemade/)]);
});

test("the options of a whole run do not reach the files that declare options", () => {
  const compiled = compileText({
    "nanopb.proto": `${nanopbProto()} message More { optional string name = 1 [default = "rather long"]; }`,
    "test.proto": 'syntax = "proto3"; import "nanopb.proto"; message M { bytes b = 1; }',
  });
  for (const options of [
    { nanopbSettings: ["max_size:2"] },
    { optionsFile: "x", ...sideFiles({ x: "* max_size:2" }) },
  ]) {
    const { fields, errors, warnings } = resolve(compiled, options);
    expect({ fields, errors, warnings }).toEqual({ fields: { "M.b": { maxBytes: 2 } }, errors: [], warnings: [] });
  }
});

test("the manual names every option", () => {
  const manual = readFileSync("docs/nanopb.md", "utf8");
  const [effect, none] = manual.split("## Options that have ").slice(1);
  expect(Object.keys(optionTypes).filter((name) => !effect.includes(`\`${name}\``))).toEqual([]);
  expect(optionsWithoutEffect.filter((name) => !none.includes(`\`${name}\``))).toEqual([]);
});
