// Builds dist/. tsc writes everything as ES modules, and what programs import again as CommonJS, for a host that
// cannot require an ES module.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import { packageRoot } from "../src/support/package.js";
import { entryPoints, finishCommonJs } from "./entry-points.js";
import { noTranspiler } from "./no-transpiler.js";
import { noticesOf } from "./notices.js";

process.chdir(packageRoot);
const manifest = JSON.parse(readFileSync("package.json", "utf8"));

rmSync("dist", { recursive: true, force: true });
await Promise.all([tsc("scripts/tsconfig.esm.json"), tsc("scripts/tsconfig.cjs.json")]);
finishCommonJs("dist/cjs", entryPoints);
await bundleProtoplugin();
for (const program of Object.values<string>(manifest.bin)) chmodSync(program, 0o755);

async function tsc(project: string): Promise<void> {
  const program = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const [status] = await once(spawn(process.execPath, [program, "--project", project], { stdio: "inherit" }), "exit");
  if (status !== 0) throw new Error(`tsc failed on ${project}`);
}

/** The package holds the rest of protoplugin itself, as installing that would bring a second TypeScript compiler. */
async function bundleProtoplugin(): Promise<void> {
  const notices = noticesOf(["node_modules/@bufbuild/protoplugin/dist/esm/index.js"]);
  await build({
    entryPoints: ["src/support/protoplugin.ts"],
    outfile: "dist/esm/src/support/protoplugin.js",
    format: "esm",
    bundle: true,
    external: Object.keys(manifest.dependencies),
    platform: "node",
    banner: { js: `${notices}\n// It was changed to leave out its transpiler.` },
    plugins: [noTranspiler],
  });
}
