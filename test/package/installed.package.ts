import { spawn } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { packageRoot } from "../../src/support/package.js";
import { ended, filesBelow } from "../support/programs.js";
import { strictest } from "../support/typecheck.js";
import {
  entryPoints,
  importing,
  install,
  names,
  node,
  npx,
  oldNode,
  printed,
  program,
  runGenerated,
  tarball,
  tsc,
  write,
} from "./project.js";

let dir = "";
const protoc = (out, parameter) => {
  mkdirSync(join(dir, out));
  const args = [join(packageRoot, "node_modules/protoc/protoc.cjs"), "--plugin=node_modules/.bin/protoc-gen-boundbuf"];
  args.push("-Iproto", "-Inode_modules/boundbuf/proto", `--boundbuf_out=${out}`, `--boundbuf_opt=${parameter}`);
  return ended(spawn(process.execPath, [...args, "proto/ping.proto", "proto/tag.proto"], { cwd: dir }));
};

beforeAll(async () => {
  dir = await install("from-pack", tarball("boundbuf"));
});

test("works under buf generate", async () => {
  write(dir, {
    "buf.yaml": "version: v2\nmodules: [{ path: proto }, { path: node_modules/boundbuf/proto }]",
    "buf.gen.yaml": "version: v2\nplugins: [{ local: protoc-gen-boundbuf, out: by-buf, opt: [target=js] }]",
  });
  await npx(dir, "buf", "generate");
  expect(await runGenerated(dir, "by-buf")).toBe(printed);
});

test("works under protoc", async () => {
  expect(await protoc("by-protoc", "target=js")).toMatchObject({ status: 0, stderr: "" });
  expect(await runGenerated(dir, "by-protoc")).toBe(printed);
});

test("fails protoc, with no files, on a bad parameter", async () => {
  expect(await protoc("refused", "colour=red")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^unknown parameter/),
  });
  expect(filesBelow(join(dir, "refused"))).toEqual([]);
});

test("bundles with the packaged runtime", async () => {
  await npx(dir, "boundbuf", "generate", "proto", "--out", "bundled");
  write(dir, { "entry.ts": importing("bundled") });
  await npx(dir, "boundbuf", "bundle", "entry.ts", "--engine", "es5", "--out", "bundle.cjs");
  expect(await node(dir, "bundle.cjs")).toBe(printed);
});

test("loads every command", async () => {
  const commands = [...(await npx(dir, "boundbuf", "--help")).matchAll(/^ {2}(\w+) /gm)].map((match) => match[1]);
  expect(commands).toContain("generate");
  for (const name of commands) expect(await npx(dir, "boundbuf", name, "--help")).toContain(`boundbuf ${name}`);
});

test("runs CommonJS output on the CommonJS build", async () => {
  await npx(dir, "boundbuf", "generate", "proto", "--out", "cjs", "--opt", "target=js,js_import_style=legacy_commonjs");
  const main = `const { ${names} } = require("boundbuf"); const { Ping } = require("./ping_bb.js"); ${program}`;
  write(dir, { "cjs/package.json": "{}", "cjs/main.js": main });
  expect(await node(dir, ...oldNode, "cjs/main.js")).toBe(printed);
});

test.each([
  ["node16-esm", "module", "node16", "node16", "target=ts"],
  ["node16-cjs", "commonjs", "node16", "node16", "target=js+dts"],
  ["bundler", "module", "esnext", "bundler", "import_extension=none,runtime=emit"],
  ["node10", "commonjs", "commonjs", "node10", "target=js+dts,runtime=emit"],
])("has types under %s", async (name, type, module, moduleResolution, parameter) => {
  await npx(dir, "boundbuf", "generate", "proto", "--out", `${name}/gen`, "--opt", `${parameter},namespace=n`);
  const settings = { module, moduleResolution, verbatimModuleSyntax: type === "module", lib: ["es2022", "dom"] };
  const runtime = parameter.includes("emit") ? "./gen/boundbuf/runtime/index.js" : "boundbuf";
  write(join(dir, name), {
    "package.json": JSON.stringify({ type }),
    "tsconfig.json": JSON.stringify({ compilerOptions: { ...strictest, ...settings } }),
    "all.ts": entryPoints("boundbuf")
      .map((entry, index) => `export * as e${index} from "${entry}";`)
      .join("\n"),
    "main.ts": `${importing("gen").replace('"boundbuf"', `"${runtime}"`)}
        import { n } from "./gen/index_bb.js";
        export const same: n.Ping = ping;
        // @ts-expect-error
        same.setName(5);`,
  });
  expect(await node(dir, tsc, "-p", name)).toBe("");
});

test("has one set of types for ES modules and CommonJS", async () => {
  const parameter = "target=js+dts,js_import_style=legacy_commonjs";
  await npx(dir, "boundbuf", "generate", "proto", "--out", "mixed/gen", "--opt", parameter);
  write(join(dir, "mixed"), {
    "gen/package.json": "{}",
    "tsconfig.json": JSON.stringify({ compilerOptions: { ...strictest, lib: ["es2022", "dom"] } }),
    "main.ts": importing("gen"),
  });
  expect(await node(dir, tsc, "-p", "mixed")).toBe("");
});

test("brings one compiler, and not protoplugin with its own", () => {
  const { packages } = JSON.parse(readFileSync(join(dir, "package-lock.json"), "utf8"));
  expect(Object.keys(packages).filter((path) => /\/(typescript|protoplugin)$/.test(path))).toEqual([
    "node_modules/typescript",
  ]);
});

test("holds the licence and no tests", () => {
  const root = join(dir, "node_modules/boundbuf");
  expect(readFileSync(join(root, "LICENSE"), "utf8")).toContain("MIT");
  expect(filesBelow(root).filter((name) => /^(test|bench|examples)\//.test(name))).toEqual([]);
});
