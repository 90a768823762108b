import { posix } from "node:path";
import type { DescFile } from "@bufbuild/protobuf";
import { type CodeGeneratorRequest, Edition } from "@bufbuild/protobuf/wkt";
import type { Schema } from "@bufbuild/protoplugin";
import { sideFileReader, warnOfUnusedSideFiles } from "../bounds/side-file-reader.js";
import { emitFile } from "../emit/index.js";
import { emitStructFile } from "../emit/struct-file.js";
import { buildModel } from "../model/index.js";
import { foldersGuessedFrom } from "../schema/side-file-folders.js";
import { packageVersion } from "../support/package.js";
import { Problems } from "../support/problems.js";
import { createEcmaScriptPlugin } from "../support/protoplugin.js";
import { formatFiles } from "./formatter.js";
import { pluginName, schemaHeader } from "./header.js";
import { importPaths, outputStem } from "./import-paths.js";
import { indexFile } from "./index-file.js";
import type { OutputFile } from "./output-file.js";
import { type Parameters, parseParameters } from "./parameters.js";
import { runtimeFiles } from "./runtime-files.js";
import { transpile } from "./transpile.js";

export const editions = { minimumEdition: Edition.EDITION_PROTO2, maximumEdition: Edition.EDITION_2024 } as const;

export interface Outcome {
  /** Contents by name. Empty if there is any error. */
  readonly files: ReadonlyMap<string, string>;
  readonly problems: Problems;
}

/**
 * The whole plugin but for its input and output. Side files are looked for in `sideFileFolders` after `options_path`.
 * A request does not say where its files lie, so the default is nanopb's guess: the folder in the first one's name.
 */
export async function generate(
  request: CodeGeneratorRequest,
  sideFileFolders: readonly string[] = foldersGuessedFrom(request.fileToGenerate),
): Promise<Outcome> {
  const problems = new Problems();
  const parameters = parseParameters(request.parameter, problems);
  parameters.optionsPath.push(...sideFileFolders);

  const sources = printSources(request, parameters, problems);
  if (parameters.emitRuntime && problems.errors.length === 0)
    sources.push(...runtimeFiles(parameters.runtimeFolder!, parameters));
  checkNames(sources, problems);
  if (problems.errors.length > 0) return { files: new Map(), problems };

  const output = [...(parameters.targets.includes("ts") ? sources : []), ...transpile(sources, parameters)];
  const files = new Map(output.map(({ name, header, body }) => [name, `${(header + body).trimEnd()}\n`]));
  if (parameters.formatter !== undefined) {
    await formatFiles(files, parameters.formatter, parameters.formatterConfig, problems);
  }
  return { files: problems.errors.length > 0 ? new Map() : files, problems };
}

/** The TypeScript for the request's files. protoplugin reads the request, and works out imports and their aliases. */
function printSources(request: CodeGeneratorRequest, parameters: Parameters, problems: Problems): OutputFile[] {
  const headers = new Map<string, string>();
  const index: OutputFile[] = [];
  let isRead = false;

  function generateTs(schema: Schema): void {
    isRead = true;
    const options = { ...parameters, generated: schema.files, readSideFile: sideFileReader(parameters.optionsPath) };
    const model = buildModel(schema.allFiles, options, problems);
    warnOfUnusedSideFiles(schema.allFiles, options, parameters.optionsPath, problems);
    if (problems.errors.length > 0) return;
    const files = [...schema.files, ...model.wellKnownStructs];
    for (const file of files) {
      const f = schema.generateFile(sourceName(file));
      const emit = parameters.optimize === "memory" ? emitStructFile : emitFile;
      emit(f, model.fileOf(file), importPaths(f, file, files, parameters));
      headers.set(sourceName(file), schemaHeader(file, parameters));
    }
    if (parameters.namespace !== undefined)
      index.push(indexFile(parameters.namespace, schema.files, model, parameters));
  }

  const plugin = createEcmaScriptPlugin({ name: pluginName, version: packageVersion, ...editions, generateTs });
  try {
    const { file } = plugin.run({ ...request, parameter: frameworkParameter(parameters) });
    return [
      ...file.map(({ name, content }) => ({ name, header: headers.get(name)!, body: content || "export {};\n" })),
      ...index,
    ];
  } catch (error) {
    if (isRead) throw error;
    problems.error(undefined, (error as Error).message);
    return [];
  }
}

function sourceName(file: DescFile): string {
  return `${outputStem(file)}.ts`;
}

function frameworkParameter(parameters: Parameters): string {
  return [
    "target=ts",
    // Keeps protoplugin from pointing at the well-known types of protobuf-es.
    "bootstrap_wkt=true",
    `import_extension=${parameters.importExtension}`,
    `keep_empty_files=${parameters.keepEmptyFiles}`,
    ...parameters.rewriteImports.map((rule) => `rewrite_imports=${rule}`),
    ...parameters.mapImports.map((rule) => `map_imports=${rule}`),
  ].join(",");
}

function checkNames(files: readonly OutputFile[], problems: Problems): void {
  const taken = new Set<string>();
  for (const { name } of files) {
    const schemaName = name.replace(/_bb\.ts$/, ".proto");
    if (name.endsWith("_bb.ts") && (posix.normalize(name) !== name || /^(\.\.\/|\/|\w:)|\\/.test(name))) {
      problems.error(undefined, `${schemaName}: its output would leave the output folder: name it from an import root`);
    } else if (taken.has(name)) {
      const other = name === "index_bb.ts" ? "namespace_prefix" : "runtime=emit";
      problems.error(
        undefined,
        `${schemaName}: ${other} also writes ${name}: move the schema, or change that parameter`,
      );
    }
    taken.add(name);
  }
}
