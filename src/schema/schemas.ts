import { readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { create, createFileRegistry, type DescFile, type FileRegistry } from "@bufbuild/protobuf";
import { type FileDescriptorSet, FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { displayPath, pathWithin } from "../support/paths.js";
import { UsageError, UserError } from "../support/user-error.js";
import { compile } from "./buf.js";
import { readDescriptorSet } from "./descriptor-set.js";
import { type Input, isBuiltIn, layOut, rootOf } from "./import-roots.js";
import type { ProtoSource } from "./proto-source.js";
import { folderOfFirst, foldersGuessedFrom } from "./side-file-folders.js";

export interface Schemas {
  /** The files and all that they import, each after its imports, with source positions and comments. */
  readonly set: FileDescriptorSet;
  readonly registry: FileRegistry;
  readonly allFiles: readonly DescFile[];
  /** The files that were asked for. */
  readonly files: readonly DescFile[];
  /** The folders in which nanopb's side files lie beside their schemas. */
  readonly optionsPath: readonly string[];
  /** The absolute path of each file that came from disk, by import name. */
  readonly paths: ReadonlyMap<string, string>;
}

export interface SchemaOptions {
  /** Import roots, searched first and in order. */
  readonly include?: readonly string[] | undefined;
  /** Files and folders to leave out, unless they are imported. */
  readonly exclude?: readonly string[] | undefined;
}

/** The flags of every command that reads schemas. Their parsed values are `SchemaOptions`. */
export const schemaFlags = {
  include: { type: "string", short: "I", multiple: true },
  exclude: { type: "string", multiple: true },
} as const;

export const schemaFlagsHelp = `  -I, --include <dir>   also look for imports here; may repeat
  --exclude <path>      leave out this file or folder; may repeat`;

/** Compiles folders and .proto files, or reads one descriptor set. Throws a `UserError` with all that is wrong. */
export function loadSchemas(inputs: readonly string[], options: SchemaOptions = {}): Schemas {
  if (inputs.length === 0) throw new UsageError("name a folder, .proto files or a descriptor set");
  const { include = [], exclude = [] } = options;
  const faults = [
    ...[...inputs, ...exclude].filter((path) => !stat(path)).map((path) => `${path}: no such file or folder`),
    ...include.filter((path) => !stat(path)?.isDirectory()).map((path) => `-I ${path}: no such folder`),
  ];
  if (faults.length > 0) throw new UserError(faults.join("\n"));
  const includes = include.map((path) => resolve(path));

  const other = inputs.find((path) => !path.endsWith(".proto") && !stat(path)?.isDirectory());
  if (other !== undefined) {
    if (inputs.length > 1) throw new UserError(`${other}: not a .proto file; a descriptor set must be the only input`);
    const set = create(FileDescriptorSetSchema, { file: readDescriptorSet(other) });
    const names = set.file.map((file) => file.name).filter((name) => !isBuiltIn(name));
    return describe(set, names, [...includes, dirname(resolve(other)), ...foldersGuessedFrom(names)], new Map());
  }

  const { sources, inputNames, faults: layoutFaults } = layOut(findInputs(inputs, exclude), includes);
  if (layoutFaults.length > 0) throw new UserError([...layoutFaults, ...faultsOfTheRest(sources)].join("\n"));
  const paths = new Map([...sources].map(([name, source]) => [name, source.path]));
  const roots = [...inputNames, ...paths.keys()].map((name) => rootOf(paths.get(name)!, name)!);
  const optionsPath = new Set([...roots, ...includes, ...folderOfFirst(inputNames, paths)]);
  return describe(compile(sources), inputNames, [...optionsPath], paths);
}

/** What the compiler finds in the files that lack no import, so that one run shows as much as it can. */
function faultsOfTheRest(sources: ReadonlyMap<string, ProtoSource>): string[] {
  const rest = new Map(sources);
  for (let count = 0; count !== rest.size; ) {
    count = rest.size;
    for (const [name, { imports }] of rest) {
      if (imports.some((each) => !rest.has(each.name) && !isBuiltIn(each.name))) rest.delete(name);
    }
  }
  try {
    if (rest.size > 0) compile(rest);
    return [];
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return [error.message];
  }
}

/** Rewrites a problem that starts with an import name to start with the file's path, which an editor can open. */
export function withSourcePath(problem: string, schemas: Schemas): string {
  return problem.replace(/^.+?\.proto(?=:)/, (name) => {
    const path = schemas.paths.get(name);
    return path === undefined ? name : displayPath(path);
  });
}

function describe(
  set: FileDescriptorSet,
  names: readonly string[],
  optionsPath: string[],
  paths: Map<string, string>,
): Schemas {
  let registry: FileRegistry;
  try {
    registry = createFileRegistry(set);
  } catch (error) {
    throw new UserError(`cannot use the schema: ${(error as Error).message}`);
  }
  const allFiles = [...registry.files];
  const files = allFiles.filter((file) => names.includes(file.proto.name));
  return { set, registry, allFiles, files, optionsPath, paths };
}

function findInputs(given: readonly string[], exclude: readonly string[]): Input[] {
  const inputs = new Map<string, Input>();
  for (const argument of given) {
    const start = resolve(argument);
    const isFolder = stat(start)?.isDirectory();
    const paths = isFolder ? protoFilesIn(start) : [start];
    if (paths.length === 0) throw new UserError(`${argument}: no .proto files in this folder or below it`);
    for (const path of paths) {
      if (inputs.has(path) || exclude.some((excluded) => pathWithin(excluded, path) !== undefined)) continue;
      inputs.set(path, { path, base: isFolder ? start : dirname(start) });
    }
  }
  if (inputs.size === 0) throw new UserError("--exclude leaves no .proto files");
  return [...inputs.values()];
}

/** Follows links, once each. Hidden entries, where editors keep their lock files, and node_modules are passed over. */
export function protoFilesIn(folder: string, visited: Set<string> = new Set()): string[] {
  const real = realpathSync(folder);
  if (visited.has(real)) return [];
  visited.add(real);
  const names = readdirSync(folder).filter((name) => !name.startsWith(".") && name !== "node_modules");
  return names.sort().flatMap((name) => {
    const path = join(folder, name);
    if (stat(path)?.isDirectory()) return protoFilesIn(path, visited);
    return name.endsWith(".proto") ? [path] : [];
  });
}

function stat(path: string): Stats | undefined {
  return statSync(path, { throwIfNoEntry: false });
}
