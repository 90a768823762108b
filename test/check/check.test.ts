import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { command } from "../../src/cli/check.js";
import { loadSchemas } from "../../src/schema/schemas.js";
import { UsageError } from "../../src/support/user-error.js";
import { generateAndLoad } from "../support/generate.js";
import { scratch } from "../support/programs.js";

const schema = (...lines) => ['syntax = "proto3"; package p; import "boundbuf/options.proto";', ...lines].join("\n");

/** Makes a folder with these files the working directory, until the test ends. */
function enter(files) {
  const [dir, home] = [scratch(files), process.cwd()];
  process.chdir(dir);
  onTestFinished(() => process.chdir(home));
  return dir;
}

function check(line) {
  const [out, err] = [[], []];
  const log = vi.spyOn(console, "log").mockImplementation((text) => out.push(text));
  const error = vi.spyOn(console, "error").mockImplementation((text) => err.push(text));
  try {
    return { code: command.run(line.split(" ")), out: out.join("\n"), err };
  } finally {
    log.mockRestore();
    error.mockRestore();
  }
}

const json = (line) => JSON.parse(check(`${line} --json`).out);

const radio = {
  "proto/radio.proto": schema(
    "message Packet {",
    "  bytes payload = 1;",
    "  repeated uint32 hops = 2 [(boundbuf.field) = { max_count: 3, fixed: true }];",
    "  float snr = 3;",
    "}",
    "message Log { Entry last = 1; }",
    "message Entry { string text = 1; }",
  ),
  "proto/radio.options": "p.Packet.payload max_size:200\n*.hops int_size:IS_8\n",
};

describe("the report", () => {
  test("gives the generated constants, or the path to what is unbounded, and each bound's source", async () => {
    const dir = enter(radio);
    const { MAX_ENCODED_SIZE, MAX_FOOTPRINT } = (await generateAndLoad([join(dir, "proto")])).Packet;
    expect(MAX_ENCODED_SIZE).toBe(203 + 8 + 5);
    expect(check("proto --fields --type p.Packet --type *.Log")).toEqual({
      code: 0,
      err: [],
      out: [
        "Message    Max size  Footprint",
        `p.Packet        216        ${MAX_FOOTPRINT}`,
        "    payload  200 bytes           nanopb max_size at proto/radio.options:1",
        "    hops     exactly 3 elements  (boundbuf.field).max_count at proto/radio.proto:4",
        "    hops     8 bits              nanopb int_size at proto/radio.options:2",
        "p.Log     unbounded  unbounded",
        "    last.text has no max_bytes.",
        "    Add at proto/radio.proto:8:  [(boundbuf.field).max_bytes = N]",
        "    or add to proto/radio.options:  p.Entry.text max_length:N",
        "",
        "1 bounded, 1 unbounded. Sizes are in bytes.",
      ].join("\n"),
    });
  });

  test("comes as JSON, with the plugin's parameters applied", () => {
    enter(radio);
    expect(json("proto --fields --type p.Entry --opt default_max_bytes=8")).toEqual({
      messages: [
        {
          name: "p.Entry",
          file: "proto/radio.proto",
          line: 8,
          column: 1,
          maxEncodedSize: 10,
          maxDeclaredSize: 10,
          maxFootprint: expect.any(Number),
          unbounded: null,
          fields: [
            { name: "text", number: 1, bounds: [{ of: "bytes", max: 8, fixed: false, source: "default_max_bytes" }] },
          ],
        },
      ],
      errors: [],
      warnings: [],
    });
  });

  test.each([0, 1])("offers cures that work: kind %i, applied until nothing is unbounded", (kind) => {
    enter({
      "a.proto": schema(
        "message A {",
        "map<string, bytes> by_name = 1;",
        "}",
        "message B {",
        "repeated string s = 1;",
        "}",
      ),
    });
    let rounds = 0;
    for (; ; rounds++) {
      const cures = json(".").messages.flatMap(({ unbounded }) => unbounded?.cures[kind] ?? []);
      if (cures.length === 0 || rounds > 3) break;
      for (const { file, line, add } of cures) {
        const text = add.replace(/\bN\b/, "4");
        if (line === null) {
          appendFileSync(file, `${text}\n`);
          continue;
        }
        const lines = readFileSync(file, "utf8").split("\n");
        lines[line - 1] = lines[line - 1].replace(";", ` ${text};`).replace("] [", ", ");
        writeFileSync(file, lines.join("\n"));
      }
    }
    expect(rounds).toBe(3);
  });

  test("offers no cure that would not work", () => {
    enter({
      "a.proto": schema(
        'import "google/protobuf/any.proto";',
        "message Tree { map<bool, Tree> kids = 1; }",
        "message Box { google.protobuf.Any any = 1; }",
        "message Stream { bytes data = 1; }",
      ),
      "a.options": "p.Stream.data max_size:8 type:FT_CALLBACK",
    });
    expect(json(".").messages.map(({ unbounded }) => unbounded)).toEqual([
      {
        reason: "cycle",
        path: ["p.Tree.kids"],
        message: expect.stringMatching(/^kids leads back to p.Tree/),
        cures: [],
      },
      {
        reason: "bytes",
        path: ["p.Box.any", "google.protobuf.Any.type_url"],
        message: expect.stringContaining("lies in google.protobuf.Any, which takes no bounds"),
        cures: [],
      },
      {
        reason: "bytes",
        path: ["p.Stream.data"],
        message: "data has no max_bytes, and takes none from nanopb (nanopb type at a.options:1).",
        cures: [{ file: "a.proto", line: 5, add: "[(boundbuf.field).max_bytes = N]" }],
      },
    ]);
  });
});

describe("what is unbounded", () => {
  test("has a cure that compiles as it is printed, with the import and inside brackets that are there", () => {
    const lines = [
      'syntax = "proto3";',
      "message A { string plain = 1; }",
      'message B { string named = 1 [json_name = "n"]; }',
    ];
    enter({ "a.proto": lines.join("\n") });
    const { out } = check(".");
    const [, option] = /Add at a.proto:2: {2}(.*)/.exec(out);
    const [, joined] = /Add inside the brackets at a.proto:3: {2}(.*)/.exec(out);
    const [, importLine] = /imports: {2}(.*)/.exec(out);
    expect(json(".").messages[1].unbounded.cures[0]).toMatchObject({ joinsOptions: true, import: importLine });
    const cured = [lines[0], importLine, lines[1].replace(";", ` ${option};`), lines[2].replace("]", `${joined}]`)];
    writeFileSync("a.proto", cured.join("\n").replaceAll("= N", "= 4"));
    expect(json(".").messages.map((each) => each.maxEncodedSize)).toEqual([6, 6]);
  });

  test("has a side file's cure under the name and in the file that nanopb would use", () => {
    enter({
      "proto/a.proto": schema("message A { message B { map<bool, string> m = 1; } }"),
      "fw.options": "* mangle_names:M_FLATTEN\n*.m max_count:2\n",
    });
    const line = "proto --opt options_file=fw.options --type p.A.B";
    const cure = json(line).messages[0].unbounded.cures[1];
    expect(cure).toEqual({ file: "fw.options", line: null, add: "MEntry.value max_length:N" });
    appendFileSync(cure.file, cure.add.replace(":N", ":1"));
    expect(json(line)).toMatchObject({ messages: [{ unbounded: null }], warnings: [] });
  });

  test("names pointer_bounds where a size stands beside FT_POINTER", () => {
    enter({ "a.proto": schema("message A { bytes b = 1; }"), "a.options": "*.b type:FT_POINTER max_size:4" });
    const [, parameter] = /With --opt (\S+)/.exec(check(".").out);
    expect(json(`. --opt ${parameter}`).messages[0].maxEncodedSize).toBe(6);
  });

  test("ends with the five fields that the most messages hold, even behind another fault", () => {
    const holders = [1, 2, 3].map(
      (n) => `message H${n} { bytes own = 1; Leaf leaf = 2; ${n > 1 ? "Tree t = 3;" : ""} }`,
    );
    enter({
      "a.proto": schema(
        'import "google/protobuf/any.proto";',
        "message Leaf { map<string, int32> tags = 1; }",
        "message Tree { Tree next = 1; }",
        "message Box { google.protobuf.Any any = 1; }",
        "message Crate { Box box = 1; }",
        ...holders,
      ),
    });
    expect(check(".").out.split("\n").slice(-6)).toEqual([
      "The fields that leave the most messages unbounded:",
      "    4 messages  p.Leaf.tags has no max_count or max_key_bytes     a.proto:3",
      "    3 messages  p.Tree.next is part of a cycle                    a.proto:4",
      "    2 messages  p.Box.any holds an unbounded google.protobuf.Any  a.proto:5",
      "    1 message   p.H1.own has no max_bytes                         a.proto:7",
      "    1 message   p.H2.own has no max_bytes                         a.proto:8",
    ]);
    expect(json(".").culprits[0]).toMatchObject({ field: "p.Leaf.tags", messages: 4, file: "a.proto", line: 3 });
  });
});

describe("the declared size", () => {
  const files = {
    "a.proto": schema(
      "enum Small { ZERO = 0; BIG = 300; }",
      "enum Signed { NONE = 0; LOW = -1; }",
      "message Inner { oneof kind { Small a = 1; fixed32 b = 2; } }",
      "message Outer { Inner inner = 1; repeated Small list = 2; map<bool, Small> table = 3; Signed signed = 4; }",
    ),
    "a.options": "*.list max_count:20",
  };

  test("counts each enum at its longest declared value, in children, oneofs, lists and maps", () => {
    enter(files);
    const sizes = json(".").messages.map((each) => [each.maxEncodedSize, each.maxDeclaredSize]);
    expect(sizes).toEqual([
      [11, 5],
      [13 + 203 + 2 * 15 + 11, 7 + 42 + 2 * 7 + 11],
    ]);
    expect(check(".").out).toMatch(/^Message +Max size +Footprint +Declared size\np.Inner +11 +\d+ +5\n/);
  });

  test("has a limit of its own", () => {
    enter(files);
    expect(check(". --max-declared-size 74").code).toBe(0);
    expect(json(". --max-declared-size 73").errors).toMatchObject([
      { rule: "MAX_DECLARED_SIZE", message: expect.stringMatching(/^p.Outer can take 74 bytes .* 1 over/) },
    ]);
  });
});

describe("under optimize=memory", () => {
  const files = {
    "a.proto": schema(
      "message Note { uint32 id = 1; string text = 2; }",
      "message Box { bool open = 1; oneof body { Note note = 2; uint64 time = 3; } repeated float levels = 4; }",
      "message Loose { bytes data = 1; }",
    ),
    "a.options": "*.text max_length:60\n*.levels max_count:2",
  };

  test("gives the struct's size, and each field's share of it", async () => {
    const dir = enter(files);
    const { MAX_FOOTPRINT } = (await generateAndLoad([dir], "optimize=memory")).Box;
    expect(check(". --opt optimize=memory --fields --type p.Box").out.split("\n").slice(0, 6)).toEqual([
      "Message  Max size  Footprint  Struct",
      `p.Box          82        ${MAX_FOOTPRINT}      96`,
      "    note    ###############.....  72   75%  in oneof body; largest inside: p.Note.text",
      "    levels  ###.................  12   13%",
      "    time    ##..................   8    8%  in oneof body",
      "    open    #...................   4    4%",
    ]);
    const { messages, warnings } = json(". --opt optimize=memory --fields");
    expect([messages.map((each) => each.structSize), warnings]).toEqual([[72, 96, null], []]);
    expect(messages[1].fields.map((each) => each.structSize)).toEqual([4, 72, 8, 12]);
  });

  test("shows the cures even when no message has a layout", () => {
    enter({ "a.proto": schema("message Loose { bytes data = 1; }") });
    expect(check(". --opt optimize=memory")).toMatchObject({
      code: 0,
      out: expect.stringContaining("Add at a.proto:2"),
    });
  });
});

describe("limits", () => {
  test("pass a message at the limit, and fail one past it or unbounded", () => {
    enter(radio);
    const footprint = json("proto").messages[0].maxFootprint;
    expect(check(`proto --type p.Packet --max-size 216 --max-footprint ${footprint}`).code).toBe(0);
    const { code, err } = check(`proto --type p.[PL]* --max-size 215 --max-footprint ${footprint - 1}`);
    expect(code).toBe(1);
    expect(err).toEqual([
      expect.stringMatching(/^proto\/radio.proto:2:1: p.Packet can take 216 bytes on the wire, 1 over --max-size 215/),
      expect.stringContaining(`${footprint} bytes of memory, 1 over --max-footprint`),
      "proto/radio.proto:7:1: p.Log is unbounded, so it can pass --max-size 215: last.text has no max_bytes.",
      expect.stringContaining("p.Log is unbounded, so it can pass --max-footprint"),
    ]);
  });

  test("refuse a count that is not digits, and a name that matches nothing", () => {
    enter(radio);
    expect(() => check("proto --max-size 4k")).toThrow(UsageError);
    expect(() => check("proto --type Packet --max-size 1")).toThrow("matches no message. Did you mean p.Packet?");
  });
});

describe("--against", () => {
  const fields = "bytes a = 1; string b = 2; repeated int32 c = 3; map<string, bytes> d = 4; bytes e = 5; int32 f = 6;";
  const rules = (report) => report.errors.map(({ rule, message }) => `${rule} ${message.replace(/ \(.*?\)|:.*/g, "")}`);

  test("finds what buf finds, and every kind of bound that changed", () => {
    enter({
      "old/m.proto": schema(`message M { ${fields} string gone = 7; int32 wide = 8; }`),
      "old/m.options": `p.M msgid:1
        *.a max_size:8
        *.b max_length:8
        *.c max_count:4 int_size:IS_8
        *.DEntry.key max_length:4
        *.e max_size:4`,
      "new/m.proto": schema(`message M { ${fields.replace(" a ", " renamed ")} int64 wide = 8; }`),
      "new/m.options": `p.M msgid:2
        *.renamed max_size:7
        *.c max_count:5 int_size:IS_16
        *.d max_count:1
        *.DEntry.key max_length:3
        *.e max_size:4 fixed_length:true
        *.f int_size:IS_8`,
    });
    expect(rules(json("new --against old"))).toEqual([
      expect.stringMatching(/^FIELD_NO_DELETE_UNLESS_NUMBER_RESERVED .*"gone"/),
      "ID_CHANGED p.M changed its id from 1 to 2",
      "BOUND_SHRANK p.M.renamed shrank from 8 bytes to 7 bytes",
      "BOUND_GREW p.M.b grew from 8 bytes to unbounded bytes",
      "BOUND_GREW p.M.c grew from 4 elements to 5 elements",
      "BOUND_GREW p.M.c grew from 8 bits to 16 bits",
      "BOUND_SHRANK p.M.d shrank from unbounded elements to 1 element",
      "BOUND_SHRANK p.M.d shrank from 4 key bytes to 3 key bytes",
      "FIXED_CHANGED p.M.e changed from 4 bytes to exactly 4 bytes",
      "BOUND_SHRANK p.M.f shrank from 32 bits to 8 bits",
    ]);
  });

  test("finds a type or a label that an option changed, and passes one that moved into the schema", () => {
    enter({
      "old/m.proto": schema("message M { int32 a = 1; int32 b = 2; int32 c = 3; }"),
      "old/m.options": "*.c type_override:TYPE_UINT32",
      "new/m.proto": schema("message M { int32 a = 1; int32 b = 2; uint32 c = 3; }"),
      "new/m.options": "*.a type_override:TYPE_UINT32\n*.b label_override:LABEL_REQUIRED",
    });
    expect(rules(json("new --against old"))).toEqual([
      "TYPE_CHANGED p.M.a changed from int32 to uint32 through type_override",
      "LABEL_CHANGED p.M.b became required through label_override",
    ]);
  });

  test("passes a new field and a bound that only moved, and warns that the message grew", () => {
    enter({
      "old/m.proto": schema("message M { string a = 1; }"),
      "old/m.options": "*.a max_size:9",
      "new/m.proto": schema("message M { string a = 1 [(boundbuf.field).max_bytes = 8]; bool b = 2; }"),
    });
    expect(check("new --against old")).toMatchObject({
      code: 0,
      err: [expect.stringMatching(/^new\/m.proto:2:1: warning: the largest p.M grew from 10 bytes to 12/)],
    });
  });

  test("lets neither the working directory nor -I lend the current files to the old version", () => {
    const importer = schema('import "m.proto"; message Outer { M m = 1; }');
    enter({
      "m.proto": schema("message M { bytes a = 1; bytes b = 2 [(boundbuf.field).max_bytes = 1]; }"),
      "m.options": "*.a max_size:1",
      "outer.proto": importer,
      ".old/m.proto": schema("message M { bytes a = 1; bytes b = 2 [(boundbuf.field).max_bytes = 2]; }"),
      ".old/m.options": "*.a max_size:2",
      ".old/outer.proto": importer,
    });
    const { code, err } = check("outer.proto -I . --against .old");
    expect(code).toBe(1);
    expect(err).toEqual([
      expect.stringContaining("p.M.a shrank from 2 bytes (nanopb max_size at .old/m.options:1) to 1 byte"),
      expect.stringContaining("p.M.b shrank from 2 bytes"),
    ]);
  });

  test("says so when a descriptor set comes without its side files, and takes them from a folder", () => {
    enter({
      "m.proto": schema("message M { bytes a = 1; }"),
      "m.options": "*.a max_size:1",
      "v1/m.options": "*.a max_size:2",
    });
    writeFileSync("old.binpb", toBinary(FileDescriptorSetSchema, loadSchemas(["."]).set));
    expect(check(". --against old.binpb")).toMatchObject({
      code: 0,
      err: [expect.stringContaining("old.binpb has no m.options of its own")],
    });
    expect(rules(json(". --against old.binpb --against-opt options_path=v1"))).toEqual([
      "BOUND_SHRANK p.M.a shrank from 2 bytes to 1 byte",
    ]);
  });
});
