import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { engines } from "../../src/bundle/engines.js";
import { link } from "../../src/bundle/link.js";
import { findUsage } from "../../src/bundle/usage/usage.js";
import { generate } from "../support/generate.js";
import { type Files, inProject } from "./project.js";

const schema = `syntax = "proto3";
  message Packet { string name = 1; repeated int32 values = 2; Packet inner = 3; repeated Packet parts = 4; }`;
const { files } = await generate(schema, "optimize=size");

const opening = `import { Context, HeapAllocator, isFailure, unwrap, type Message, type BytesInput } from "boundbuf";
  import { Router } from "boundbuf/framing"; import { assign, type MessageInit, toObject } from "boundbuf/object";
  import { Packet } from "./test_bb.js"; declare const host: any;
  const ctx = new Context(new HeapAllocator()); const m = Packet.create(ctx);\n`;

function usageOf(source: string, others: Files = {}) {
  const project = { ...Object.fromEntries(files), "main.ts": opening + source, ...others };
  return inProject(project, async (folder) => findUsage(await link(join(folder, "main.ts"), { engine: engines.es5 })));
}

describe("a script keeps every method", () => {
  test.each([
    "export { m };",
    "export const make = () => ({ held: [m] });",
    "host.take(m);",
    "JSON.stringify(m);",
    "Object.freeze(m);",
    "m[host.key as 'clear']();",
    "for (const key in m) host(key);",
    "const { ...rest } = m;",
    "throw m;",
    "const seen: unknown[] = []; seen.push(m);",
    "[m].forEach(host.take);",
    "const take = (value: any) => host(value); [m].forEach(take);",
    "[m].forEach(function () { host(arguments[0]); });",
    "const both = { a: m, b: m }; const part: { a: Packet; b: unknown } = both;",
    "const shared: Packet[] = host.list; shared.push(m);",
    "const empty = {}; const wider: { m?: Packet } = empty; wider.m = m; host(empty);",
    "function pass<T>(value: T) { host(value); } pass(m);",
    "function pass(value: Packet): void; function pass(value: unknown) { host(value); } pass(m);",
    "class Box<T> { value?: T; show() { host(this.value); } } const box = new Box<Packet>(); box.value = m;",
    "class A { take(_: Packet) {} } class B extends A { take(value: any) { host(value); } }",
    "let late: Packet | undefined = undefined; (() => { late = m; })(); host(late);",
    "declare function take(packet: Packet): void; take(m);",
    "new Context(host.allocator);",
    "new Router(ctx).on(Packet, host.take, 1);",
    "new Router(ctx).on(Packet, (packet: any) => host(packet), 1);",
    "host(m.toJSON().inner);",
    "host(m.constructor);",
    "export function each(take: (packet: Packet) => void) { take(m); }",
    "const init: MessageInit<Packet> = { name: m.name }; host(init);",
    "host.take.call(m);",
    "const list: import('boundbuf').List<any> = m.parts; for (const part of list) host(part);",
    "host(m.$ctx);",
    "const take = (value: any) => host(value); Array.from(m.parts, take);",
    "host(Array.from<any>(m.parts));",
    "host(unwrap<object>(m, ctx));",
    "let late: Packet | string = ''; (() => { late = m; })(); host(late);",
    "const box: { held: Packet | number } = { held: 1 }; const alias = box; box.held = 2; alias.held = m; host(box.held);",
    "var part: any; for (var part of m.parts) host(part);",
    "class Any { static [Symbol.hasInstance](value) { return host(value); } } m instanceof Any;",
    "(function* () { yield m; })();",
    "function pass(value) { host(value); } pass(m);",
    "let late; function fill() { late = m; } function show() { host(late); } fill(); show();",
    "export function take(value) { value.clear(); } take(m); take(host.value);",
  ])("after %s", async (source) => {
    const { members, escape: place } = await usageOf(source);
    expect(members).toBeUndefined();
    expect(place).toMatch(/main\.ts:5:\d+$/);
  });

  test("when a module's declarations hide what its code does", async () => {
    const { members } = await usageOf('import { take } from "./lib.js"; take(m);', {
      "lib.js": "export function take(packet) { host(packet); }",
      "lib.d.ts": 'import type { Packet } from "./test_bb.js"; export function take(packet: Packet): void;',
    });
    expect(members).toBeUndefined();
  });
});

describe("a script keeps just the methods that it names", () => {
  test.each([
    ["m.parseFrom(host.bytes); assign(m, host.data); host(unwrap(toObject(m), ctx));", ["parseFrom"]],
    ["const r = Packet.parse(ctx, [1]); if (!isFailure(r)) r.setName(r.name);", ["name", "parse", "setName"]],
    ["function size(message: Message) { return message.encodedSize(); } size(m);", ["encodedSize"]],
    ["function reset<T extends Message>(message: T): T { message.clear(); return message; } reset(m);", ["clear"]],
    ["class Own { held = m; run() { this.held.validate(); } } new Own().run();", ["validate"]],
    ["const all: Packet[] = [m]; all.forEach((each) => { each.release(); });", ["release"]],
    ["const own: { a?: Packet } = { a: m.inner ?? m }; own.a?.clear();", ["clear", "inner"]],
    [
      "for (const { name } of m.parts) host(String(name));",
      ["name", "parts", "Symbol.iterator", "Symbol.toPrimitive", "toString"],
    ],
    ["export const read = (bytes: BytesInput) => m.mergeFrom(bytes);", ["mergeFrom"]],
    ["export const fill = (init: MessageInit<Packet>) => assign(m, init) || assign(m, { name: m.name });", ["name"]],
    [
      "host(Array.from(m.parts, function row(part) { return part.validate(); }));",
      ["parts", "Symbol.iterator", "validate"],
    ],
    ["host([m.name].map(String));", ["name", "Symbol.toPrimitive", "toString"]],
    ["host(+m.name);", ["name", "Symbol.toPrimitive", "toString", "valueOf"]],
    ["{ using own = m; }", ["Symbol.dispose"]],
    ["host(Array.from(m.values), [...m.values]);", ["values", "Symbol.iterator"]],
    ["function reset(any) { any.clear(); } reset(m); reset(m.mutableValues());", ["clear", "mutableValues"]],
    ["new Router(ctx).on(Packet, (packet) => { packet.clear(); }, 1);", ["clear", "on"]],
  ])("in %s", async (source, names) => {
    const { members, escape: place } = await usageOf(source);
    expect(place).toBeUndefined();
    expect(new Set(members!.map(({ name }) => name))).toEqual(new Set(["create", ...names]));
  });

  test("in JavaScript without any types, through variables and helpers", async () => {
    const { members, escape: place } = await usageOf('import { run } from "./lib.js"; run(m);', {
      "lib.js": `var count = 0, last; let kept = null;
        function check(packet) { return packet.validate(); }
        function keep(packet) { last = last || packet; kept = packet.inner; }
        export function run(packet) { keep(packet); check(last); if (kept) kept.clear(); }`,
    });
    expect(place).toBeUndefined();
    expect(new Set(members!.map(({ name }) => name))).toEqual(new Set(["create", "validate", "inner", "clear"]));
  });

  test("and otherwise names the place in the text as it was written", async () => {
    const { escape: place } = await usageOf('import { run } from "./lib.js"; run(m);', {
      "lib.js": "export function run(packet) { host(packet); }",
    });
    expect(place).toMatch(/lib\.js:1:36$/);
  });

  test("in JavaScript whose comments give the types", async () => {
    const { members } = await usageOf('import { reset } from "./lib.js"; reset(m);', {
      "lib.js":
        '/** @param {import("./test_bb.js").Packet} packet */ export function reset(packet) { packet.clear(); }',
    });
    expect(new Set(members?.map(({ name }) => name))).toEqual(new Set(["clear", "create"]));
  });
});
