import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { packageRoot } from "../../src/support/package.js";
import { codecs, generate } from "../support/generate.js";
import { filesBelow, scratch, succeed } from "../support/programs.js";
import { typeErrors } from "../support/typecheck.js";
import { schemas } from "./event.js";

describe("runtime=emit", () => {
  const program = `const event = Event.create(new Context(new FixedAllocator(4096)));
    event.ensureTag().setId(7); event.ensureAt().setNanos(1); console.log(toBytes(event).join());`;

  test.each([
    ["module", "module", (names, path) => `import { ${names} } from "${path}";`],
    ["legacy_commonjs", "commonjs", (names, path) => `const { ${names} } = require("${path}");`],
  ])("runs with no package installed, as js_import_style=%s", async (style, type, load) => {
    const { dir } = await generate(schemas, `runtime=emit,target=js,js_import_style=${style}`);
    const imports =
      load("Context, FixedAllocator, toBytes", "./boundbuf/runtime/index.js") + load("Event", "./app/event_bb.js");
    const project = scratch({ "package.json": JSON.stringify({ type }), "main.js": imports + program });
    cpSync(dir, project, { recursive: true });
    expect(await succeed(project, process.execPath, "main.js")).toBe("10,2,8,7,18,2,16,1\n");
  });
});

test("the output of both codecs, and the runtime, compile under the strictest settings", async () => {
  const editions = {
    "a.proto": 'edition = "2023"; package e; message A { A a = 1 [features.message_encoding = DELIMITED]; }',
    "b.proto": `edition = "2024"; package e.class; import "a.proto"; import "google/protobuf/compiler/plugin.proto";
      message B { A a = 1; google.protobuf.compiler.Version version = 2; } service S { rpc Get(A) returns (B); }`,
  };
  const runs = codecs.flatMap((codec) => [
    generate(["test/cases/names.proto"], `${codec},namespace=Object.b`),
    generate(["test/cases/wire.proto", "proto"], `${codec},reflection=true`),
    generate(["test/runtime/open.proto", "test/runtime/closed.proto"], `${codec},reflection=true`),
    generate(editions, `${codec},namespace=n`),
    generate(schemas, `${codec},target=dts,namespace=n`),
  ]);
  const paths = (await Promise.all(runs)).flatMap(({ dir, files }) => [...files.keys()].map((name) => join(dir, name)));
  const runtime = filesBelow(join(packageRoot, "runtime")).map((name) => join(packageRoot, "runtime", name));
  expect(typeErrors([...paths, ...runtime])).toEqual([]);
});
