import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseParameters, validParameters } from "../../src/plugin/parameters.js";
import { Problems } from "../../src/support/problems.js";

function parse(text) {
  const problems = new Problems();
  return { ...parseParameters(text, problems), errors: problems.errors };
}

test.each([
  ["", { targets: ["ts"], importExtension: "js", emitRuntime: false, reflection: false }],
  ["target=js+dts+js", { targets: ["dts", "js"] }],
  ["import_extension=.ts", { importExtension: "ts" }],
  ["runtime=emit", { emitRuntime: true, runtimeFolder: "boundbuf/runtime" }],
  ["runtime=emit:./lib/rt/", { emitRuntime: true, runtimeFolder: "lib/rt" }],
  ["runtime_prefix=rt,runtime=emit", { emitRuntime: true, runtimeFolder: "rt" }],
  ["runtime_prefix=../rt", { emitRuntime: false, runtimeFolder: "../rt" }],
  ["namespace=a::b,namespace_prefix=a.b", { namespace: ["a", "b"] }],
  ["reflection, require_bounds = 1,", { reflection: true, requireBounds: true }],
  ["options_path=src,options_path=test", { optionsPath: ["src", "test"], shown: [] }],
  ["formatter=fmt --width=80", { formatter: "fmt --width=80" }],
])("reads %j", (text, expected) => {
  expect(parse(text)).toMatchObject({ ...expected, errors: [] });
});

test.each([
  ["optimise=size", 'unknown parameter "optimise=size"'],
  ["constructor=1", "unknown parameter"],
  ["optimize=toString", "write optimize=speed|size"],
  ["target=tsx", "invalid parameter"],
  ["default_max_bytes=0", "<1 to 2147483647>"],
  ["default_max_count=1e3", "<1 to 2147483647>"],
  ["namespace=a..b", "invalid parameter"],
  ["options_path=no/such/folder", "<dir that exists>"],
  ["runtime=emit:/etc", "invalid parameter"],
  ["runtime=emit:C:\\rt", "invalid parameter"],
  ["runtime=emit:a/../../b", "inside the output folder"],
  ["runtime=emit,runtime_prefix=..\\b", "inside the output folder"],
  ["runtime=emit,runtime=omit", 'conflicting parameters "runtime=emit" and "runtime=omit"'],
  ["runtime=package,runtime=omit", "conflicting parameters"],
  ["runtime=package,runtime=emit", "conflicting parameters"],
  ["runtime=package,runtime_prefix=rt", "both say where the runtime is"],
  ["runtime=emit:a,runtime_prefix=b", "conflicting parameters"],
  ["namespace=a,namespace_prefix=b", "conflicting parameters"],
  ["formatter_config=biome.json", "needs a formatter"],
  ["target=js,import_extension=ts", "has no .ts files"],
])("refuses %s and lists the valid parameters", (text, message) => {
  const { errors } = parse(text);
  expect(errors).toEqual([expect.stringContaining(message)]);
  expect(errors[0]).toContain(validParameters);
});

test("the manual has every parameter", () => {
  const manual = readFileSync("docs/parameters.md", "utf8");
  for (const [key] of validParameters.matchAll(/\w+=/g)) expect(manual).toContain(`\`${key}`);
});
