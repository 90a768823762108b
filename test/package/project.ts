// A user's project, outside the checkout, with one schema and one program.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inject } from "vitest";
import { writeFiles } from "../../src/cli/generate-files.js";
import { validParameters } from "../../src/plugin/parameters.js";
import { packageRoot, packageVersion } from "../../src/support/package.js";
import { succeed } from "../support/programs.js";

/** The folder that pack.ts filled. */
export const work = inject("work");
export const tarball = (name) => join(work, `${name}-${packageVersion}.tgz`);
export const tsc = join(packageRoot, "node_modules/typescript/bin/tsc");

const { exports } = JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8"));
const subpaths = Object.keys(exports).filter((subpath) => typeof exports[subpath] !== "string");
export const entryPoints = (name) => subpaths.map((subpath) => name + subpath.slice(1));

/** Node before 20.19 cannot require an ES module, and the flag makes a later one act the same. */
export const oldNode = process.features.require_module ? ["--no-experimental-require-module"] : [];

export const schemas = {
  "proto/ping.proto": `syntax = "proto3";
    import "boundbuf/options.proto"; import "protocyte/options.proto"; import "google/protobuf/duration.proto";
    import "tag.proto";
    option (protocyte.package_constant) = { name: "PORT", u32: 7 };
    message Ping {
      string name = 1 [(boundbuf.field).max_bytes = 4]; google.protobuf.Duration wait = 2; Tag tag = 3;
    }`,
  "proto/tag.proto": 'syntax = "proto3"; message Tag { oneof kind { sint64 id = 1; bool on = 2; } }',
};
export const names = "Context, FixedAllocator, statusName, toBytes, unwrap";
export const program = `const ping = Ping.create(new Context(new FixedAllocator(4096)));
  ping.parseFrom([26, 2, 16, 1]); ping.setName("hi"); unwrap(ping.ensureWait()).setNanos(5);
  console.log(statusName(ping.setName("too long")), unwrap(toBytes(ping)).join());`;
export const printed = "SizeLimit 10,2,104,105,18,2,16,5,26,2,16,1\n";
export const importing = (out, runtime = "boundbuf") =>
  `import { ${names} } from "${runtime}"; import { Ping } from "./${out}/ping_bb.js"; ${program}`;

export const write = (dir, files) => writeFiles(dir, new Map(Object.entries(files)));
export const npx = (dir, ...args) => succeed(dir, "npx", "--no-install", ...args);
export const node = (dir, ...args) => succeed(dir, process.execPath, ...args);

export async function install(name, ...packages) {
  const dir = join(work, name);
  write(dir, { "package.json": '{ "type": "module" }', ...schemas });
  await succeed(dir, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...packages);
  return dir;
}

export function runGenerated(dir, out, runtime = "boundbuf") {
  write(dir, { [`${out}.js`]: importing(out, runtime) });
  return node(dir, `${out}.js`);
}

/** Generates with the packed generator, into a project that need not have it. */
export function generateIn(dir, out, parameter) {
  const main = join(work, "built/dist/esm/src/cli/main.js");
  return node(dir, main, "generate", "proto", "--out", out, "--opt", parameter);
}

/** Every value of the parameter `optimize`. */
export const optimizations = /^ {2}optimize=(.*)$/m.exec(validParameters)[1].split("|");
