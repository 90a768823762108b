import { create } from "@bufbuild/protobuf";
import { CodeGeneratorRequestSchema } from "@bufbuild/protobuf/wkt";
import { expect, onTestFinished, test } from "vitest";
import { generateFiles } from "../../src/cli/generate-files.js";
import { generate } from "../../src/plugin/generate.js";
import { loadSchemas } from "../../src/schema/schemas.js";
import { scratch } from "../support/programs.js";

const schema = (name, imports = "") => `syntax = "proto3"; ${imports} message ${name} { bytes b = 1; }`;

function enter(files) {
  const home = process.cwd();
  process.chdir(scratch(files));
  onTestFinished(() => process.chdir(home));
}

const boundsIn = (files) => [...files.values()].join().match(/\w+_MAX_BYTES\b.*= \d+/g) ?? [];

async function fromCommand(inputs, parameter = "", include = []) {
  const schemas = loadSchemas(inputs, { include });
  const { files, warnings } = await generateFiles(schemas, schemas.files, parameter);
  return { bounds: boundsIn(files).map((line) => line.replace(/_B_.*= /, " ")), warnings };
}

test("the plugin looks in the folder of the first file to generate, last of all", async () => {
  enter({
    "app/a.proto": schema("A", 'import "lib.proto";'),
    "lib.proto": schema("Lib"),
    "app/lib.options": "Lib.b max_size:3",
    "fw/lib.options": "Lib.b max_size:4",
  });
  const protoFile = loadSchemas(["."]).set.file;
  const run = async (fileToGenerate, parameter = "") =>
    boundsIn((await generate(create(CodeGeneratorRequestSchema, { protoFile, fileToGenerate, parameter }))).files);
  expect(await run(["app/a.proto", "lib.proto"])).toEqual([expect.stringMatching(/^Lib_.* = 3/)]);
  expect(await run(["app/a.proto", "lib.proto"], "options_path=fw")).toEqual([expect.stringMatching(/= 4/)]);
  expect(await run(["lib.proto", "app/a.proto"])).toEqual([]);
});

test("a command finds options_file beside the first schema", async () => {
  enter({ "proto/app/a.proto": schema("A"), "proto/app/fw.options": "A.b max_size:3" });
  expect(await fromCommand(["proto"], "options_file=fw.options")).toEqual({ bounds: ["A 3"], warnings: [] });
});

test("a command does not lend one schema the side file of another", async () => {
  enter({ "proto/a/x.proto": schema("Inner"), "proto/a/x.options": "* max_size:3", "proto/x.proto": schema("Outer") });
  expect(await fromCommand(["proto"])).toEqual({ bounds: ["Inner 3"], warnings: [] });
});

test("a side file that no schema used gets a warning, unless its schema is not in the run", async () => {
  enter({
    "proto/a.proto": schema("A"),
    "proto/a.options": "A.b max_size:1",
    "a.options": "A.b max_size:2",
    "proto/firmware.options": "* max_size:3",
    "proto/other.proto": schema("Other"),
    "proto/other.options": "* max_size:4",
  });
  expect(await fromCommand(["proto/a.proto"])).toEqual({
    bounds: ["A 2"],
    warnings: [
      "proto/a.options:1:1: warning: no schema uses this side file. a.proto uses a.options instead. Remove one of the two.",
      "proto/firmware.options:1:1: warning: no schema uses this side file. Name it as its schema is named, or pass options_file=firmware.options.",
    ],
  });
});
