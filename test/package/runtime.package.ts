// A project that has boundbuf-runtime and nothing else.
import { readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { beforeAll, expect, test } from "vitest";
import { compile } from "../support/generate.js";
import { strictest } from "../support/typecheck.js";
import {
  entryPoints,
  generateIn,
  importing,
  install,
  names,
  node,
  oldNode,
  optimizations,
  printed,
  program,
  runGenerated,
  tarball,
  tsc,
  write,
} from "./project.js";

const runtime = "boundbuf-runtime";
let dir = "";

beforeAll(async () => {
  dir = await install("runtime-alone", tarball(runtime));
});

test("it installs nothing else, and takes under 2 MB, also in blocks of 4 KiB", () => {
  expect(readdirSync(join(dir, "node_modules")).filter((name) => !name.startsWith("."))).toEqual([runtime]);
  const root = join(dir, "node_modules", runtime);
  const blocks = readdirSync(root, { recursive: true }).map((name) =>
    Math.ceil(statSync(join(root, name)).size / 4096),
  );
  expect(4096 * blocks.reduce((sum, count) => sum + count)).toBeLessThan(2_000_000);
});

test.each(optimizations)("it runs the output of optimize=%s", async (optimize) => {
  await generateIn(dir, optimize, `runtime=package,target=js,optimize=${optimize}`);
  expect(await runGenerated(dir, optimize, runtime)).toBe(printed);
});

test("it runs CommonJS output on its CommonJS build", async () => {
  await generateIn(dir, "cjs", "runtime=package,target=js,js_import_style=legacy_commonjs");
  const main = `const { ${names} } = require("${runtime}"); const { Ping } = require("./ping_bb.js"); ${program}`;
  write(dir, { "cjs/package.json": "{}", "cjs/main.js": main });
  expect(await node(dir, ...oldNode, "cjs/main.js")).toBe(printed);
});

test("it builds classes at run time, on its own copy of the runtime", async () => {
  const { set } = compile('syntax = "proto3"; message Note { string text = 1; }');
  writeFileSync(join(dir, "set.binpb"), toBinary(FileDescriptorSetSchema, set));
  write(dir, {
    "dynamic.js": `import { readFileSync } from "node:fs"; import { Context, HeapAllocator } from "${runtime}";
      import { loadSchema } from "${runtime}/dynamic"; import { toJsonString } from "${runtime}/json";
      const ctx = new Context(new HeapAllocator());
      console.log(toJsonString(loadSchema(ctx, readFileSync("set.binpb")).message("Note").parse(ctx, [10, 1, 65])));`,
  });
  for (const flags of [[], oldNode]) expect(await node(dir, ...flags, "dynamic.js")).toBe('{"text":"A"}\n');
});

test.each([
  ["node16", "node16"],
  ["bundler", "esnext"],
  ["node10", "esnext"],
])("its types need no other package, under %s", async (moduleResolution, module) => {
  const files = {
    "all.ts": entryPoints(runtime)
      .map((entry, index) => `export * as e${index} from "${entry}";`)
      .join("\n"),
  };
  for (const optimize of optimizations) {
    await generateIn(dir, `${moduleResolution}/${optimize}`, `runtime=package,reflection=true,optimize=${optimize}`);
    files[`${optimize}.ts`] = `${importing(optimize, runtime)}\n// @ts-expect-error\nping.setName(5);`;
  }
  const compilerOptions = { ...strictest, declaration: true, module, moduleResolution, lib: ["es2022", "dom"] };
  write(join(dir, moduleResolution), { ...files, "tsconfig.json": JSON.stringify({ compilerOptions }) });
  expect(await node(dir, tsc, "-p", moduleResolution)).toBe("");
});
