import { chmodSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { cached, hashFiles, ROOT } from "./cache.js";

/** protoc-gen-boundbuf from the current sources, as JavaScript that Node runs without a loader. */
export async function pluginProgram(): Promise<string> {
  const name = "protoc-gen-boundbuf.js";
  const folder = await cached("plugin", hashFiles(join(ROOT, "src")), async (into) => {
    await build({
      entryPoints: [join(ROOT, "src/plugin/main.ts")],
      outfile: join(into, name),
      bundle: true,
      packages: "external",
      platform: "node",
      format: "esm",
      logLevel: "silent",
    });
    chmodSync(join(into, name), 0o755);
  });
  return join(folder, name);
}
