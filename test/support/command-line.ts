import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { noTranspiler } from "../../scripts/no-transpiler.js";
import { packageRoot } from "../../src/support/package.js";
import { store } from "./generate.js";

const { outputFiles } = await build({
  entryPoints: [join(packageRoot, "src/cli/main.ts")],
  external: Object.keys(JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8")).dependencies),
  plugins: [noTranspiler],
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  outdir: "out",
  write: false,
});

/**
 * The command line as a program for Node, built once for all tests: it starts several times sooner than the sources do.
 * It lacks the runtime's files, so it cannot run `bundle`.
 */
export const commandLine: string = join(
  store("command-line", new Map(outputFiles.map(({ path, text }) => [basename(path), text]))),
  "main.js",
);
