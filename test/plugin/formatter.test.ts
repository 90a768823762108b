import { join } from "node:path";
import { expect, test } from "vitest";
import { generate } from "../support/generate.js";
import { scratch } from "../support/programs.js";

const schema = 'syntax = "proto3"; message M { string s = 1; }';
const format = async (parameter) => (await generate(schema, parameter)).files.get("test_bb.ts");
const script = (name, text) => `"${process.execPath}" '${join(scratch({ [name]: text }), name)}'`;
const printArguments = "console.log('//', process.argv.slice(2).join('|')); process.stdin.pipe(process.stdout);";

test("biome formats the output by the configuration that is given", async () => {
  const dir = scratch({ "biome.json": '{ "javascript": { "formatter": { "quoteStyle": "single" } } }' });
  expect(await format(`formatter=biome,formatter_config=${dir}/biome.json`)).toContain("from 'boundbuf/codegenv1'");
});

test("prettier is given the file's name and the configuration", async () => {
  const text = await format(`formatter=${script("prettier.cjs", printArguments)},formatter_config=LICENSE`);
  expect(text).toBe(`// --stdin-filepath|./test_bb.ts|--config|LICENSE\n${await format("")}`);
});

test("another command gets its placeholders filled in, and no shell", async () => {
  const command = `${script("my tool.js", printArguments)} --name={file} {config} $HOME; "a b"`;
  expect(await format(`formatter=${command},formatter_config=LICENSE`)).toMatch(
    "// --name=./test_bb.ts|LICENSE|$HOME;|a b\n",
  );
});

test.each([
  ["fails", "console.error('bad style'); process.exit(3)", /failed on test_bb\.ts: it ended with 3\nbad style/],
  ["prints nothing", "", /it printed nothing/],
])("a formatter that %s is an error", async (_, text, message) => {
  await expect(format(`formatter=${script("tool.js", text)}`)).rejects.toThrow(message);
});

test("a formatter that is not installed is an error", async () => {
  await expect(format("formatter=no-such-formatter")).rejects.toThrow(/cannot start "no-such-formatter".*install it/);
});
