import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { describe, expect, test } from "vitest";
import { loadSchemas } from "../../src/schema/schemas.js";
import { scratch } from "../support/programs.js";

const proto = (body) => `syntax = "proto3";\n${body}\n`;
const tree = {
  "api/radio/mesh.proto": proto('import "radio/config.proto"; message Mesh { Config config = 1; }'),
  "api/radio/config.proto": proto("message Config {}"),
  "api/radio/lone.proto": proto("message Lone {}"),
};

function load(dir, inputs, options = {}) {
  const inDir = (paths) => paths.map((path) => join(dir, path));
  return loadSchemas(inDir(inputs), { include: inDir(options.include ?? []), exclude: inDir(options.exclude ?? []) });
}

const names = (...args) =>
  load(...args)
    .files.map((file) => file.name)
    .sort();

describe("import roots", () => {
  test.each([".", "api", "api/radio"])("are found from the imports when the input is %s", (input) => {
    const dir = scratch(tree);
    const schemas = load(dir, [input]);
    expect(schemas.files.map((file) => file.name).sort()).toEqual(["radio/config", "radio/lone", "radio/mesh"]);
    expect(schemas.optionsPath).toEqual([join(dir, "api"), join(dir, "api/radio")]);
  });

  test("of a single file lie above it if its imports say so", () => {
    expect(names(scratch(tree), ["api/radio/mesh.proto"])).toEqual(["radio/mesh"]);
  });

  test("of a file without imports are its folder, or the -I folder that holds it", () => {
    const dir = scratch(tree);
    expect(names(dir, ["api/radio/lone.proto"])).toEqual(["lone"]);
    expect(names(dir, ["api/radio/lone.proto"], { include: ["api"] })).toEqual(["radio/lone"]);
  });

  test("stay put when a schema reaches into a neighbouring tree", () => {
    const dir = scratch({ "app/a.proto": proto('import "vendor/v.proto";'), "vendor/v.proto": proto("") });
    expect(names(dir, ["app"])).toEqual(["a"]);
  });

  test("may be several, may overlap, and may import from each other", () => {
    const dir = scratch({ ...tree, "app/a.proto": proto('import "radio/mesh.proto";') });
    expect(names(dir, ["app", "api", "api/radio"])).toEqual(["a", "radio/config", "radio/lone", "radio/mesh"]);
  });

  test("are not shown by imports in comments and strings", () => {
    const text = '// import "a.proto";\n/* ; import "b.proto"; */ option java_package = "; import \'c.proto\';";';
    expect(names(scratch({ "x.proto": proto(text) }), ["."])).toEqual(["x"]);
  });
});

describe("the options files", () => {
  const user = proto('import "boundbuf/options.proto"; import "protocyte/options.proto";');

  test("come with the package", () => {
    const { allFiles } = load(scratch({ "a.proto": user }), ["."]);
    expect(allFiles.map((file) => file.name)).toEqual(
      expect.arrayContaining(["boundbuf/options", "protocyte/options"]),
    );
  });

  test.each(["protocyte", "third_party/protocyte"])("yield to the user's copy in %s", (folder) => {
    const copy = `${folder}/options.proto`;
    const dir = scratch({ "a.proto": user, [copy]: readFileSync("proto/protocyte/options.proto", "utf8") });
    expect(load(dir, ["."]).paths.get("protocyte/options.proto")).toBe(join(dir, copy));
  });
});

describe("inputs", () => {
  test("leave out hidden entries, node_modules and what is excluded, and follow a circle of links once", () => {
    const dir = scratch({ "a.proto": proto(""), ".#a.proto": "x", "node_modules/b.proto": "x", "old/c.proto": "x" });
    symlinkSync(dir, join(dir, "again"));
    expect(names(dir, ["."], { exclude: ["old"] })).toEqual(["a"]);
  });

  test.each(["\r\n", "\r"])("may be in UTF-16, with lines that end in %j", (lineEnd) => {
    const dir = scratch(tree);
    const text = `\ufeff// A mesh\n${tree["api/radio/mesh.proto"]}`.replaceAll("\n", lineEnd);
    writeFileSync(join(dir, "api/radio/mesh.proto"), text, "utf16le");
    expect(load(dir, ["api/radio/mesh.proto"]).registry.getMessage("Mesh").fields[0].message.name).toBe("Config");
  });

  test("may be a descriptor set, in any order and without Google's files", () => {
    const dir = scratch({ ...tree, "api/t.proto": proto('import "google/protobuf/any.proto";') });
    const { set } = load(dir, ["api"]);
    const file = set.file.filter(({ name }) => !name.startsWith("google/")).reverse();
    writeFileSync(join(dir, "set.binpb"), toBinary(FileDescriptorSetSchema, { ...set, file }));
    expect(names(dir, ["set.binpb"])).toEqual(["radio/config", "radio/lone", "radio/mesh", "t"]);
  });
});

test.each([
  ["a missing input", {}, ["nowhere"], /nowhere: no such file or folder/],
  ["a folder without schemas", { "a.txt": "" }, ["."], /no \.proto files/],
  ["a file that is no descriptor set", { "a.txt": "hello" }, ["a.txt"], /a\.txt: not a \.proto file/],
  [
    "each missing import",
    { "a.proto": proto('import "lost/x.proto";\n import "../y.proto";') },
    ["."],
    /a\.proto:2:1: cannot find the import "lost\/x.proto": .*-I.*\n.*a\.proto:3:2: .*from an import root/,
  ],
  [
    "each fault that the compiler finds",
    { "s/a.proto": proto("message A { X x = 1; }"), "s/b.proto": proto("\nmessage B { Y y = 1; }") },
    ["s"],
    /s\/a\.proto:2:13: .*X.*\n.*s\/b\.proto:3:13: .*Y/,
  ],
  [
    "two files with one name",
    { "a/x.proto": proto("message A {}"), "b/x.proto": proto("message B {}") },
    ["a", "b"],
    /a\/x\.proto and .*b\/x\.proto both have the import name "x.proto"/,
  ],
])("names %s", (_, files, inputs, message) => {
  expect(() => load(scratch(files), inputs)).toThrow(message);
});
