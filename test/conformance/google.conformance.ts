import { execFileSync, spawn } from "node:child_process";
import { chmodSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { generateFiles, writeFiles } from "../../src/cli/generate-files.js";
import { packageRoot } from "../../src/support/package.js";
import { protoFilesIn } from "../support/descriptors.js";
import { codecs, compile } from "../support/generate.js";
import { ended, scratch } from "../support/programs.js";
import { packageFolder, prepareRunner } from "./runner.js";

const protoc = createRequire(import.meta.url).resolve("protoc/protoc.cjs");
const include = join(packageFolder, "include");
const schemas = protoFilesIn(include);

/** One script with the testee and its generated code. protoc compiles, since buf knows no unstable edition. */
async function buildTestee(folder, codec) {
  const set = join(folder, "set.binpb");
  const flags = ["--experimental_editions", "--include_imports", `-I${include}`, `-o${set}`];
  execFileSync(process.execPath, [protoc, ...flags, ...schemas], { stdio: "pipe" });
  const compiled = compile([set]);
  const wanted = compiled.allFiles.filter((file) => schemas.includes(file.proto.name));
  writeFiles(folder, (await generateFiles(compiled, wanted, `${codec},reflection=true`)).files);
  const imports = schemas.map((name, i) => `import * as m${i} from "./${name.replace(".proto", "_bb.ts")}";`);
  const main = `import { serve } from ${JSON.stringify(join(import.meta.dirname, "testee.ts"))};`;
  const outfile = join(folder, "testee.mjs");
  await build({
    stdin: { contents: `${imports.join("")}${main} serve([${schemas.map((_, i) => `m${i}`)}]);`, resolveDir: folder },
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

test.each(codecs)("Google's binary and JSON suite passes whole with %s", async (codec) => {
  const folder = scratch();
  const testee = await buildTestee(folder, codec);
  const { path, env } = prepareRunner(folder);
  const flags = ["--enforce_recommended", "--maximum_edition", "2023", "--output_dir", folder];
  const { status, stdout, stderr } = await ended(spawn(path, [...flags, testee], { env }));
  const report = stdout + stderr;

  // The runner goes on to its suite for the text format, which boundbuf does not have.
  const [binaryAndJson] = report.match(/CONFORMANCE SUITE .*/g) ?? [];
  expect(binaryAndJson, report.slice(0, 20_000)).toBe(
    "CONFORMANCE SUITE PASSED: 5649 successes, 0 skipped, 0 expected failures, 0 unexpected failures.",
  );
  expect(status, report.slice(-20_000)).toBe(0);
});
