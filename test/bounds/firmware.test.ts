// From a side file to what generated code takes and refuses. nanopb gave the answers of test/cases/nanopb.json.

import { readFileSync } from "node:fs";
import { Context, HeapAllocator, statusName, toBytes, unwrap } from "boundbuf";
import { describe, expect, test } from "vitest";
import { codecs, generateAndLoad } from "../support/generate.js";

const cases = JSON.parse(readFileSync(new URL("../cases/nanopb.json", import.meta.url), "utf8"));

const bytesOf = (hex) => Buffer.from(hex.replaceAll(" ", ""), "hex");
const fresh = (type) => type.create(new Context(new HeapAllocator()));

/** What a type writes after reading the input, or its status. */
function echo(type, hex) {
  const message = fresh(type);
  const status = statusName(message.parseFrom(bytesOf(hex)));
  expect(statusName(fresh(type).mergeFrom(bytesOf(hex)))).toBe(status);
  return status === "Ok"
    ? Buffer.from(unwrap(toBytes(message)))
        .toString("hex")
        .replace(/..(?=.)/g, "$& ")
    : status;
}

test.each(cases)("$name", async ({ proto, options, sideFile = "a.options", parameters, takes, refuses }) => {
  const { Msg } = await generateAndLoad({ "a.proto": proto, [sideFile]: options }, parameters);
  expect(takes.map((hex) => echo(Msg, hex))).toEqual(takes);
  for (const hex of refuses) expect(echo(Msg, hex)).toMatch(/^(SizeLimit|OutOfRange|WrongFixedSize)$/);
});

describe.each([...codecs, "optimize=memory"])("with %s", async (codec) => {
  const types = await generateAndLoad(
    {
      "a.proto": `syntax = "proto3";
        message Signs { int32 a = 1; uint32 b = 2; int64 c = 3; map<int32, bool> d = 4; int32 e = 5; }
        message Wide { int32 a = 1; uint32 b = 2; sint32 c = 3; repeated int32 list = 4; map<uint32, bool> table = 5; }
        enum Small { ZERO = 0; }
        message Enums { Small byte = 1; Small signed = 2; repeated Small list = 3; }
        message Labels { uint32 must = 1; uint32 may = 2; repeated uint32 one = 3; }`,
      "a.options": `* max_count:2
        Signs.a type_override:TYPE_UINT32
        Signs.b type_override:TYPE_INT32 int_size:IS_8
        Signs.c type_override:TYPE_UINT32
        Signs.DEntry.key type_override:TYPE_UINT32 int_size:IS_8
        Signs.e type_override:TYPE_SINT32
        Wide.* int_size:IS_64
        Small enum_intsize:IS_8
        Enums.signed type_override:TYPE_INT32 int_size:IS_16
        Labels.must label_override:LABEL_REQUIRED
        Labels.may proto3:false
        Labels.one label_override:LABEL_OPTIONAL`,
    },
    codec,
  );
  const minusOne = "ff ff ff ff ff ff ff ff ff 01";

  test.each([
    ["Signs", "08 ff ff ff ff 0f"],
    ["Signs", `08 ${minusOne}`, "OutOfRange"],
    ["Wide", `08 ${minusOne} 10 ff ff ff ff 0f 18 ff ff ff ff 0f 22 0a ${minusOne}`],
    ["Wide", "08 ff ff ff ff 07"],
    ["Wide", "08 80 80 80 80 08", "OutOfRange"],
    ["Wide", "08 ff ff ff ff f7 ff ff ff ff 01", "OutOfRange"],
    ["Wide", "10 85 80 80 80 10", "OutOfRange"],
    ["Wide", "18 80 80 80 80 10", "OutOfRange"],
    ["Wide", "20 85 80 80 80 10", "OutOfRange"],
    ["Wide", "22 05 85 80 80 80 10", "OutOfRange"],
    ["Wide", "2a 06 08 85 80 80 80 10", "OutOfRange"],
    ["Enums", `08 ff 01 10 ${minusOne} 1a 02 ff 01`],
    ["Enums", "08 80 02", "OutOfRange"],
    ["Enums", `08 ${minusOne}`, "OutOfRange"],
    ["Enums", "10 80 80 02", "OutOfRange"],
    ["Enums", "1a 02 80 02", "OutOfRange"],
    ["Signs", `10 ${minusOne}`],
    ["Signs", "10 80 01", "OutOfRange"],
    ["Signs", "18 ff ff ff ff 0f"],
    ["Signs", `18 ${minusOne}`, "OutOfRange"],
    ["Signs", "22 05 08 ff 01 10 01"],
    ["Signs", "22 05 08 80 02 10 01", "OutOfRange"],
    ["Labels", "08 00 10 00 18 00"],
    ["Labels", "10 01", "MissingRequired"],
    ["Labels", "08 00 18 01 18 02", "CountLimit"],
  ])("%s answers %s as its firmware would", (type, hex, answer = hex) => {
    expect(echo(types[type], hex)).toBe(answer);
  });

  test("a setter has the firmware's range and encoding", () => {
    const signs = fresh(types.Signs);
    expect([signs.setA(-1), signs.setA(2 ** 32 - 1), signs.setE(-1)].map(statusName)).toEqual([
      "OutOfRange",
      "Ok",
      "Ok",
    ]);
    expect([256, -1, 255].map((value) => statusName(fresh(types.Enums).setByte(value)))).toEqual([
      "OutOfRange",
      "OutOfRange",
      "Ok",
    ]);
    expect([...unwrap(toBytes(signs))]).toEqual([...bytesOf("08 ff ff ff ff 0f 28 01")]);
  });
});
