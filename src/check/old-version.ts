// Loads what `--against` names. The care here is that nothing of the current version slips into the old one, where it
// would hide the very change that is looked for.

import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { sideFileReaderIn } from "../bounds/side-file-reader.js";
import type { SideFile } from "../bounds/types.js";
import type { Parameters } from "../plugin/parameters.js";
import { loadSchemas, type SchemaOptions } from "../schema/schemas.js";
import { pathWithin } from "../support/paths.js";
import { UserError } from "../support/user-error.js";
import { Version } from "./version.js";

export interface Against extends SchemaOptions {
  readonly path: string;
  readonly parameters: Parameters;
  /** What the current version was read from. */
  readonly inputs: readonly string[];
}

export function loadOldVersion(against: Against, current: Version): { old: Version; warnings: string[] } {
  const { path, parameters, inputs, include = [], exclude = [] } = against;
  if (!existsSync(path)) throw new UserError(`--against ${path}: no such file or folder`);
  const currentPaths = current.schemas.files.flatMap((file) => current.schemas.paths.get(file.proto.name) ?? []);
  const schemas = loadSchemas([path], {
    include: include.filter((folder) => currentPaths.every((each) => pathWithin(folder, each) === undefined)),
    exclude: inputs
      .flatMap((input) => exclude.flatMap((each) => pathWithin(input, each) ?? []))
      .map((name) => join(path, name))
      .filter((each) => statSync(path).isDirectory() && existsSync(each)),
  });

  const readOwn = sideFileReaderIn([...parameters.optionsPath, ...schemas.optionsPath]);
  const isSet = schemas.paths.size === 0;
  const warnings = new Set<string>();
  const currentFiles = new Map(current.ownFiles.map((file) => [current.sideFileNameOf(file), file]));

  function readSideFile(name: string): SideFile | undefined {
    const own = readOwn(name);
    const file = currentFiles.get(name);
    const now = file && current.sideFileOf(file);
    if (!file || !now || (own && realpathSync(own.path) !== realpathSync(now.path))) return own;
    // Sources without a side file had none, if the current one lies beside its schema and so would have come along.
    const isBeside = resolve(dirname(now.path)) === resolve(dirname(current.pathOf(file.proto.name)));
    if (!own && !isSet && isBeside) return undefined;
    if (current.schemas.files.includes(file) || !own) {
      warnings.add(
        `${now.path}:1:1: warning: ${path} has no ${name} of its own, so this one stands for both versions and a change to it goes unseen. Name the old one's folder with --against-opt options_path=<dir>.`,
      );
    }
    return now;
  }

  const old = new Version(schemas, { ...parameters, requireBounds: false }, readSideFile);
  return { old, warnings: [...warnings] };
}
