import { createHash, randomUUID } from "node:crypto";
import { existsSync, renameSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { generateFiles, withNeededImports, writeFiles } from "../../src/cli/generate-files.js";
import { loadSchemas, type SchemaOptions, type Schemas } from "../../src/schema/schemas.js";
import { packageRoot } from "../../src/support/package.js";

/**
 * The text of one schema, which is then named test.proto; a path or paths, from the repository's root; or texts by
 * file name, side files among them.
 */
export type SchemaInput = string | readonly string[] | Readonly<Record<string, string>>;

// biome-ignore lint/suspicious/noExplicitAny: what a generated module exports is known only once it is generated
export type Exports = Record<string, any>;

export interface Output {
  /** The folder under .cache/ that holds the files. It is shared by equal outputs, so do not write to it. */
  readonly dir: string;
  readonly files: ReadonlyMap<string, string>;
  readonly warnings: readonly string[];
  /** The descriptors, for protobuf-es. */
  readonly schemas: Schemas;
  /** Imports one file, such as "a/b_bb.ts"; without a name, the exports of all the schemas together. */
  load(name?: string): Promise<Exports>;
}

/** The parameter for each codec, for `describe.each`. */
export const codecs = ["optimize=speed", "optimize=size"] as const;

/** These and `optimize=memory`, for schemas in which every field has a bound. */
export const allCodecs = [...codecs, "optimize=memory"] as const;

/** Generates in this process. Rejects with an error that holds all problems, one a line. */
export async function generate(input: SchemaInput, parameter = "", options: SchemaOptions = {}): Promise<Output> {
  const schemas = compile(input, options);
  const wanted = withNeededImports(schemas.files);
  const { files, warnings } = await generateFiles(schemas, wanted, parameter);
  const dir = store("generated", files);

  async function load(name?: string): Promise<Exports> {
    if (name !== undefined) return importInTurn(join(dir, name));
    const names = wanted.flatMap(
      (file) => [`${file.name}_bb.ts`, `${file.name}_bb.js`].find((n) => files.has(n)) ?? [],
    );
    return Object.assign({}, ...(await Promise.all(names.reverse().map((each) => load(each)))));
  }
  return { dir, files, warnings, schemas, load };
}

let lastImport: Promise<unknown> = Promise.resolve();

/** Files that import each other can otherwise be loaded twice, and then have two classes for one message. */
function importInTurn(path: string): Promise<Exports> {
  const loaded = lastImport.then(() => import(/* @vite-ignore */ path));
  lastImport = loaded.catch(() => undefined);
  return loaded;
}

/** Generates, and gives the exports of all the schemas together. */
export async function generateAndLoad(
  input: SchemaInput,
  parameter = "",
  options: SchemaOptions = {},
): Promise<Exports> {
  return (await generate(input, parameter, options)).load();
}

/** Only compiles, for tests that need descriptors. */
export function compile(input: SchemaInput, options: SchemaOptions = {}): Schemas {
  if (typeof input === "string") return compile(/[;{]/.test(input) ? { "test.proto": input } : [input], options);
  if (Array.isArray(input))
    return loadSchemas(
      input.map((path) => resolve(packageRoot, path)),
      options,
    );
  // Without their paths, problems name the files as the test did.
  return { ...loadSchemas([store("schemas", new Map(Object.entries(input)))], options), paths: new Map() };
}

/** Writes files to a folder that is named for their contents, and appears whole, as test files run side by side. */
export function store(kind: string, files: ReadonlyMap<string, string>): string {
  const hash = createHash("sha256")
    .update(JSON.stringify([...files]))
    .digest("hex");
  const dir = join(packageRoot, ".cache", kind, hash.slice(0, 16));
  if (existsSync(dir) || files.size === 0) return dir;
  const draft = `${dir}-${randomUUID()}`;
  writeFiles(draft, files);
  try {
    renameSync(draft, dir);
  } catch (error) {
    rmSync(draft, { recursive: true });
    if (!existsSync(dir)) throw error;
  }
  return dir;
}
