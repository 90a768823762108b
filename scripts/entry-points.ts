// `exports` in package.json is the one list of entry points. Both packages are built from it.
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { packageRoot } from "../src/support/package.js";

const { exports } = JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8"));

/** The modules that a program can import, without their ending, such as `runtime/json/index`. */
export const entryPoints: readonly string[] = [
  ...new Set(Array.from(JSON.stringify(exports).matchAll(/"\.\/dist\/esm\/([^"]+)\.js"/g), (match) => match[1]!)),
];

/**
 * Completes a package's CommonJS folder. Its types serve ES modules too, through a file that passes them on: with two
 * sets, the compiler would take a class of one for a stranger to the same class of the other.
 */
export function finishCommonJs(folder: string, entries: readonly string[]): void {
  writeFileSync(join(folder, "package.json"), '{ "type": "commonjs", "sideEffects": false }\n');
  for (const entry of entries)
    writeFileSync(join(folder, `${entry}.d.mts`), `export * from "./${basename(entry)}.js";\n`);
}
