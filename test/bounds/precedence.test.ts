import { expect, test } from "vitest";
import { compileText } from "../support/descriptors.js";
import { nanopbProto, resolve, sideFiles, validateProto } from "./resolve.js";

function compile(syntax, body) {
  const imports = ["boundbuf/options", "nanopb", "buf/validate/validate", "google/protobuf/any"];
  return compileText({
    "nanopb.proto": nanopbProto(),
    "buf/validate/validate.proto": validateProto,
    "test.proto": `syntax = "${syntax}"; ${imports.map((name) => `import "${name}.proto";`).join(" ")}\n${body}`,
  });
}

test("takes protovalidate's upper bounds", () => {
  const rules = [
    ["string", "string: { max_bytes: 5 }", { maxBytes: 5 }],
    ["string", "string: { len_bytes: 6 }", { maxBytes: 6 }],
    ["string", "string: { max_len: 5 }", { maxBytes: 20 }],
    ["string", "string: { len: 6 }", { maxBytes: 24 }],
    ["string", "string: { max_len: 5 max_bytes: 30 }", { maxBytes: 20 }],
    ["string", "string: { max_len: 5 max_bytes: 10 }", { maxBytes: 10 }],
    ["string", 'string: { const: "é" }', { maxBytes: 2 }],
    ["string", 'string: { in: ["a", "ccc", ""] max_len: 9 }', { maxBytes: 3 }],
    ["bytes", 'bytes: { in: ["\\377\\000"] }', { maxBytes: 2 }],
    ["string", "string: { uuid: true }", { maxBytes: 36 }],
    ["string", "string: { uuid: false }", undefined],
    ["string", "string: { hostname: true }", { maxBytes: 254 }],
    ["string", "string: { ip: true }", { maxBytes: 61 }],
    ["string", "string: { ip: true max_bytes: 80 }", { maxBytes: 80 }],
    ["bytes", "bytes: { ip: true }", { maxBytes: 16 }],
    ["repeated string", "repeated: { items: { string: { uuid: true } } }", { maxBytes: 36 }],
    ["string", "string: { min_len: 5 }", undefined],
    ["string", "string: { max_len: 18446744073709551615 }", undefined],
    ["string", "bytes: { max_len: 5 }", undefined],
    ["int32", "bytes: { max_len: 5 }", undefined],
    ["bytes", "bytes: { max_len: 0 }", { maxBytes: 0 }],
    ["bytes", "bytes: { len: 4 }", { maxBytes: 4 }],
    ["bytes", "bytes: { len: 4 } ignore: IGNORE_IF_ZERO_VALUE", { maxBytes: 4 }],
    ["bytes", "bytes: { len: 4 } ignore: IGNORE_ALWAYS", undefined],
    ["repeated string", "repeated: { max_items: 2 items: { string: { max_len: 1 } } }", { maxCount: 2, maxBytes: 4 }],
    ["repeated bytes", "repeated: { max_items: 2 items: { bytes: { len: 1 } } } ignore: IGNORE_ALWAYS", undefined],
    [
      "repeated bytes",
      "repeated: { max_items: 2 items: { bytes: { len: 1 } ignore: IGNORE_ALWAYS } }",
      { maxCount: 2 },
    ],
    [
      "map<string, bytes>",
      "map: { max_pairs: 2 keys: { string: { max_bytes: 3 } } values: { bytes: { max_len: 4 } } }",
      { maxCount: 2, key: { maxBytes: 3 }, maxBytes: 4 },
    ],
  ];
  const lines = rules.map(([type, rule], i) => `${type} f${i} = ${i + 1} [(buf.validate.field) = { ${rule} }];`);
  const { fields, sources, errors } = resolve(compile("proto3", `message M { ${lines.join("\n")} }`));
  expect(rules.map((_, i) => fields[`M.f${i}`])).toEqual(rules.map(([, , bounds]) => bounds));
  expect(sources["M.f2"]).toBe("protovalidate string.max_len at test.proto:4");
  expect(errors).toEqual([]);
});

const layered = compile(
  "proto3",
  `message M {
    option (boundbuf.message).id = 1;
    option (nanopb_msgopt).msgid = 2;
    bytes own = 1 [(boundbuf.field).max_bytes = 30, (nanopb).max_size = 20, (buf.validate.field).bytes.max_len = 10];
    bytes pb = 2 [(nanopb).max_size = 20, (buf.validate.field).bytes.max_len = 10];
    bytes rule = 3 [(nanopb) = { max_size: 20 type: FT_CALLBACK }, (buf.validate.field).bytes.max_len = 10];
    repeated bytes mixed = 4 [(boundbuf.field).fixed = true, (nanopb).max_count = 2];
    bytes loosened = 5 [(boundbuf.field).fixed = false, (nanopb) = { max_size: 4 fixed_length: true }];
    map<string, string> table = 6;
    repeated google.protobuf.Any anys = 7;
    int32 number = 8;
  }`,
);

test("each property takes its strongest source, and the defaults fill the rest", () => {
  const { fields, sources, ids, errors } = resolve(layered, { defaultMaxBytes: 5, defaultMaxCount: 6 });
  expect(Object.fromEntries(Object.entries(fields).filter(([name]) => name.startsWith("M.")))).toEqual({
    "M.own": { maxBytes: 30 },
    "M.pb": { maxBytes: 20 },
    "M.rule": { maxBytes: 10 },
    "M.mixed": { maxCount: 2, fixedCount: true, maxBytes: 5 },
    "M.loosened": { maxBytes: 4 },
    "M.table": { maxCount: 6, maxBytes: 5, key: { maxBytes: 5 } },
    "M.anys": { maxCount: 6 },
  });
  expect({ ids, errors, source: sources["M.anys"] }).toEqual({
    ids: { M: 1 },
    errors: [],
    source: "default_max_count",
  });
});

test("the well-known types stay unbounded, and a side file for one gets a warning", () => {
  const options = { defaultMaxBytes: 5, ...sideFiles({ "google/protobuf/any.options": "* max_size:9" }) };
  const { fields, warnings } = resolve(layered, options);
  expect(Object.keys(fields).filter((name) => name.startsWith("google."))).toEqual([]);
  expect(warnings).toContainEqual(expect.stringMatching(/any.options:1:1: warning: this file is ignored/));
});

test("a default value must fit its field's own bound, and raises default_max_bytes", () => {
  const compiled = compile(
    "proto2",
    `message M {
      optional string text = 1 [default = "éé", (boundbuf.field).max_bytes = 3];
      optional bytes exact = 2 [default = "\\001", (boundbuf.field) = { max_bytes: 2 fixed: true }];
      optional int64 low = 3 [default = -129, (nanopb).int_size = IS_8];
      optional uint32 fits = 4 [default = 255, (nanopb).int_size = IS_8];
      optional bytes full = 5 [default = "\\377\\000", (boundbuf.field) = { max_bytes: 2 fixed: true }];
      optional string raised = 6 [default = "abcdef"];
      optional string unset = 7 [default = "unset", (buf.validate.field).string.const = "on"];
    }`,
  );
  const { fields, errors } = resolve(compiled, { defaultMaxBytes: 4 });
  expect(errors).toEqual([
    expect.stringMatching(/^test.proto:3:7: field M.text: its default has 4 bytes, .* at most 3 .*Change the default/),
    expect.stringMatching(/^test.proto:4:7: field M.exact: its default has 1 byte, .* exactly 2/),
    expect.stringMatching(/^test.proto:5:7: field M.low: its default -129 does not fit in 8 bits/),
  ]);
  expect([fields["M.raised"], fields["M.unset"]]).toEqual([{ maxBytes: 6 }, { maxBytes: 5 }]);
});
