import { spawn } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { writeFiles } from "../../src/cli/generate-files.js";
import { packageRoot } from "../../src/support/package.js";
import { ended, filesBelow, succeed } from "../support/programs.js";
import { strictest } from "../support/typecheck.js";

vi.setConfig({ testTimeout: 400_000, hookTimeout: 400_000 });

const work = mkdtempSync(join(tmpdir(), "boundbuf-package-"));
const clone = join(work, "clone");
const entryPoints = [
  "",
  "codegenv1",
  "wire",
  "wkt",
  "object",
  "json",
  "extension",
  "reflect",
  "framing",
  "rpc",
  "dynamic",
].map((name) => (name === "" ? "boundbuf" : `boundbuf/${name}`));
const schema = `syntax = "proto3";
  import "boundbuf/options.proto"; import "protocyte/options.proto"; import "google/protobuf/duration.proto";
  option (protocyte.package_constant) = { name: "PORT", u32: 7 };
  message Ping { string name = 1 [(boundbuf.field).max_bytes = 4]; google.protobuf.Duration wait = 2; }`;
const program = `const ping = Ping.create(new Context(new FixedAllocator(4096)));
  ping.setName("hi"); unwrap(ping.ensureWait()).setNanos(5);
  console.log(statusName(ping.setName("too long")), unwrap(toBytes(ping)).join());`;
const names = "Context, FixedAllocator, statusName, toBytes, unwrap";
const importing = (out) =>
  `import { ${names} } from "boundbuf"; import { Ping } from "./${out}/ping_bb.js"; ${program}`;
const printed = "SizeLimit 10,2,104,105,18,2,16,5\n";

const write = (dir, files) => writeFiles(dir, new Map(Object.entries(files)));
const npx = (dir, ...args) => succeed(dir, "npx", "--no-install", ...args);
const node = (dir, ...args) => succeed(dir, process.execPath, ...args);

async function install(name, source) {
  const dir = join(work, name);
  write(dir, { "package.json": '{ "type": "module" }', "proto/ping.proto": schema });
  await succeed(dir, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
  return dir;
}

async function runGenerated(dir, out) {
  write(dir, { [`${out}.js`]: importing(out) });
  return node(dir, `${out}.js`);
}

// A repository of the working tree, so that what is tested is what is there, committed or not.
beforeAll(async () => {
  const listed = await succeed(packageRoot, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const name of listed.split("\0").filter((name) => name !== "" && existsSync(join(packageRoot, name)))) {
    cpSync(join(packageRoot, name), join(clone, name));
  }
  await succeed(clone, "git", "init", "--quiet");
  await succeed(clone, "git", "add", ".");
  await succeed(
    clone,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.invalid",
    "commit",
    "--quiet",
    "--message=Test",
  );
});

afterAll(() => rmSync(work, { recursive: true, force: true }));

test("npm start on a fresh clone installs, generates, and shows a damaged update refused", async () => {
  rmSync(join(clone, "examples/start/gen"), { recursive: true });
  expect(await succeed(clone, "npm", "start")).toMatch(
    /Ok\n(.*\n.*North Sea.*\n)\n.*refused, InvalidUtf8.*\n\1\nIn use: \d+ of 4096/,
  );
  expect(await succeed(clone, "git", "status", "--porcelain")).toBe("");
});

test("installed from a git URL, it generates and runs", async () => {
  const dir = await install("from-git", `git+${pathToFileURL(clone)}`);
  await npx(dir, "boundbuf", "generate", "proto", "--out", "gen", "--opt", "target=js");
  expect(await runGenerated(dir, "gen")).toBe(printed);
});

describe("installed from npm pack", () => {
  let dir = "";
  const protoc = (out, parameter) => {
    mkdirSync(join(dir, out));
    const args = [
      join(packageRoot, "node_modules/protoc/protoc.cjs"),
      "--plugin=node_modules/.bin/protoc-gen-boundbuf",
    ];
    args.push("-Iproto", "-Inode_modules/boundbuf/proto", `--boundbuf_out=${out}`, `--boundbuf_opt=${parameter}`);
    return ended(spawn(process.execPath, [...args, "proto/ping.proto"], { cwd: dir }));
  };

  beforeAll(async () => {
    await node(clone, "scripts/install.js");
    await succeed(clone, "npm", "pack", "--pack-destination", work);
    dir = await install(
      "from-pack",
      join(
        work,
        readdirSync(work).find((name) => name.endsWith(".tgz")),
      ),
    );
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

  // Node before 20.19 cannot require an ES module, and the flag makes a later one act the same.
  const oldNode = process.features.require_module ? ["--no-experimental-require-module"] : [];

  test.each([
    ["this Node", []],
    ["a Node that cannot require an ES module", oldNode],
  ])("is one copy by import and by require, on %s", async (_, flags) => {
    write(dir, {
      "both.cjs": `(async () => {
        const keys = (exports) => Object.keys(exports).filter((key) => !/^(__esModule|default)$/.test(key)).sort();
        for (const name of ${JSON.stringify(entryPoints)}) {
          require("assert").deepStrictEqual(keys(require(name)), keys(await import(name)));
        }
        require("assert").strictEqual(require("boundbuf/reflect").loadSchema, require("boundbuf/dynamic").loadSchema);
        const compilers = Object.keys(require.cache).filter((path) => path.endsWith("typescript.js"));
        console.log(require("boundbuf").Context === (await import("boundbuf")).Context, compilers.length);
      })();`,
    });
    expect(await node(dir, ...flags, "both.cjs")).toBe("true 0\n");
  });

  test("runs CommonJS output on the CommonJS build", async () => {
    await npx(
      dir,
      "boundbuf",
      "generate",
      "proto",
      "--out",
      "cjs",
      "--opt",
      "target=js,js_import_style=legacy_commonjs",
    );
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
      "all.ts": entryPoints.map((entry, index) => `export * as e${index} from "${entry}";`).join("\n"),
      "main.ts": `${importing("gen").replace('"boundbuf"', `"${runtime}"`)}
        import { n } from "./gen/index_bb.js";
        export const same: n.Ping = ping;
        // @ts-expect-error
        same.setName(5);`,
    });
    expect(await node(dir, join(packageRoot, "node_modules/typescript/bin/tsc"), "-p", name)).toBe("");
  });

  test("has one set of types for ES modules and CommonJS", async () => {
    const parameter = "target=js+dts,js_import_style=legacy_commonjs";
    await npx(dir, "boundbuf", "generate", "proto", "--out", "mixed/gen", "--opt", parameter);
    write(join(dir, "mixed"), {
      "gen/package.json": "{}",
      "tsconfig.json": JSON.stringify({ compilerOptions: { ...strictest, lib: ["es2022", "dom"] } }),
      "main.ts": importing("gen"),
    });
    expect(await node(dir, join(packageRoot, "node_modules/typescript/bin/tsc"), "-p", "mixed")).toBe("");
  });

  test("holds the licence and no tests", () => {
    const root = join(dir, "node_modules/boundbuf");
    expect(readFileSync(join(root, "LICENSE"), "utf8")).toContain("MIT");
    expect(filesBelow(root).filter((name) => /^(test|bench|examples)\//.test(name))).toEqual([]);
  });
});
