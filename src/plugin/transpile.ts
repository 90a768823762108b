import { createRequire } from "node:module";
import type TypeScript from "typescript";
import type { OutputFile } from "./output-file.js";
import type { Parameters } from "./parameters.js";

/** A folder that is not on disk, in which the compiler sees the output. */
const root = "/boundbuf-output/";

/** Gives the .js and .d.ts files that the targets ask for. */
export function transpile(files: readonly OutputFile[], parameters: Parameters): OutputFile[] {
  const js = parameters.targets.includes("js");
  const dts = parameters.targets.includes("dts");
  if (!js && !dts) return [];

  // Loading the compiler takes longer than all the rest of a usual run.
  const ts: typeof TypeScript = createRequire(import.meta.url)("typescript");
  const options: TypeScript.CompilerOptions = {
    // An earlier target would turn static fields into statements, which bundlers cannot drop.
    target: ts.ScriptTarget.ES2022,
    lib: ["lib.es2022.d.ts"],
    types: [],
    module: parameters.commonJs ? ts.ModuleKind.CommonJS : ts.ModuleKind.ES2022,
    moduleResolution: ts.ModuleResolutionKind.Node10,
    moduleDetection: ts.ModuleDetectionKind.Force,
    rewriteRelativeImportExtensions: parameters.importExtension === "ts",
    newLine: ts.NewLineKind.LineFeed,
    declaration: dts,
    emitDeclarationOnly: !js,
    strict: true,
    exactOptionalPropertyTypes: true,
    noUncheckedIndexedAccess: true,
    isolatedModules: true,
    noCheck: true,
  };

  const sources = new Map(files.map((file) => [root + file.name, file]));
  const host = ts.createCompilerHost(options);
  const libraryFolder = host.getDefaultLibLocation!();
  host.getCurrentDirectory = () => root;
  host.directoryExists = () => true;
  host.fileExists = (path) => sources.has(path);
  host.readFile = (path) => (path.startsWith(libraryFolder) ? ts.sys.readFile(path) : sources.get(path)?.body);

  const output: OutputFile[] = [];
  const program = ts.createProgram([...sources.keys()], options, host);
  const { diagnostics } = program.emit(undefined, (path, body, _mark, _onError, [source] = []) => {
    output.push({ name: path.slice(root.length), header: sources.get(source!.fileName)!.header, body });
  });
  if (diagnostics.length > 0)
    throw new Error(`cannot transpile the output:\n${ts.formatDiagnostics(diagnostics, host)}`);
  return output;
}
