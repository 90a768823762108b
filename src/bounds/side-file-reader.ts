import { readdirSync, readFileSync } from "node:fs";
import { dirname, isAbsolute, join, posix, resolve } from "node:path";
import type { DescFile } from "@bufbuild/protobuf";
import { isFile } from "../schema/proto-source.js";
import { displayPath } from "../support/paths.js";
import type { Problems } from "../support/problems.js";
import { findSideFile, sideFileNameOf, travels } from "./nanopb/side-files.js";
import type { BoundsOptions, ReadSideFile } from "./types.js";

/** The codes that mean there is no such file here, so the next folder is tried. */
const notFound = ["ENOENT", "ENOTDIR", "EISDIR", "ENAMETOOLONG"];

/** Looks for side files under the working directory, then under each of the folders. The first found wins. */
export function sideFileReader(optionsPath: readonly string[]): ReadSideFile {
  return sideFileReaderIn([".", ...optionsPath]);
}

export function sideFileReaderIn(folders: readonly string[]): ReadSideFile {
  return (name) => {
    for (const folder of folders) {
      const path = displayPath(isAbsolute(name) ? name : join(folder, name));
      try {
        return { path, content: readFileSync(path) };
      } catch (error) {
        const { code = "unknown error" } = error as NodeJS.ErrnoException;
        if (!notFound.includes(code)) return { path, content: new Uint8Array(), unreadable: code };
      }
    }
    return undefined;
  };
}

/**
 * Warns of each `.options` file that lies beside a generated schema, and that no schema used. One that belongs to a
 * schema outside this run is left alone. `optionsPath` is that of the reader, and is where the schemas are looked for.
 */
export function warnOfUnusedSideFiles(
  files: readonly DescFile[],
  options: BoundsOptions,
  optionsPath: readonly string[],
  problems: Problems,
): void {
  const used = files.flatMap((file) => findSideFile(file, options)?.path ?? []);
  const settled = new Set(used.map((path) => resolve(path)));
  const inRun = new Set(files.map((file) => file.proto.name));
  /** Each folder that holds a generated schema, with its name in imports. */
  const folders = new Map<string, string>();
  for (const { proto } of (options.generated ?? files).filter(travels)) {
    const root = [".", ...optionsPath].find((each) => isFile(join(each, proto.name)));
    if (root !== undefined) folders.set(resolve(root, dirname(proto.name)), posix.dirname(proto.name));
  }

  for (const [folder, importFolder] of folders) {
    const names = readdirSync(folder).filter((name) => !name.startsWith("."));
    const others = names.filter((name) => name.endsWith(".proto") && !inRun.has(posix.join(importFolder, name)));
    const theirs = others.flatMap((name) => [sideFileNameOf(name), sideFileNameOf(name, options.optionsFile)]);
    for (const name of names.filter((each) => each.endsWith(".options") && !theirs.includes(each)).sort()) {
      const path = join(folder, name);
      if (settled.has(path) || !isFile(path)) continue;
      const schema = posix.join(importFolder, name.replace(/\.options$/, ".proto"));
      const owner = files.find((file) => file.proto.name === schema);
      const rival = owner && findSideFile(owner, options);
      const cure = rival
        ? `${schema} uses ${displayPath(resolve(rival.path))} instead. Remove one of the two.`
        : `Name it as its schema is named, or pass options_file=${posix.join(importFolder, name)}.`;
      problems.warn({ file: displayPath(path), line: 1, column: 1 }, `no schema uses this side file. ${cure}`);
    }
  }
}
