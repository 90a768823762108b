import { spawn } from "node:child_process";
import { existsSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { command } from "../../src/cli/generate.js";
import { packageVersion } from "../../src/support/package.js";
import { commandLine } from "../support/command-line.js";
import { ended, filesBelow, scratch } from "../support/programs.js";

const files = {
  "proto/a.proto": 'syntax = "proto3"; import "sub/b.proto"; import "boundbuf/options.proto"; message A { B b = 1; }',
  "proto/sub/b.proto": 'syntax = "proto3"; message B { bytes data = 1; }',
  "proto/sub/b.options": "B.data max_size:111",
};

const start = (cwd, ...args) => spawn(process.execPath, [commandLine, ...args], { cwd });

async function generateIn(dir, input, ...args) {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  await command.run([join(dir, input), "--out", join(dir, "gen"), ...args]);
  return filesBelow(join(dir, "gen"));
}

test("generates a folder, with the side files beside the schemas, and leaves alone what is up to date", async () => {
  const dir = scratch(files);
  expect(await generateIn(dir, "proto")).toEqual(["a_bb.ts", "sub/b_bb.ts"]);
  expect(readFileSync(join(dir, "gen/sub/b_bb.ts"), "utf8")).toContain("111");
  const { mtimeMs } = statSync(join(dir, "gen/a_bb.ts"));
  await generateIn(dir, "proto");
  expect(statSync(join(dir, "gen/a_bb.ts")).mtimeMs).toBe(mtimeMs);
});

test.each([
  [[], ["a_bb.ts", "sub/b_bb.ts"]],
  [["--no-imports"], ["a_bb.ts"]],
  [
    ["--opt", "include_prefix=lib", "--opt", "namespace=n"],
    ["a_bb.ts", "index_bb.ts"],
  ],
])("generates the imports that one file needs unless they are elsewhere: %j", async (args, expected) => {
  expect(await generateIn(scratch(files), "proto/a.proto", ...args)).toEqual(expected);
});

test("prints the faults of schemas and parameters without a stack trace, fails, and writes nothing", async () => {
  const dir = scratch({ ...files, "proto/c.proto": 'syntax = "proto3";\nmessage C { Lost l = 1; }' });
  const { status, stderr } = await ended(start(dir, "generate", "proto", "--out", "gen", "--opt", "colour=red"));
  expect(stderr).toMatch(/^proto\/c\.proto:2:13: .*Lost.*\nunknown parameter "colour=red"/);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(1);
  expect(existsSync(join(dir, "gen"))).toBe(false);
});

test.concurrent.each([
  [["--version"], 0, packageVersion],
  [["--help"], 0, "  generate "],
  [["generate", "--help"], 0, "--watch"],
  [["generat"], 2, 'unknown command "generat"'],
  [["generate", "proto"], 2, "--out <dir>"],
  [["generate", "--output", "x"], 2, "Unknown option '--output'"],
])("boundbuf %j ends with %i", async (args, code, message) => {
  const { status, stdout, stderr } = await ended(start(".", ...args));
  expect(code === 0 ? stdout : stderr).toContain(message);
  expect(status).toBe(code);
});

test("--watch follows edits, side files and new schemas, and outlives a fault", async () => {
  const dir = scratch(files);
  const child = start(dir, "generate", "proto", "--out", "gen", "--watch");
  onTestFinished(() => void child.kill());
  let stderr = "";
  child.stderr.on("data", (chunk) => {
    stderr += chunk;
  });
  const eventually = (read) => expect.poll(read, { timeout: 60_000 });
  const output = (name) => eventually(() => readFileSync(join(dir, "gen", name), "utf8"));
  const save = (name, text) => {
    writeFileSync(join(dir, "draft"), text);
    renameSync(join(dir, "draft"), join(dir, "proto", name));
  };

  await output("sub/b_bb.ts").toContain("111");
  save("sub/b.options", "B.data max_size:222");
  await output("sub/b_bb.ts").toContain("222");
  save("new.proto", 'syntax = "proto3"; message {');
  await eventually(() => stderr).toContain("proto/new.proto:1:");
  save("new.proto", 'syntax = "proto3"; message Mended {}');
  await output("new_bb.ts").toContain("Mended");
});
