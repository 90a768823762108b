import { describe, expect, test } from "vitest";
import { bundleFiles, load } from "./project.js";

const needsHelpers = `
  class Base { size = 1; }
  class Derived extends Base { get twice() { return this.size * 2; } }
  export function total(values: number[]) {
    let sum = new Derived().twice;
    for (const value of [...values]) sum += value;
    return { ...{ sum } }.sum;
  }
  export const e = 5;`;

describe("exports", () => {
  test.each(["es5", "quickjs", "qml"] as const)("are the only globals of a script for %s", async (engine) => {
    const scope = load(await bundleFiles(needsHelpers, { engine }));
    expect(Object.keys(scope).sort()).toEqual(["e", "total"]);
    expect([scope.total([3, 4]), scope.e]).toEqual([9, 5]);
  });

  test("go by their exported names", async () => {
    const scope = load(await bundleFiles("const a = 1, b = 2; export { a as b, b as a, a as größe };"));
    expect({ ...scope }).toEqual({ a: 2, b: 1, größe: 1 });
  });

  test("become members of the global that is named, beside what it has", async () => {
    const script = await bundleFiles("export const x = 1; export default 2;", { global: "a.b.c" });
    expect({ ...load(script) }).toEqual({ a: { b: { c: { x: 1, default: 2 } } } });
    expect(load(script, { a: { old: 0, b: { old: 1 } } }).a).toEqual({
      old: 0,
      b: { old: 1, c: { x: 1, default: 2 } },
    });
  });

  test("may be absent from a script that only runs", async () => {
    const printed: number[] = [];
    const scope = load(await bundleFiles("const x = 6; print(x * 7);"), { print: (n: number) => printed.push(n) });
    expect([Object.keys(scope), printed]).toEqual([["print"], [42]]);
  });

  test.each([
    ["export default 1;", undefined, '"default" cannot be the name of a global variable'],
    ["export class Math {}", undefined, 'A global "Math" would replace'],
    ["export const a = 1;", "a..b", "give names with dots between them"],
    ["export const a = 1;", "class.b", '"class" cannot be the name of a global variable'],
  ])("are refused in %s with global %s", async (source, global, message) => {
    await expect(bundleFiles(source, { global })).rejects.toThrow(message);
  });

  test("of a CommonJS entry are not lost in silence", async () => {
    const script = bundleFiles({ "main.js": "exports.decode = () => 1;" }, { entry: "main.js" });
    await expect(script).rejects.toThrow("ES module");
  });
});

describe("sources", () => {
  test("lose unused generated classes with static fields whatever the tsconfig says, and keep its paths", async () => {
    const script = await bundleFiles({
      "tsconfig.json": '{ "compilerOptions": { "target": "ES2015", "paths": { "@lib": ["./lib_bb.ts"] } } }',
      "lib_bb.ts": 'export class Used { static text = "kept"; } export class Unused { static text = "dropped"; }',
      "main.ts": 'import { Used } from "@lib"; export const text = Used.text;',
    });
    expect(load(script).text).toBe("kept");
    expect(script.code).not.toContain("dropped");
  });

  test("set their fields as the tsconfig says", async () => {
    const source = "class A { b = this.a + 1; constructor(private a: number) {} } export const b = new A(1).b;";
    const tsconfig = '{ "compilerOptions": { "useDefineForClassFields": false } }';
    expect(load(await bundleFiles({ "main.ts": source, "tsconfig.json": tsconfig })).b).toBe(2);
  });

  test("may be saved as UTF-16", async () => {
    const source = Buffer.from('\ufeffexport const text = "é😀";\r\n', "utf16le");
    expect(load(await bundleFiles({ "main.ts": source })).text).toBe("é😀");
  });

  test("keep their own $ properties, while those of generated code shrink", async () => {
    const script = await bundleFiles({
      "a_bb.ts": "export const a = { $internal: 1, $shared: 2, $_field: 3 }; export const read = () => a.$internal;",
      "main.ts": `import { a, read } from "./a_bb.js";
        export const own = { $a: read(), $mine: a["$shared"], field: a["$_" + "field"] };`,
    });
    expect(load(script).own).toEqual({ $a: 1, $mine: 2, field: 3 });
    expect(script.code).not.toContain("$internal");
  });

  test.each([
    ['\nimport { readFileSync } from "node:fs"; readFileSync("a");', /main\.ts:2:30: .*"node:fs"/],
    ['import { a } from "boundbuf/nothing"; a();', /main\.ts:1:19: "boundbuf\/nothing" is not a part of boundbuf/],
    ["export const = 1;", /main\.ts:1:14: /],
    ["await 1; export {};", /main\.ts:1:1: Top-level await/],
  ])("are refused with file and line: %s", async (source, message) => {
    await expect(bundleFiles(source)).rejects.toThrow(message);
  });
});

test("the breakdown gives each byte to the file that it came from", async () => {
  const script = await bundleFiles({
    "big.ts": `export function big(a: string) { return a + "${"x".repeat(1000)}"; }`,
    "main.ts": `export { big } from "./big.js"; export function small(a: string) { return a + "${"y".repeat(300)}"; }`,
  });
  const shares = script.breakDown();
  expect(shares.reduce((sum, { bytes }) => sum + bytes, 0)).toBe(script.code.length);
  expect(shares.slice(0, 2).map(({ source, bytes }) => [source.split("/").pop(), Math.floor(bytes / 100)])).toEqual([
    ["big.ts", 10],
    ["main.ts", 3],
  ]);
});
