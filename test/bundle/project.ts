import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createContext, runInContext } from "node:vm";
import { type Bundle, type BundleOptions, bundle } from "../../src/bundle/index.js";

export type Files = Record<string, string | Uint8Array>;

/** Writes files to a new folder outside the repository, which is gone once `use` has ended. */
export async function inProject<T>(files: Files, use: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "boundbuf-bundle-")));
  try {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    }
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Bundles main.ts, which a lone string stands for. */
export function bundleFiles(files: Files | string, options: Partial<BundleOptions> = {}): Promise<Bundle> {
  return inProject(typeof files === "string" ? { "main.ts": files } : files, (folder) =>
    bundle({ engine: "es5", ...options, entry: join(folder, options.entry ?? "main.ts") }),
  );
}

/** Runs a script in a new VM, and gives the globals that it has then. */
export function load({ code }: { code: string }, globals = {}) {
  const scope = createContext(globals);
  runInContext(code, scope);
  return scope;
}
