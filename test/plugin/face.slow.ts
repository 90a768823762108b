import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Context, HeapAllocator, narrowed, toBytes } from "boundbuf";
import { rolldown } from "rolldown";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { writeFiles } from "../../src/cli/generate-files.js";
import { packageRoot } from "../../src/support/package.js";
import { bundleFiles, load } from "../bundle/project.js";
import { codecs, generate } from "../support/generate.js";
import { typeErrors } from "../support/typecheck.js";

const schema = `syntax = "proto3";
  message Event {
    // How many nodes have passed it on.
    uint32 hops = 1;
    oneof choice { Moved moved = 2; Said said = 3; uint32 count = 4; }
    oneof source { Said quoted = 5; string label = 6; }
  }
  message Moved { sint32 x = 1; }
  message Said { string text = 1; }
  message Unused { map<string, int64> rarely_seen = 1; }`;

const parameter = "default_max_bytes=16,default_max_count=4";

test("a file shows every class with its comments and methods before any codec", async () => {
  const [face, below] = (await generate(schema)).files.get("test_bb.ts").split("// Nothing below is part of the API.");
  expect(face.match(/^export class \w+/gm)).toHaveLength(4);
  expect(face).toMatch(/passed it on[\s\S]*readonly hops[\s\S]*setHops/);
  expect(face).not.toMatch(/\$decode\(|\$encode\(|bytes\[/);
  expect(below).not.toMatch(/^export (class|const|function)/m);
});

test("Rolldown drops an unused message with its codec", async () => {
  const { dir } = await generate(schema, "target=js");
  async function kept(name) {
    const entry = { resolveId: (id) => (id === "entry" ? id : null), load: (id) => (id === "entry" ? source : null) };
    const source = `export { ${name} } from ${JSON.stringify(join(dir, "test_bb.js"))};`;
    const build = await rolldown({ input: "entry", external: /^boundbuf/, plugins: [{ name: "entry", ...entry }] });
    return (await build.generate({ minify: true })).output[0].code;
  }
  expect(await kept("Unused")).toContain("rarelySeen");
  expect(await kept("Event")).not.toContain("rarelySeen");
});

test("a class works when its prototype is frozen before its first use", async () => {
  const { Frozen } = await (await generate('syntax = "proto3"; message Frozen { uint32 id = 1; }')).load();
  Object.freeze(Frozen.prototype);
  Object.freeze(Frozen);
  const message = Frozen.parse(new Context(new HeapAllocator()), [8, 7]);
  expect([...toBytes(message)]).toEqual([8, 7]);
  message.clear();
  expect(message.id).toBe(0);
});

describe("a script", () => {
  const scriptFor = async (body) => {
    const main = `import { Context, HeapAllocator, Writer } from "boundbuf";
      import { Moved } from "./test_bb.js";
      const m = Moved.create(new Context(new HeapAllocator()));
      export function run(): number { ${body} }`;
    return bundleFiles({ ...Object.fromEntries((await generate(schema)).files), "main.ts": main });
  };
  const serialize = "return m.serialize(new Writer(new Uint8Array(16)));";

  test("has no encoder unless it serializes, and looks for assigned fields only if it assigns", async () => {
    const reading = await scriptFor("return m.parseFrom([8, 2]) || m.x;");
    const setting = await scriptFor(`m.setX(1); ${serialize}`);
    const assigning = await scriptFor(`m.x = 1.5; ${serialize}`);
    expect([reading, setting, assigning].map((script) => load(script).run())).toEqual([1, 0, -13]);
    const has = (script, source) => script.breakDown().some((share) => share.source === `boundbuf: ${source}`);
    expect([reading, setting].map((script) => has(script, "protocol/put"))).toEqual([false, true]);
    expect([setting, assigning].map((script) => has(script, "tree/overwritten"))).toEqual([false, true]);
  });
});

test("the output of every codec, and a runtime that is written beside it, compile under isolatedDeclarations", async () => {
  const inputs = [["test/cases/names.proto"], ["test/extension/parcel.proto"], ["test/rpc/lab.proto"]];
  const runs = codecs.flatMap((codec) => [
    ...inputs.map((input) => generate(input, `${codec},namespace=n`)),
    generate(schema, `${codec},${parameter},reflection=true`),
  ]);
  const outputs = await Promise.all([...runs, generate(schema, "runtime=emit")]);
  const paths = outputs.flatMap(({ dir, files }) => [...files.keys()].map((name) => join(dir, name)));
  const beside = paths.filter((path) => path.startsWith(outputs.at(-1).dir));
  expect(typeErrors(beside, { declaration: true, isolatedDeclarations: true })).toEqual([]);
  for (const fileName of paths.filter((path) => !beside.includes(path))) {
    const { diagnostics } = ts.transpileDeclaration(readFileSync(fileName, "utf8"), {
      fileName,
      reportDiagnostics: true,
    });
    expect(diagnostics.map(({ messageText }) => `${fileName}: ${messageText}`)).toEqual([]);
  }
});

describe("narrowed", () => {
  const program = `import { type Narrowed, narrowed } from "boundbuf";
    import type { Event } from "./test_bb.js";

    export function describe(event: Event): string | number {
      const m = narrowed(event);
      if (m.sourceCase === "quoted") return m.quoted.text.toString();
      switch (m.choiceCase) {
        case "moved": return m.moved.x;
        // @ts-expect-error: only the active member is known to be there
        case "said": return m.said.text.byteLength + m.moved.x;
        case "count": return m.count + m.hops;
        case undefined: return m.setHops(1);
        default: return m satisfies never;
      }
    }

    export function moved(m: Narrowed<Event, "choiceCase">): number {
      return m.choiceCase === "moved" ? m.moved.x : 0;
    }
    export const one = (event: Event): number => moved(narrowed(event, "choiceCase"));
    // @ts-expect-error: no oneof has this name
    export const none = (event: Event): unknown => narrowed(event, "hops");

    // What a message's own type has always allowed, and a union would not.
    export interface Tagged extends Event { tag: number }
    export function before(m: Event, other: Event): number {
      switch (m.choiceCase) {
        case "moved": case "said": case "count": case undefined: return m.copyFrom(other);
        default: return m.choiceCase satisfies never;
      }
    }`;

  test("lets a switch on the case show that the member is there, with every codec", async () => {
    const programs = [];
    for (const codec of codecs) {
      const dir = join(packageRoot, ".cache/narrowed-types", codec);
      writeFiles(dir, new Map([...(await generate(schema, `${codec},${parameter}`)).files, ["main.ts", program]]));
      programs.push(join(dir, "main.ts"));
    }
    expect(typeErrors(programs)).toEqual([]);
  });

  test("gives the message itself", async () => {
    const event = (await (await generate(schema)).load()).Event.create(new Context(new HeapAllocator()));
    expect(narrowed(event)).toBe(event);
  });
});
