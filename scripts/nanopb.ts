import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { packageRoot } from "../src/support/package.js";

const plugin = "/usr/bin/protoc-gen-nanopb";

/**
 * Builds a C program against Debian's nanopb, with the code that nanopb generates for the schemas beside it. Returns
 * the program's path, under .cache/.
 */
export function buildNanopbProgram(source: string, schemas: readonly string[]): string {
  if (!existsSync(plugin)) throw new Error("nanopb is not installed. Run scripts/install-interop.sh.");
  const name = basename(source, ".c");
  const out = join(packageRoot, ".cache/nanopb", name);
  mkdirSync(out, { recursive: true });
  // nanopb's generator needs Debian's Python, ahead of any other.
  const options = { cwd: dirname(source), env: { ...process.env, PATH: `/usr/bin:${process.env.PATH}` } };
  const protoc = join(packageRoot, "node_modules/.bin/protoc");
  execFileSync(process.execPath, [protoc, `--plugin=${plugin}`, `--nanopb_out=${out}`, ...schemas], options);
  const generated = schemas.map((schema) => join(out, schema.replace(/\.proto$/, ".pb.c")));
  execFileSync("cc", [source, ...generated, `-I${out}`, "-lprotobuf-nanopb", "-o", join(out, name)], options);
  return join(out, name);
}
