import { describe, expect, test } from "vitest";
import { resolveConstants } from "../../src/constants/index.js";
import { messagesIn } from "../../src/schema/source.js";
import { Problems } from "../../src/support/problems.js";
import { compileText } from "../support/descriptors.js";

/** A schema whose body starts on line 2. */
const schema = (name, ...body) =>
  [`syntax = "proto3"; ${name && `package ${name};`} import "protocyte/options.proto";`, ...body].join("\n");
const inPackage = (name, value) => `option (protocyte.package_constant) = { name: "${name}" ${value} };`;
const inMessage = (name, value) => `option (protocyte.constant) = { name: "${name}" ${value} };`;

function resolve(sources) {
  const { files } = compileText(sources);
  const problems = new Problems();
  const constants = resolveConstants(files, problems);
  const values = {};
  for (const scope of files.flatMap((file) => [file, ...messagesIn(file)])) {
    for (const { name, value } of constants.declaredIn(scope)) {
      values[`${scope.kind === "file" ? scope.proto.package : scope.typeName}.${name}`] = value.value;
    }
  }
  return { values, errors: problems.errors, warnings: problems.warnings, constants, files };
}

test("reads a literal of every kind, zero values too, in order of declaration", () => {
  const literals = ["boolean: false", "i32: -5", "u32: 0", "i64: -9223372036854775808", "u64: 18446744073709551615"];
  const all = [...literals, "f32: 0.1", "f64: -0.0", 'str: "\\ufeffé"', 'i32_expr: "1 + 1"'];
  const { constants, files, errors } = resolve(schema("p", ...all.map((value, i) => inPackage(`C${9 - i}`, value))));
  const declared = constants.declaredIn(files.at(-1));
  expect(errors).toEqual([]);
  expect(declared.map(({ value }) => [value.kind, value.value])).toEqual([
    ["boolean", false],
    ["i32", -5n],
    ["u32", 0n],
    ["i64", -(2n ** 63n)],
    ["u64", 2n ** 64n - 1n],
    ["f32", Math.fround(0.1)],
    ["f64", -0],
    ["str", "\ufeffé"],
    ["i32", 2n],
  ]);
  expect(declared.map((constant) => constant.expression)).toEqual([...Array(8), "1 + 1"]);
});

describe("names", () => {
  const { values, errors, warnings } = resolve({
    "base.proto": schema("a", inPackage("PARENT", "i32: 1"), `message M { ${inMessage("N", "i32: 2")} }`),
    "sibling.proto": schema("a.b", inPackage("SIBLING", "i32: 3")),
    "test.proto": schema(
      "a.b",
      'import "base.proto";',
      inPackage("EARLY", 'i32_expr: "N + len(len)"'),
      inPackage("N", "i32: 10"),
      inPackage("len", 'str: "abc"'),
      inPackage("FOREIGN", 'i32_expr: "a.PARENT"'),
      inPackage("UNIMPORTED", 'i32_expr: "SIBLING"'),
      inPackage("PLAIN_PARENT", 'i32_expr: "PARENT"'),
      inPackage("INTO_MESSAGE", 'i32_expr: "Outer.N"'),
      `message Outer { ${inMessage("N", "i32: 20")} ${inMessage("RELATIVE", 'i32_expr: "Inner.N"')}`,
      `  message Inner { ${inMessage("N", "i32: 30")} ${inMessage("OWN", 'i32_expr: "N"')} }`,
      `  message Bare { ${inMessage("ENCLOSING", 'i32_expr: "N"')} }`,
      "}",
      `message a { ${inMessage("PARENT", "i32: 99")} ${inMessage("LOCAL", "i32: 7")} }`,
      `message Other { ${inMessage("PACKAGE", 'i32_expr: "N"')} ${inMessage("FULL", 'i32_expr: "a.M.N"')}`,
      `  ${inMessage("UNDER", 'i32_expr: "Outer.Inner.N"')} ${inMessage("ORDER", 'i32_expr: "a.PARENT + a.LOCAL"')} }`,
    ),
  });

  test("a plain name is looked up in the message, the enclosing ones, then the package", () => {
    expect(values).toMatchObject({
      "a.b.Outer.Inner.OWN": 30n,
      "a.b.Outer.Bare.ENCLOSING": 20n,
      "a.b.Other.PACKAGE": 10n,
    });
  });

  test("a constant may be used before it is declared, and may be called len", () => {
    expect(values["a.b.EARLY"]).toBe(13n);
  });

  test("a prefix is a package, then a full message name, then a message of this package", () => {
    expect(values).toMatchObject({
      "a.b.FOREIGN": 1n,
      "a.b.Other.FULL": 2n,
      "a.b.Other.UNDER": 30n,
      "a.b.Other.ORDER": 8n,
    });
  });

  test("a constant from a file that is not imported works, with a warning", () => {
    expect(values["a.b.UNIMPORTED"]).toBe(3n);
    expect(warnings).toEqual([expect.stringMatching(/^test.proto:7:1: warning: .*Add import "sibling.proto"/)]);
  });

  test("a parent package, a path from the current message and a message's constant from a package are out of reach", () => {
    expect(errors).toEqual([
      expect.stringMatching(/PLAIN_PARENT: unknown name PARENT\. Did you mean a\.PARENT\?/),
      expect.stringMatching(/INTO_MESSAGE: a package constant cannot use Outer\.N/),
      expect.stringMatching(/RELATIVE: unknown name Inner\.N\. Did you mean Outer\.Inner\.N\?/),
    ]);
  });
});

test("reports all faults at once, each with its file, line and cure, and none for the constants that use them", () => {
  const { errors, values } = resolve({
    "a.proto": schema("p", inPackage("LIMIT", "u32: 1")),
    "b.proto": schema(
      "p",
      'import "a.proto";',
      inPackage("", "u32: 1"),
      inPackage("a-b", "u32: 1"),
      inPackage("EMPTY", ""),
      inPackage("LIMIT", "u32: 2"),
      inPackage("TYPO", 'u32_expr: "2 * LIMTI"'),
      inPackage("ZERO", "u32_expr: \"len('😀')\\n\\t/ 0\""),
      inPackage("HUGE", "f64: inf"),
      inPackage("A", 'u32_expr: "B"'),
      inPackage("B", 'boolean_expr: "true || A"'),
      inPackage("SELF", 'u32_expr: "SELF"'),
      inPackage("USER", 'boolean_expr: "true || A + EMPTY + ZERO"'),
      inPackage("LONG", `u32_expr: "${"1 + ".repeat(100)}@${" + 1".repeat(100)}"`),
    ),
  });
  expect(values).toEqual({ "p.LIMIT": 1n });
  expect(errors.map((error) => error.split("\n"))).toEqual([
    ['b.proto:3:1: a constant of file b.proto has no name. Add one, as in name: "LIMIT".'],
    ['b.proto:4:1: constant "a-b" of file b.proto has no valid name. Use a letter or _, then letters, digits and _.'],
    ['b.proto:5:1: constant p.EMPTY has no value. Add one, as in u32: 16 or u32_expr: "4 * 4".'],
    ["b.proto:6:1: constant p.LIMIT is already declared at a.proto:2. Rename one of them."],
    ["b.proto:7:1: constant p.TYPO: unknown name LIMTI. Did you mean LIMIT?", "    2 * LIMTI", "        ^"],
    ["b.proto:8:1: constant p.ZERO: division by zero. Change the divisor.", "    len('😀')  / 0", "              ^"],
    ["b.proto:9:1: constant p.HUGE: the value is not a finite f64. Use a smaller number."],
    [
      "b.proto:11:1: constant p.B: a cycle: p.B -> p.A -> p.B. Give one of them a value of its own.",
      "    true || A",
      "            ^",
    ],
    [
      "b.proto:12:1: constant p.SELF: a cycle: p.SELF -> p.SELF. Give one of them a value of its own.",
      "    SELF",
      "    ^",
    ],
    [
      'b.proto:14:1: constant p.LONG: unexpected "@". Remove it.',
      `    ...${"1 + ".repeat(18)}@${" + 1".repeat(17)} + ...`,
      `${" ".repeat(79)}^`,
    ],
  ]);
});

test.each(["first", "last"])("a chain may have 32 constants, with its literal declared %s", (order) => {
  const links = Array.from({ length: 5000 }, (_, i) => inPackage(`C${i + 1}`, i ? `i32_expr: "C${i} + 1"` : "i32: 1"));
  const { values, errors } = resolve(schema("", ...(order === "first" ? links : links.reverse())));
  expect(values[".C32"]).toBe(32n);
  expect(errors).toEqual([expect.stringMatching(/constant C33: a chain of more than 32 constants/)]);
});

test("a constant that many others share is evaluated once", () => {
  const rung = (i) => ["A", "B"].map((side) => inPackage(side + i, i ? `i64_expr: "A${i - 1} + B${i - 1}"` : "i64: 1"));
  const { values } = resolve(schema("p", ...Array.from({ length: 32 }, (_, i) => rung(31 - i)).flat()));
  expect(values["p.A31"]).toBe(2n ** 31n);
});
