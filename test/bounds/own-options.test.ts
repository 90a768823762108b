import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { expect, test } from "vitest";
import { compileText, describeSet, inScratchFolder } from "../support/descriptors.js";
import { resolve } from "./resolve.js";

const header = 'syntax = "proto3"; import "protocyte/options.proto"; import "boundbuf/options.proto";';

const everything = `${header}
  option (protocyte.package_constant) = { name: "N" u32: 3 };
  message M {
    option (protocyte.constant) = { name: "TWICE" u32_expr: "N * 2" };
    option (boundbuf.message).id = 7;
    bytes plain = 1 [(protocyte.array).max = 4];
    optional bytes exact = 2 [(protocyte.array).expr = "TWICE", (protocyte.array).fixed = true];
    oneof choice { bytes member = 3 [(protocyte.array) = { max: 5 }]; }
    repeated bytes list = 4 [(protocyte.array) = { max: 2 fixed: true }, (boundbuf.field).max_bytes = 9];
    string empty = 5 [(protocyte.array) = {}, (boundbuf.field) = {}];
    string text = 6 [deprecated = false,
      (boundbuf.field).max_bytes_expr = "N + 0.9"];
    map<string, bytes> table = 7 [(boundbuf.field) = { max_count_expr: "N" max_key_bytes_expr: "TWICE" max_bytes: 1 }];
    bytes agreed = 8 [(boundbuf.field) = { max_bytes: 3 fixed: true }, (protocyte.array).expr = "N"];
    repeated M children = 9 [(boundbuf.field) = { max_count: 4294967295 fixed: true }];
    message Zero { option (boundbuf.message).id = 0; }
  }`;

test("reads every form of both options, with the line of each", () => {
  const { fields, sources, ids, errors } = resolve(compileText(everything));
  expect(errors).toEqual([]);
  expect(fields).toEqual({
    "M.plain": { maxBytes: 4 },
    "M.exact": { maxBytes: 6, fixedBytes: "exact" },
    "M.member": { maxBytes: 5 },
    "M.list": { maxCount: 2, fixedCount: true, maxBytes: 9 },
    "M.text": { maxBytes: 3 },
    "M.table": { maxCount: 3, maxBytes: 1, key: { maxBytes: 6 } },
    "M.agreed": { maxBytes: 3, fixedBytes: "exact" },
    "M.children": { maxCount: 4294967295, fixedCount: true },
  });
  expect(ids).toEqual({ M: 7, "M.Zero": 0 });
  expect(sources["M.text"]).toBe("(boundbuf.field).max_bytes_expr at test.proto:12");
});

test("buf's descriptors give what protoc's give", () => {
  const set = inScratchFolder((root) => {
    writeFileSync(join(root, "test.proto"), everything);
    for (const name of ["boundbuf/options.proto", "protocyte/options.proto"]) {
      mkdirSync(dirname(join(root, name)));
      copyFileSync(new URL(`../../proto/${name}`, import.meta.url), join(root, name));
    }
    const buf = createRequire(import.meta.url).resolve("@bufbuild/buf/bin/buf");
    const run = spawnSync(process.execPath, [buf, "build", "--as-file-descriptor-set", "-o", "-"], { cwd: root });
    expect(String(run.stderr)).toBe("");
    return fromBinary(FileDescriptorSetSchema, run.stdout);
  });
  const [{ fields, ids, sources }, expected] = [resolve(describeSet(set)), resolve(compileText(everything))];
  expect({ fields, ids }).toEqual({ fields: expected.fields, ids: expected.ids });
  expect(sources["M.text"]).toBe(expected.sources["M.text"]);
});

test("refuses each misuse once, with its line and cure", () => {
  const misuses = [
    ["string", "(protocyte.array).max = 4", /applies only to bytes and repeated fields\. Use \(boundbuf\.field\)/],
    ["map<int32, bytes>", "(protocyte.array).max = 4", /\(boundbuf\.field\)\.max_count for a map/],
    ["int32", "(protocyte.array).fixed = true", /applies only to bytes and repeated/],
    ["bytes", "(protocyte.array).max = 0", /max is 0\. Make it at least 1/],
    ["bytes", "(protocyte.array) = { expr: '1 - 1' fixed: true }", /the bound is 0\. Make it at least 1\.\n {4}1 - 1/],
    ["bytes", "(protocyte.array).expr = '-1'", /out of range for u32/],
    ["bytes", "(protocyte.array).expr = '1 < 2'", /expected u32, but this is boolean/],
    ["bytes", "(protocyte.array).expr = '4 + NOPE'", /unknown name NOPE.*\n {4}4 \+ NOPE\n {8}\^$/],
    ["bytes", "(protocyte.array).fixed = true", /needs a bound\. Add max or expr/],
    ["bytes", "(boundbuf.field).fixed = true", /needs a bound on its length\. Add max_bytes/],
    ["repeated bytes", "(boundbuf.field) = { max_bytes: 2 fixed: true }", /on its count\. Add max_count/],
    ["bytes", "(boundbuf.field) = { max_bytes: 0 fixed: true }", /max_bytes is 0/],
    ["string", "(boundbuf.field) = { max_bytes: 2 fixed: true }", /fixed applies only to bytes and lists/],
    ["repeated int32", "(boundbuf.field).max_bytes = 2", /only to strings and bytes\. Remove it, or use max_count/],
    ["string", "(boundbuf.field).max_count = 2", /only to lists and maps\. Remove it, or use max_bytes/],
    ["map<int32, string>", "(boundbuf.field).max_key_bytes = 2", /only to maps with string keys/],
    ["bytes", "(boundbuf.field).max_bytes = 2, (protocyte.array).max = 3", /is 2, but .* is 3\. Remove one/],
    ["bytes", "(boundbuf.field).fixed = false, (protocyte.array) = { max: 3 fixed: true }", /is false, but .* is true/],
  ];
  const lines = misuses.map(([type, options], i) => `${type} f${i} = ${i + 1} [${options}];`);
  const { errors } = resolve(compileText([`${header} message M {`, ...lines, "}"].join("\n")));
  expect(errors).toEqual(misuses.map(([, , message]) => expect.stringMatching(message)));
  for (const [i, error] of errors.entries())
    expect(error).toMatch(new RegExp(`^test.proto:${i + 2}:\\d+: field M.f${i}: `));
});

const teamOptions = `syntax = "proto3"; package team; import "google/protobuf/descriptor.proto";
  message Note { uint32 level = 1; }
  extend google.protobuf.FieldOptions { Note array = 50000; }
  extend google.protobuf.MessageOptions { Note note = 50000; }`;

test("another team's option 50000 is left alone, even when another file of the request uses ours", () => {
  const { fields, errors } = resolve(
    compileText({
      "team.proto": teamOptions,
      "ours.proto": `${header} message Ours { bytes b = 1 [(protocyte.array).max = 4]; }`,
      "theirs.proto": `syntax = "proto3"; import "team.proto"; import "ours.proto";
        message Theirs { option (team.note).level = 1; bytes b = 1 [(team.array).level = 9]; Ours ours = 2; }`,
    }),
  );
  expect({ fields, errors }).toEqual({ fields: { "Ours.b": { maxBytes: 4 } }, errors: [] });
});

test("an option that could be either of two imported extensions is an error, not a guess", () => {
  const both = `${header} import "team.proto"; message M { bytes b = 1 [(team.array).level = 9]; }`;
  const { fields, errors } = resolve(compileText({ "team.proto": teamOptions, "test.proto": both }));
  expect(fields).toEqual({});
  expect(errors).toEqual([expect.stringMatching(/^test.proto:1:.*Give \(team\.array\) another number/)]);
});

test("finds the options through public imports", () => {
  const { fields } = resolve(
    compileText({
      "a.proto": 'syntax = "proto3"; import public "boundbuf/options.proto";',
      "b.proto": 'syntax = "proto3"; import public "a.proto";',
      "c.proto": 'syntax = "proto3"; import "b.proto"; message M { string s = 1 [(boundbuf.field).max_bytes = 2]; }',
    }),
  );
  expect(fields).toEqual({ "M.s": { maxBytes: 2 } });
});

test("follows `import option`, whether or not the set holds that file or any source information", () => {
  const compiled = compileText(`edition = "2024"; import option "boundbuf/options.proto";
    message M { string s = 1 [(boundbuf.field).max_bytes = 2]; }`);
  expect(resolve(compiled).fields).toEqual({ "M.s": { maxBytes: 2 } });
  const alone = compiled.set.file.at(-1);
  alone.sourceCodeInfo = undefined;
  const { sources } = resolve(describeSet({ ...compiled.set, file: [alone] }));
  expect(sources).toEqual({ "M.s": "(boundbuf.field).max_bytes at test.proto:1" });
});

test("damaged option bytes are an error, not a crash", () => {
  const compiled = compileText(`${header} message M { bytes b = 1 [(protocyte.array).max = 4]; }`);
  compiled.registry.getMessage("M").fields[0].proto.options.$unknown[0].data = Uint8Array.of(2, 0x12, 0x7f);
  expect(resolve(compiled).errors).toEqual([expect.stringMatching(/\(protocyte\.array\) on field M\.b is malformed/)]);
});
