import { runInNewContext } from "node:vm";
import { type EngineName, runScript } from "./engines.js";

/** An instance of each class whose members are looked for. Some engines keep a member there, and not on the prototype. */
const samples: Readonly<Record<string, string>> = {
  Array: "[]",
  ArrayBuffer: "new ArrayBuffer(8)",
  DataView: "new DataView(new ArrayBuffer(8))",
  Date: "new Date()",
  Function: "(function f() {})",
  Map: "new Map()",
  Number: "(1)",
  Object: "({})",
  Promise: "Promise.resolve()",
  RegExp: "/a/",
  Set: "new Set()",
  String: '"a"',
  Uint8Array: "new Uint8Array(1)",
};

/** What is not just there or missing, but has to be tried. Each is the body of a function. */
const behaviours: Readonly<Record<string, string>> = {
  "Symbol.hasInstance": `function F() {} Object.defineProperty(F, Symbol.hasInstance, { value: function () { return true; } });
    return ({}) instanceof F;`,
  "Symbol.toPrimitive": "var o = {}; o[Symbol.toPrimitive] = function () { return 7; }; return +o === 7;",
  "Function#name": `function f() {} Object.defineProperty(f, "name", { value: "g", configurable: true });
    return f.name === "g";`,
  "Array.from": 'return Array.from("😀").length === 1;',
  "Error#cause": 'return new Error("", { cause: 1 }).cause === 1;',
  "~iterable-source": `var o = {}, n = 0; o[Symbol.iterator] = function () { return { next: function () { return { done: n++ > 0, value: 7 }; } }; };
    return new Uint8Array(o)[0] === 7;`,
  "~literal-prototype": "var o = { __proto__: { a: 1 } }; return o.a === 1 && Object.keys(o).length === 0;",
  "~stable-sort": `for (var all = [], i = 0; i < 40; i++) all.push(i * 7 % 3 * 100 + i);
    all.sort(function (a, b) { return (a / 100 | 0) - (b / 100 | 0); });
    return all.every(function (value, i) { return i === 0 || all[i - 1] < value; });`,
  "/[^]": 'return new RegExp("[^]").test("a");',
  "/d": 'return new RegExp("a", "d").exec("a").indices.length === 1;',
  "/s": 'return new RegExp("^.$", "s").test("\\n");',
  "/u": 'return new RegExp("^[\\ud83d\\ude00-\\ud83d\\ude0e]$", "u").test("😀") && "a😀".replace(new RegExp("[^a]", "gu"), "") === "a";',
  "/v": 'return new RegExp("[[ab]--b]", "v").test("a");',
  "/y": 'return new RegExp("a", "y").test("a") && !new RegExp("a", "y").test("ba");',
  "/lookbehind": 'return new RegExp("(?<=a)b").test("ab");',
  "/names": 'return new RegExp("(?<n>a)").exec("a").groups.n === "a";',
  "/properties": 'return new RegExp("\\\\p{L}", "u").test("a");',
  "/surrogates": 'return new RegExp("^[\\\\ud83d][\\\\ude00]$").test("😀");',
};

/** The host's, and those that the language keeps only for old web pages. */
const IGNORED =
  /^(console|WebAssembly|undefined|eval|RegExp\.\w+|.*[.#](__\w+|\$.*|constructor|prototype|caller|arguments)|\w+\.(name|length|stackTraceLimit|dispose|asyncDispose)|String#(anchor|big|blink|bold|fixed|font\w+|italics|link|small|strike|sub|sup))$/;

/** The names of the built-ins that an engine lacks. A class that is missing stands for its members. */
export async function probeBuiltIns(engine: EngineName): Promise<string[]> {
  const scope = runInNewContext("globalThis");
  const tests: [name: string, body: string][] = [];
  for (const name of Object.getOwnPropertyNames(scope)) {
    tests.push([name, `return typeof ${name} !== "undefined";`]);
    const isLikeUint8Array = /^(?!Uint8Array)\w+\d\w*Array$/.test(name);
    if (isLikeUint8Array || /^(globalThis|console|WebAssembly|Intl|Atomics|\w+Error)$/.test(name)) continue;
    for (const key of keysOf(scope[name])) tests.push([`${name}.${key}`, `return ${name}["${key}"] !== undefined;`]);
    for (const key of name in samples ? keysOf(scope[name].prototype) : []) {
      tests.push([`${name}#${key}`, `return ${samples[name]}["${key}"] !== undefined;`]);
    }
  }
  const wanted = [...new Map([...tests, ...Object.entries(behaviours)])].filter(([name]) => !IGNORED.test(name));
  const missing = new Set<string>();
  // In batches, since a script's size is limited on the smallest engines.
  for (let start = 0; start < wanted.length; start += 200) {
    const calls = wanted.slice(start, start + 200).map(([name, body]) => `probe("${name}", function () { ${body} });`);
    const probe = "function probe(name, has) { try { if (has()) return; } catch (error) {} print(name); }";
    for (const name of (await runScript(engine, [probe, ...calls].join("\n"))).split("\n")) missing.add(name);
  }
  const isMemberOfMissing = (name: string): boolean => /^\w+[.#]/.test(name) && missing.has(name.split(/[.#]/)[0]!);
  return wanted.map(([name]) => name).filter((name) => missing.has(name) && !isMemberOfMissing(name));
}

/** A typed array has its members from a class above its own. */
function keysOf(value: unknown): string[] {
  if (Object(value) !== value) return [];
  const above = Object.getPrototypeOf(value);
  const isTyped = (above?.name ?? above?.constructor?.name) === "TypedArray";
  return [...Object.getOwnPropertyNames(value), ...(isTyped ? Object.getOwnPropertyNames(above) : [])];
}
