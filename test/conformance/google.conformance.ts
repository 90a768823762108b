import { execFileSync, spawn } from "node:child_process";
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fromBinary, toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { generateFiles, writeFiles } from "../../src/cli/generate-files.js";
import { packageRoot } from "../../src/support/package.js";
import { protoFilesIn } from "../support/descriptors.js";
import { codecs, compile } from "../support/generate.js";
import { ended, scratch } from "../support/programs.js";
import { EXCUSES, unroll } from "./bounded.js";
import { packageFolder, prepareRunner } from "./runner.js";

const protoc = createRequire(import.meta.url).resolve("protoc/protoc.cjs");
const include = join(packageFolder, "include");
const schemas = protoFilesIn(include);

/** One script with the testee and its generated code. protoc compiles, since buf knows no unstable edition. */
async function buildTestee(folder, codec) {
  const set = join(folder, "set.binpb");
  const flags = ["--experimental_editions", "--include_imports", `-I${include}`, `-o${set}`];
  execFileSync(process.execPath, [protoc, ...flags, ...schemas], { stdio: "pipe" });
  const isBounded = codec === "optimize=memory";
  if (isBounded) {
    const descriptors = fromBinary(FileDescriptorSetSchema, readFileSync(set));
    unroll(descriptors);
    writeFileSync(set, toBinary(FileDescriptorSetSchema, descriptors));
  }
  const compiled = compile([set]);
  const [protocol, ...tested] = schemas.map((name) => compiled.allFiles.find((file) => file.proto.name === name)!);
  const bounds = isBounded ? ",default_max_bytes=200,default_max_count=20" : "";
  const files = new Map([
    ...(await generateFiles(compiled, [protocol!], isBounded ? "" : codec)).files,
    ...(await generateFiles(compiled, tested, `${codec},reflection=true${bounds}`)).files,
  ]);
  writeFiles(folder, files);
  const imports = [...files.keys()].map((name, i) => `import * as m${i} from "./${name}";`);
  const main = `import { serve } from ${JSON.stringify(join(import.meta.dirname, "testee.ts"))};`;
  const call = `serve([${imports.map((_, i) => `m${i}`)}], ${isBounded});`;
  const outfile = join(folder, "testee.mjs");
  await build({
    stdin: { contents: imports.join("") + main + call, resolveDir: folder },
    tsconfig: join(packageRoot, "tsconfig.json"),
    banner: { js: `#!${process.execPath}` },
    bundle: true,
    platform: "node",
    format: "esm",
    outfile,
  });
  chmodSync(outfile, 0o755);
  return outfile;
}

async function runSuite(codec) {
  const folder = scratch();
  const testee = await buildTestee(folder, codec);
  const { path, env } = prepareRunner(folder);
  const flags = ["--enforce_recommended", "--maximum_edition", "2023", "--output_dir", folder];
  const { status, stdout, stderr } = await ended(spawn(path, [...flags, testee], { env }));
  const report = stdout + stderr;
  // The runner goes on to its suite for the text format, which boundbuf does not have.
  const [binaryAndJson] = report.match(/CONFORMANCE SUITE .*/g) ?? [];
  return { status, report, binaryAndJson, folder };
}

test.each(codecs)("Google's binary and JSON suite passes whole with %s", async (codec) => {
  const { status, report, binaryAndJson } = await runSuite(codec);
  expect(binaryAndJson, report.slice(0, 20_000)).toBe(
    "CONFORMANCE SUITE PASSED: 5649 successes, 0 skipped, 0 expected failures, 0 unexpected failures.",
  );
  expect(status, report.slice(-20_000)).toBe(0);
});

test("with optimize=memory it passes on bounded messages, but for what needs recursion or unknown fields", async () => {
  const { report, binaryAndJson, folder } = await runSuite("optimize=memory");
  const lines = readFileSync(join(folder, "failing_tests.txt"), "utf8").trim().split("\n");
  const failing = lines.map((line) => line.split(/\s/)[0]!);
  expect(failing.filter((name) => !EXCUSES.some(([pattern]) => pattern.test(name)))).toEqual([]);
  expect(EXCUSES.filter(([pattern]) => !failing.some((name) => pattern.test(name)))).toEqual([]);
  expect(binaryAndJson, report.slice(0, 20_000)).toBe(
    "CONFORMANCE SUITE FAILED: 5570 successes, 0 skipped, 0 expected failures, 79 unexpected failures.",
  );
});
