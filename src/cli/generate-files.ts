import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { create, type DescFile } from "@bufbuild/protobuf";
import { nestedTypes } from "@bufbuild/protobuf/reflect";
import { CodeGeneratorRequestSchema } from "@bufbuild/protobuf/wkt";
import { generate } from "../plugin/generate.js";
import { type Schemas, withSourcePath } from "../schema/schemas.js";
import { wellKnownFiles } from "../schema/well-known-files.js";
import { UserError } from "../support/user-error.js";

export interface Generated {
  /** Contents by name, from the output folder. */
  readonly files: ReadonlyMap<string, string>;
  readonly warnings: readonly string[];
}

/** Runs the plugin in this process, on all of `files` at once. Throws a `UserError` with all that is wrong. */
export async function generateFiles(
  schemas: Schemas,
  files: readonly DescFile[],
  parameter: string,
): Promise<Generated> {
  const fileToGenerate = files.map((file) => file.proto.name);
  const request = create(CodeGeneratorRequestSchema, { fileToGenerate, parameter, protoFile: schemas.set.file });
  const outcome = await generate(request, schemas.optionsPath);
  const warnings = outcome.problems.warnings.map((problem) => withSourcePath(problem, schemas));
  const errors = outcome.problems.errors.map((problem) => withSourcePath(problem, schemas));
  if (errors.length > 0) throw new UserError([...warnings, ...errors].join("\n"));
  return { files: outcome.files, warnings };
}

/** The files, and those whose output theirs will import: not the well-known ones, nor those imported for options. */
export function withNeededImports(files: readonly DescFile[]): DescFile[] {
  const needed = new Set(files);
  for (const file of needed) {
    for (const used of filesUsedBy(file)) {
      if (used !== undefined && !wellKnownFiles.includes(used.proto.name)) needed.add(used);
    }
  }
  return [...needed];
}

function* filesUsedBy(file: DescFile): Iterable<DescFile | undefined> {
  for (const type of nestedTypes(file)) {
    if (type.kind === "message") yield* type.fields.map((field) => (field.message ?? field.enum)?.file);
    if (type.kind === "extension") yield* [type.extendee.file, (type.message ?? type.enum)?.file];
    if (type.kind === "service") yield* type.methods.flatMap((method) => [method.input.file, method.output.file]);
  }
}

/** Leaves a file alone if it is up to date, so that whatever watches the output stays quiet. */
export function writeFiles(folder: string, files: ReadonlyMap<string, string>): void {
  for (const [name, content] of files) {
    const path = join(folder, name);
    if (isUpToDate(path, content)) continue;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
}

export function isUpToDate(path: string, content: string): boolean {
  return existsSync(path) && readFileSync(path, "utf8") === content;
}
