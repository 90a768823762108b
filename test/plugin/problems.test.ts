import { describe, expect, test } from "vitest";
import { codecs, generate, generateAndLoad } from "../support/generate.js";

const problemsOf = (input, parameter = "") =>
  generate(input, parameter).then(
    () => expect.fail("generated"),
    (error) => error.message.split("\n"),
  );

test("a missing import does not hide the faults of the files that do without it", async () => {
  const files = {
    "a.proto": 'syntax = "proto3"; import "gone.proto";',
    "b.proto": 'syntax = "proto3"; message B { int32 x = 1 }',
    "c.proto": 'syntax = "proto3"; import "a.proto";',
  };
  expect(await problemsOf(files)).toEqual([
    expect.stringMatching(/a\.proto:1:\d+: cannot find the import "gone.proto"/),
    expect.stringMatching(/b\.proto:1:\d+: /),
  ]);
});

test("require_bounds blames the field that holds an unbounded well-known type", async () => {
  const schema = `syntax = "proto3"; import "google/protobuf/wrappers.proto";
    message A { google.protobuf.Int32Value i = 1; google.protobuf.StringValue s = 2; }`;
  expect(await problemsOf(schema, "require_bounds=true,default_max_bytes=8")).toEqual([
    expect.stringMatching(/^test\.proto:2:\d+: require_bounds: A\.s holds a google.protobuf.StringValue.*Declare a/),
  ]);
});

test("a runtime folder outside the output is one fault", async () => {
  const lines = await problemsOf('syntax = "proto3";', "runtime=emit:../x");
  expect(lines.filter((line) => line.includes("../x"))).toEqual([expect.stringContaining("cannot write to")]);
});

test("two fields with one JSON name get a warning where JSON can be used", async () => {
  const schema = 'syntax = "proto2"; message A { optional int32 foo_bar = 1; optional int32 fooBar = 2; }';
  expect((await generate(schema)).warnings).toEqual([]);
  expect((await generate(schema, "reflection=true")).warnings).toEqual([
    expect.stringMatching(/A\.fooBar and foo_bar are both "fooBar" in JSON.*json_name/),
  ]);
});

describe.each(codecs)("%s", (codec) => {
  test("a message may be named after a keyword that only some compilers reserve", async () => {
    const exported = await generateAndLoad('syntax = "proto3"; message satisfies {} message type {}', codec);
    expect(Object.keys(exported).sort()).toEqual(["satisfies$", "type"]);
  });
});
