import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { createFileRegistry, type DescFile, type FileRegistry, fromBinary } from "@bufbuild/protobuf";
import { type FileDescriptorSet, FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";

const protoc = createRequire(import.meta.url).resolve("protoc/protoc.cjs");
const optionsRoot = fileURLToPath(new URL("../../proto", import.meta.url));

export interface Compiled {
  /** Every file, each after its imports, as in a plugin's request. */
  readonly files: DescFile[];
  /** The files that were asked for. */
  readonly generated: DescFile[];
  readonly registry: FileRegistry;
  readonly set: FileDescriptorSet;
}

/** Compiles schemas given as text, by import path. A lone string is `test.proto`. Both options files can be imported. */
export function compileText(sources: string | Record<string, string>): Compiled {
  return inScratchFolder((root) => {
    for (const [name, text] of Object.entries(typeof sources === "string" ? { "test.proto": sources } : sources)) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), text);
    }
    return compileFolder(root);
  });
}

/** Compiles the named files of an import root, or all of them. */
export function compileFolder(root: string, names = protoFilesIn(root), importRoots: string[] = []): Compiled {
  const set = inScratchFolder((scratch) => {
    const out = join(scratch, "set.binpb");
    const includes = [root, ...importRoots, optionsRoot].map((folder) => `-I${folder}`);
    const flags = ["--include_imports", "--include_source_info", `-o${out}`];
    const run = spawnSync(process.execPath, [protoc, ...includes, ...flags, ...names], { encoding: "utf8" });
    if (run.status !== 0) throw new Error(`protoc failed:\n${run.stderr}`);
    return fromBinary(FileDescriptorSetSchema, readFileSync(out));
  });
  return describeSet(set, names);
}

/** Links a descriptor set. Without `names`, all of its files count as generated. */
export function describeSet(set: FileDescriptorSet, names = set.file.map((file) => file.name)): Compiled {
  const registry = createFileRegistry(set);
  const files = [...registry.files];
  return { files, generated: files.filter((file) => names.includes(file.proto.name)), registry, set };
}

/** The import paths of the schemas under a folder, sorted. */
export function protoFilesIn(root: string): string[] {
  return readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".proto"))
    .map((name) => name.replaceAll(sep, "/"))
    .sort();
}

export function inScratchFolder<T>(use: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "boundbuf-"));
  try {
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
