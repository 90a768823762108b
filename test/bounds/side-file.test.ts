import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compileGlob } from "../../src/bounds/nanopb/glob.js";
import { parseSideFile } from "../../src/bounds/nanopb/side-file.js";
import { findSideFile } from "../../src/bounds/nanopb/side-files.js";
import { sideFileReader } from "../../src/bounds/side-file-reader.js";
import { Problems } from "../../src/support/problems.js";
import { decodeText } from "../../src/support/text-file.js";
import { inScratchFolder } from "../support/descriptors.js";

function parse(content) {
  const problems = new Problems();
  const rules = parseSideFile({ path: "a.options", content: Buffer.from(content) }, problems).map((rule) => [
    rule.place.line,
    rule.pattern,
    Object.fromEntries(Object.entries(rule.settings).map(([name, claim]) => [name, claim.value])),
  ]);
  return { rules, problems: [...problems.errors, ...problems.warnings] };
}

const clean = "# Größen\np.M.a max_size:16\n\n*.b max_count:2 fixed_count:true\n";
const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);

test.each([
  ["plain UTF-8", clean],
  ["CRLF", clean.replaceAll("\n", "\r\n")],
  ["lone CR", clean.replaceAll("\n", "\r")],
  ["tabs", clean.replaceAll(" ", "\t")],
  ["no-break spaces", clean.replaceAll(" ", "\u00a0")],
  ["indents and trailing spaces", clean.replaceAll("\n", "  \n  ")],
  ["no last newline", clean.trimEnd()],
  ["a last Ctrl-Z", `${clean}\x1a`],
  ["trailing comments", clean.replace("16", "16# it's /* big").replace("true", "true // or 'not")],
  ["block comments", clean.replace("a max", "a/* x */max").replace("2 ", "2 /* # */ ")],
  ["commas and spaces", clean.replaceAll(":", " : ").replace("2 ", "2, ").replace("true", "true;")],
  ["hex and octal", clean.replace("16", "0x10").replace("2", "02").replace("true", "True")],
  ["a byte-order mark", `\ufeff${clean}`],
  ["Latin-1", Buffer.from(clean, "latin1")],
  ["UTF-16LE", utf16(`\ufeff${clean}`)],
  ["UTF-16BE", utf16(`\ufeff${clean}`).swap16()],
  ["UTF-16LE without a mark", utf16(clean)],
  ["UTF-16BE without a mark", utf16(clean).swap16()],
  ["UTF-32LE", utf32(`\ufeff${clean}`)],
  ["UTF-32BE", utf32(`\ufeff${clean}`).swap32()],
])("a side file with %s gives the same rules on the same lines", (_, content) => {
  expect(parse(content)).toEqual({
    rules: [
      [2, "p.M.a", { max_size: 16 }],
      [4, "*.b", { max_count: 2, fixed_count: 1 }],
    ],
    problems: [],
  });
});

test("decodes text that is not ASCII in each encoding", () => {
  const text = '{"name": "一 é 😀"}';
  for (const bytes of [Buffer.from(text), utf16(text), utf16(text).swap16(), utf32(`\ufeff${text}`)]) {
    expect(decodeText(bytes)).toBe(text);
  }
  expect(decodeText(Buffer.from("café", "latin1"))).toBe("café");
  expect(decodeText(new Uint8Array())).toBe("");
});

test("a comment may span lines, and a path's /* is not one", () => {
  expect(
    parse("a max_size:1 /* one\nb max_size:2\n*/ dir/*.proto max_size:3 /* x */\na/*/b.proto max_size:4").rules,
  ).toEqual([
    [1, "a", { max_size: 1 }],
    [3, "dir/*.proto", { max_size: 3 }],
    [4, "a/*/b.proto", { max_size: 4 }],
  ]);
});

test("accepts the options that have no effect, whatever their values", () => {
  const line = `* include:"a#b//c.h" 'x\\'' exclude:["a", "]"] descriptorsize:DS_4 initializer:"{0}" max_size:3`;
  expect(parse(line)).toEqual({ rules: [[1, "*", { max_size: 3 }]], problems: [] });
});

test.each([
  ["p.M.a", 1, /no options\. Write a pattern/],
  ["p.M.a max_size=3", 15, /expected ":" after max_size\. Write max_size:value/],
  ["p.M.a max_size:", 7, /max_size has no value/],
  ["p.M.a max_size: max_count:3", 7, /max_size has no value/],
  ["p.M.a max_size:1.5", 16, /cannot be "1\.5"\. Use a whole number/],
  ["p.M.a max_size:16k", 16, /cannot be "16k"/],
  ["p.M.a max_size:2147483648", 16, /from 0 to 2147483647/],
  ["p.M.a max_size:3 *.b max_size:4", 18, /one pattern to a line/],
  ["p.M.a int_size:12", 16, /one of IS_DEFAULT, IS_8/],
  ["p.M.a type:constructor", 12, /one of FT_DEFAULT/],
  ["p.M.a fixed_length:yes", 20, /true or false/],
  ['p.M.a include:"x', 15, /string is not closed/],
  ["p.M.a include:['x'", 15, /Add "\]"/],
  ["p.M.a max_size:3 /* x", 18, /comment is not closed/],
])("%s is an error with its line and column", (line, column, message) => {
  const { rules, problems } = parse(`ok max_size:1\r\n${line}\r\n`);
  expect(rules).toHaveLength(1);
  expect(problems).toEqual([expect.stringMatching(new RegExp(`^a.options:2:${column}: .*${message.source}`))]);
});

test("every line gives one rule or one error", () => {
  const words = [
    "p.M",
    "*",
    " ",
    "max_size",
    "type",
    "include",
    ":",
    ",",
    "1",
    "-",
    '"',
    "\\",
    "[",
    "]",
    "{",
    "😀",
    "/",
  ];
  const line = fc.array(fc.constantFrom(...words)).map((parts) => `p ${parts.join("")}`.replaceAll("/*", "/ *"));
  const property = fc.property(fc.array(line), (lines) => {
    const { rules, problems } = parse(lines.join("\n"));
    expect(rules.length + problems.filter((problem) => !problem.includes("warning")).length).toBe(lines.length);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

describe("globs", () => {
  test.each([
    ["a.b", "a.b", "aXb"],
    ["a*", "a.b.c", "ba"],
    ["a?c", "a.c", "ac"],
    ["[ab]c", "bc", "Bc"],
    ["[!ab]c", "cc", "ac"],
    ["f[0-3]", "f2", "f-"],
    ["[]a-]", "-", "b"],
    ["a[b", "a[b", "ab"],
    ["**a**", "a", ""],
  ])("%s matches %j but not %j", (pattern, yes, no) => {
    expect([yes, no].map(compileGlob(pattern))).toEqual([true, false]);
  });

  test("agree with regular expressions", () => {
    const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 7 });
    const property = fc.property(text("a", "b", "*", "?"), text("a", "b"), (pattern, name) => {
      const regex = new RegExp(`^${pattern.replaceAll("?", ".").replaceAll("*", ".*")}$`);
      expect(compileGlob(pattern)(name)).toBe(regex.test(name));
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  test("do not blow up on many stars", () => {
    expect(compileGlob(`${"*a".repeat(200)}b`)("a".repeat(2000))).toBe(false);
  });
});

test("the reader takes the first folder that has the file, and reports one that it cannot read", () => {
  inScratchFolder((root) => {
    const [one, two] = ["one", "two"].map((name) => join(root, name));
    for (const folder of [join(one, "folder.options"), two]) mkdirSync(folder, { recursive: true });
    for (const path of ["one/a", "two/a", "two/folder"]) writeFileSync(join(root, `${path}.options`), path);
    writeFileSync(join(one, "package.json"), "");
    symlinkSync("loop.options", join(one, "loop.options"));

    const read = sideFileReader([join(root, "absent"), one, two]);
    expect(String(read("a.options").content)).toBe("one/a");
    expect(read("folder.options").path).toBe(join(two, "folder.options"));
    expect(read("package.json").path).toBe("package.json");
    expect(read("b.options")).toBeUndefined();
    expect(String(read(join(two, "a.options")).content)).toBe("two/a");
    const named = (name) => findSideFile({ proto: { name } }, { readSideFile: read })?.path;
    expect(["a.proto", "../two/a.proto", join(two, "a.proto")].map(named)).toEqual([
      join(one, "a.options"),
      undefined,
      undefined,
    ]);

    const problems = new Problems();
    parseSideFile(read("loop.options"), problems);
    expect(problems.errors).toEqual([expect.stringMatching(/loop.options:1:1: cannot read the side file \(ELOOP\)/)]);
  });
});
