// Which side file each schema has, and which of its lines are of no use.

import { isAbsolute } from "node:path";
import type { DescFile } from "@bufbuild/protobuf";
import { isOptionsFile } from "../../schema/options-files.js";
import { wellKnownFiles } from "../../schema/well-known-files.js";
import type { Place } from "../../support/problems.js";
import { nearest } from "../../support/suggest.js";
import { isGenerated, type Request } from "../claims.js";
import type { BoundsOptions, SideFile } from "../types.js";
import { compileGlob } from "./glob.js";
import { parseSideFile, type Rule } from "./side-file.js";

export interface Line extends Rule {
  matches(name: string): boolean;
}

type Run = Pick<Request, "files" | "options" | "problems">;

/** Finding a near name compares it with all of the file's, so only the first few stray patterns get one. */
const MAX_SUGGESTIONS = 20;

/** The name of a schema's side file. `optionsFile` is a Python format, as it is for nanopb. */
export function sideFileNameOf(schemaName: string, optionsFile: string = "%s.options"): string {
  if (isShared(optionsFile)) return optionsFile;
  const stem = schemaName.replace(/\.[^./]*$/, "");
  return optionsFile.replace(/%[s%]/g, (mark) => (mark === "%s" ? stem : "%"));
}

/** Whether `options_file` names one file for all the schemas. */
function isShared(optionsFile: string | undefined): boolean {
  return optionsFile !== undefined && !optionsFile.replaceAll("%%", "").includes("%s");
}

/** Whether a file is one of the project's, for which the options that are given to a whole run are meant. */
export function travels(file: DescFile): boolean {
  return !isOptionsFile(file) && !wellKnownFiles.includes(file.proto.name);
}

export function findSideFile(file: DescFile, { optionsFile, readSideFile }: BoundsOptions): SideFile | undefined {
  const { name } = file.proto;
  // A descriptor set can name its files as it likes; that must not lead out of the folders that are searched.
  const escapes = isAbsolute(name) || name.split(/[\\/]/).includes("..") || name.includes("\0");
  if (isShared(optionsFile) ? !travels(file) : escapes) return undefined;
  return readSideFile?.(sideFileNameOf(name, optionsFile));
}

/** The side files of a request, each parsed once. */
export class SideFiles {
  readonly #request: Run;
  readonly #found: { readonly lines: readonly Line[]; readonly schemas: readonly DescFile[] }[] = [];

  constructor(request: Run) {
    this.#request = request;
    const { files, options, problems } = request;
    const byPath = new Map<string, { sideFile: SideFile; schemas: DescFile[] }>();
    for (const file of files) {
      const sideFile = findSideFile(file, options);
      if (sideFile === undefined) continue;
      if (wellKnownFiles.includes(file.proto.name) && !options.boundsWellKnown) {
        problems.warn(
          { file: sideFile.path, line: 1, column: 1 },
          "this file is ignored: the well-known types are unbounded. For a bound, declare a message with the same fields.",
        );
        continue;
      }
      if (!byPath.has(sideFile.path)) byPath.set(sideFile.path, { sideFile, schemas: [] });
      byPath.get(sideFile.path)!.schemas.push(file);
    }
    for (const { sideFile, schemas } of byPath.values()) {
      const warn = (place: Place | undefined, message: string): void => this.#warn(schemas, place, message);
      const rules = parseSideFile(sideFile, { error: problems.error.bind(problems), warn });
      this.#found.push({ schemas, lines: rules.map((rule) => ({ ...rule, matches: compileGlob(rule.pattern) })) });
    }
    if (options.optionsFile !== undefined && byPath.size === 0 && files.some(travels)) {
      const fault = `options_file=${options.optionsFile} names no file. Correct it, or add its folder with options_path=<dir>.`;
      // With `%s` it may be given to every run of a build, including those whose schemas have no side file.
      if (isShared(options.optionsFile)) problems.error(undefined, fault);
      else problems.warn(undefined, fault);
    }
  }

  linesOf(file: DescFile): readonly Line[] {
    return this.#found.find(({ schemas }) => schemas.includes(file))?.lines ?? [];
  }

  warnOfStrayPatterns(namesIn: (file: DescFile) => readonly string[]): void {
    for (const { lines, schemas } of this.#found) {
      const names = schemas.flatMap(namesIn);
      const where = schemas.length === 1 ? schemas[0]!.proto.name : "these schemas";
      const strays = lines.filter((line) => !names.some(line.matches));
      for (const [index, { pattern, place }] of strays.entries()) {
        const near = index < MAX_SUGGESTIONS ? meantBy(pattern, names) : undefined;
        const cure = near ? `Did you mean ${near}?` : "Correct it, or remove the line.";
        this.#warn(schemas, place, `the pattern ${pattern} matches nothing in ${where}. ${cure}`);
      }
    }
  }

  #warn(schemas: readonly DescFile[], place: Place | undefined, message: string): void {
    if (schemas.some((file) => isGenerated(file, this.#request))) this.#request.problems.warn(place, message);
  }
}

/** A pattern most often lacks the package, or has one that `mangle_names` took away. */
function meantBy(pattern: string, names: readonly string[]): string | undefined {
  const withoutPackage = names.filter((name) => pattern.endsWith(`.${name}`)).sort((a, b) => b.length - a.length);
  return names.find(compileGlob(`*.${pattern}`)) ?? withoutPackage[0] ?? nearest(pattern, names);
}
