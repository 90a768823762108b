// What Protocyte computes for its own schemas, looked for in the generated code.
import { readFileSync } from "node:fs";
import { ScalarType } from "@bufbuild/protobuf";
import { Context, FixedAllocator, Status } from "boundbuf";
import { describe, expect, test } from "vitest";
import { corpusPath } from "../support/corpus.js";
import { codecs, generate } from "../support/generate.js";

const expected = (name) => Object.entries(JSON.parse(readFileSync(corpusPath("protocyte", name), "utf8")));
const ctx = () => new Context(new FixedAllocator(16384));
const cut = (name) => /^(.*)\.(\w+)$/.exec(name).slice(1);

describe.each(codecs)("with %s", async (codec) => {
  const output = await generate([corpusPath("protocyte")], codec);
  const exports = await output.load();
  const messageOf = (typeName) => output.schemas.registry.getMessage(typeName);
  const nameOf = (desc) => (desc.parent ? `${nameOf(desc.parent)}_${desc.name}` : desc.name);

  test("each constant is exported with Protocyte's value", () => {
    const constants = expected("expected-constants.json");
    expect(constants.length).toBeGreaterThan(80);
    for (const [fullName, { kind, value }] of constants) {
      const [scope, name] = cut(fullName);
      const actual = (messageOf(scope) ? exports[nameOf(messageOf(scope))] : exports)[name];
      if (kind === "i64" || kind === "u64") expect(actual.toBigInt(), fullName).toBe(BigInt(value));
      else
        expect(actual, fullName).toBe(kind === "str" ? value : kind === "boolean" ? value === "true" : Number(value));
    }
  });

  test.each(expected("expected-bounds.json"))("%s exports and keeps its bound", (fullName, { max, fixed }) => {
    const [scope, name] = cut(fullName);
    const field = messageOf(scope).fields.find((each) => each.name === name);
    const isList = field.fieldKind === "list";
    const className = nameOf(field.parent);
    expect(exports[`${className}_${name.toUpperCase()}_MAX_${isList ? "COUNT" : "BYTES"}`]).toBe(max);

    const accessor = field.localName.replace(/^./, (first) => first.toUpperCase());
    const element = field.scalar === ScalarType.BYTES && isList ? [1] : 1;
    const fill = (count) => {
      const message = exports[className].create(ctx());
      const values = Array(count).fill(element);
      if (isList) return message[`mutable${accessor}`]().assign(values) || message.validate();
      return message[`set${accessor}`](field.scalar === ScalarType.STRING ? values.join("") : values);
    };
    expect([max - 1, max, max + 1].map((count) => fill(count) === Status.Ok)).toEqual([!fixed, true, false]);
  });

  test("the proto2 schema has its defaults and its required field", () => {
    expect(exports.Proto2DefaultValues.create(ctx())).toMatchObject({ floatValue: -2.25, implicitEnumValue: 5 });
    expect(String(exports.Proto2DefaultValues.create(ctx()).sint64Value)).toBe("-123456789012");
    expect(exports.Proto2ArrayDefaults.create(ctx()).fixedBytes.equals(Buffer.from("xyz"))).toBe(true);
    expect(exports.RequiredParent.create(ctx()).parseFrom([10, 0])).toBe(Status.MissingRequired);
  });
});
