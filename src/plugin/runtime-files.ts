import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { packageRoot } from "../support/package.js";
import { withoutComputedMethods } from "../support/symbol-methods.js";
import { header } from "./header.js";
import { importSuffix } from "./import-paths.js";
import type { OutputFile } from "./output-file.js";
import type { Parameters } from "./parameters.js";

/** The runtime's sources, all entry points included, as files of the output under `folder`. */
export function runtimeFiles(folder: string, parameters: Parameters): OutputFile[] {
  const root = join(packageRoot, "runtime");
  const notice = header("the boundbuf runtime (MIT licence, copyright The boundbuf authors)", parameters);
  return sourcesIn(root, "").map((name) => ({
    name: posix.join(folder, name),
    header: notice,
    body: withoutComputedMethods(readFileSync(join(root, name), "utf8"))
      .replace(/^(\/\/ @generated .*\r?\n)+\/\* eslint-disable \*\/\s*/, "")
      .replace(/((?:from |import[ (])"\.[^"]*)\.js"/g, `$1${importSuffix(parameters)}"`),
  }));
}

function sourcesIn(root: string, folder: string): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true })
    .flatMap((entry) => {
      const name = posix.join(folder, entry.name);
      if (entry.isDirectory()) return sourcesIn(root, name);
      return name.endsWith(".ts") ? [name] : [];
    })
    .sort();
}
