import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fromBinary } from "@bufbuild/protobuf";
import { type FileDescriptorSet, FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { displayPath } from "../support/paths.js";
import { UserError } from "../support/user-error.js";
import { type ProtoSource, withDecimalNumbers } from "./proto-source.js";

/** Runs the packaged buf to its end. */
export function runBuf(args: readonly string[], cwd?: string): SpawnSyncReturns<Buffer> {
  const result = spawnSync(bufPath(), args, { cwd, maxBuffer: Number.POSITIVE_INFINITY });
  if (result.error !== undefined) throw new UserError(`cannot run buf: ${result.error.message}`);
  return result;
}

/**
 * Compiles files, given by import name, with their imports and source positions.
 *
 * buf wants one tree of modules that do not overlap, so the files are laid out as one in a temporary folder.
 */
export function compile(sources: ReadonlyMap<string, ProtoSource>): FileDescriptorSet {
  const folder = mkdtempSync(join(tmpdir(), "boundbuf-"));
  try {
    for (const [name, source] of sources) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      // protoc takes `0x10` for a float, and buf does not.
      writeFileSync(join(folder, name), withDecimalNumbers(source.text));
    }
    const config = '{"version":"v2"}';
    const result = runBuf(["build", "--config", config, "--as-file-descriptor-set", "--output", "-"], folder);
    if (result.status !== 0) throw new UserError(withUserPaths(result.stderr.toString().trimEnd(), sources));
    return fromBinary(FileDescriptorSetSchema, result.stdout);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function withUserPaths(report: string, sources: ReadonlyMap<string, ProtoSource>): string {
  return report.replace(/^(.+?\.proto)(:\d+:\d+:) ?/gm, (_, name: string, position: string) => {
    const source = sources.get(name.replaceAll("\\", "/"));
    return `${source === undefined ? name : displayPath(source.path)}${position} `;
  });
}

/** The binary itself: its npm launcher would cost a second start of Node. */
function bufPath(): string {
  const { platform, arch } = process;
  const linuxNames: Record<string, string> = { arm64: "aarch64", arm: "armv7" };
  const name = `@bufbuild/buf-${platform}-${(platform === "linux" && linuxNames[arch]) || arch}`;
  try {
    const launcher = createRequire(import.meta.url).resolve("@bufbuild/buf/package.json");
    return createRequire(launcher).resolve(`${name}/bin/buf${platform === "win32" ? ".exe" : ""}`);
  } catch {
    throw new UserError(`cannot find buf: install boundbuf again with its optional dependencies, which hold ${name}`);
  }
}
