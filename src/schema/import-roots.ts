import { dirname, join, posix, resolve } from "node:path";
import { packageRoot } from "../support/package.js";
import { displayPath, pathWithin } from "../support/paths.js";
import { Problems } from "../support/problems.js";
import { isFile, type ProtoImport, type ProtoSource, readProtoSource } from "./proto-source.js";

/** A .proto file that the user asked for. Both paths are absolute. */
export interface Input {
  readonly path: string;
  /** Its import root unless the imports show another: the folder that was given, or the file's own. */
  readonly base: string;
}

export interface Layout {
  /** The inputs and all that they import, by import name, but for the files that buf has built in. */
  readonly sources: ReadonlyMap<string, ProtoSource>;
  readonly inputNames: readonly string[];
  /** Imports that were not found, and names that two files share. */
  readonly faults: readonly string[];
}

const packagedRoot = join(packageRoot, "proto");

/**
 * Gives each file its import name, which is also its place in the output. A file that is imported has the name that it
 * is imported by. Any other is named from the first of `includes` that holds it, or else from the nearest root that the
 * imports have shown, or else from its base.
 */
export function layOut(inputs: readonly Input[], includes: readonly string[]): Layout {
  const problems = new Problems();
  const pending = inputs.map(({ path }) => readProtoSource(path));
  const inputSources = new Map(pending.map((source) => [source.path, source]));
  const searchPath = new Set([...includes, ...inputs.map(({ base }) => base)]);
  const shownRoots = new Set<string>();
  const sources = new Map<string, ProtoSource>();
  const importedAs = new Map<string, string>();

  for (const importer of pending) {
    for (const statement of importer.imports) {
      const { name } = statement;
      const root = sources.has(name) ? rootOf(sources.get(name)!.path, name) : findRoot(name, importer);
      if (root === undefined) {
        if (!isBuiltIn(name)) reportMissing(importer, statement);
        continue;
      }
      const path = join(root, name);
      if (!sources.has(name)) {
        const source = inputSources.get(path) ?? readProtoSource(path);
        sources.set(name, source);
        importedAs.set(path, name);
        if (!inputSources.has(path)) pending.push(source);
      }
      if (root !== packagedRoot) searchPath.add(root);
      // Reaching into a neighbouring tree says nothing about where the importer's own tree starts.
      if (inputSources.has(path) || topFolder(pathWithin(root, importer.path)) === topFolder(name))
        shownRoots.add(root);
    }
  }

  const nearestFirst = [...shownRoots].sort((a, b) => b.length - a.length);
  const inputNames = new Set<string>();
  for (const { path, base } of inputs) {
    const root = [...includes, ...nearestFirst].find((folder) => pathWithin(folder, path) !== undefined) ?? base;
    const name = importedAs.get(path) ?? pathWithin(root, path)!;
    const source = inputSources.get(path)!;
    const rival = sources.get(name);
    if (rival === undefined) sources.set(name, source);
    else if (rival.text !== source.text) {
      const both = `${displayPath(rival.path)} and ${displayPath(path)} both have the import name "${name}"`;
      problems.error(undefined, `${both}: leave one out with --exclude, or give a folder above both with -I`);
    }
    inputNames.add(name);
  }
  return { sources, inputNames: [...inputNames], faults: problems.errors };

  function findRoot(name: string, importer: ProtoSource): string | undefined {
    if (posix.normalize(name) !== name || /^\.\.\/|^\/|\\/.test(name)) return undefined;
    const amongInputs = inputs.map(({ path }) => rootOf(path, name)).filter((root) => root !== undefined);
    const above = isBuiltIn(name) ? [] : ancestors(importer.path);
    // Of several inputs that fit the name, the one in the importer's own tree is meant.
    const near = above.filter((folder) => amongInputs.includes(folder));
    return [...searchPath, ...near, ...amongInputs, packagedRoot, ...above].find((root) => isFile(join(root, name)));
  }

  function reportMissing(importer: ProtoSource, { name, line, column }: ProtoImport): void {
    const cure = /(^|\/)\.\.?\/|^\/|\\/.test(name)
      ? 'write it as a path from an import root, with forward slashes and no "." or ".."'
      : "give the folder that this path starts in with -I <dir>";
    problems.error({ file: displayPath(importer.path), line, column }, `cannot find the import "${name}": ${cure}`);
  }
}

/** The folder in which `name` leads to `path`, if there is one. */
export function rootOf(path: string, name: string): string | undefined {
  const root = resolve(path, ...name.split("/").map(() => ".."));
  return join(root, name) === path ? root : undefined;
}

/** buf brings Google's own files, and reports a name that is not one of them. */
export function isBuiltIn(name: string): boolean {
  return name.startsWith("google/protobuf/");
}

function topFolder(name: string | undefined): string | undefined {
  return name?.slice(0, name.indexOf("/") + 1);
}

function ancestors(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [] : [parent, ...ancestors(parent)];
}
