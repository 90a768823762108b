import { existsSync } from "node:fs";
import { resolve } from "node:path";
import ts from "typescript";
import type { Linked } from "./link.js";
import { runtimeFolder } from "./modules.js";

const options: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  lib: ["lib.es2023.d.ts", "lib.esnext.disposable.d.ts"],
  types: [],
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  paths: {
    boundbuf: [`${runtimeFolder}index`],
    "boundbuf/*": [`${runtimeFolder}*/index`],
    "boundbuf-runtime": [`${runtimeFolder}index`],
    "boundbuf-runtime/*": [`${runtimeFolder}*/index`],
  },
  jsx: ts.JsxEmit.Preserve,
  allowJs: true,
  resolveJsonModule: true,
  strict: true,
};

/** TypeScript's and the runtime's own files, which are the same for every bundle. */
const shared = new Map<string, ts.SourceFile | undefined>();

const programs = new WeakMap<Linked["modules"], ts.Program>();

/**
 * Gives the user's modules to the compiler. Each import stands for the file that went into the bundle, and so never for
 * declarations that could say something else, apart from those of the runtime and of generated code.
 */
export function compile({ modules }: Linked): ts.Program {
  if (!programs.has(modules)) programs.set(modules, createProgram(modules));
  return programs.get(modules)!;
}

/** The innermost node of a source file from which a node of the linked program came. */
export function sourceNodeOf(linked: Linked, printed: ts.Node): ts.Node | undefined {
  const origin = linked.origins.of(printed);
  const file = origin && compile(linked).getSourceFile(origin.path);
  const lineStart = origin && file?.getLineStarts()[origin.line];
  if (lineStart === undefined) return undefined;
  const position = lineStart + origin!.column;
  const descend = (node: ts.Node): ts.Node | undefined =>
    node.pos <= position && position < node.end ? (node.forEachChild(descend) ?? node) : undefined;
  return descend(file!);
}

function createProgram(modules: Linked["modules"]): ts.Program {
  const host = ts.createCompilerHost(options, true);
  const { getSourceFile } = host;
  const cache = ts.createModuleResolutionCache(process.cwd(), host.getCanonicalFileName, options);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeInfo;
  host.readFile = (path) => modules.get(resolve(path))?.text ?? ts.sys.readFile(path);
  host.getSourceFile = (path, ...rest) => {
    const isShared = path.startsWith(host.getDefaultLibLocation!()) || resolve(path).startsWith(runtimeFolder);
    if (!isShared) return getSourceFile(path, ...rest);
    if (!shared.has(path)) shared.set(path, getSourceFile(path, ...rest));
    return shared.get(path);
  };
  host.resolveModuleNameLiterals = (specifiers, importer) =>
    specifiers.map(({ text }) => {
      const path = modules.get(resolve(importer))?.imports.get(text);
      if (path === undefined) return ts.resolveModuleName(text, importer, options, host, cache);
      const typed = (modules.get(path)?.role ?? "user") === "user" ? path : path.replace(/\.([cm]?)js$/, ".d.$1ts");
      const extension = /(\.d)?\.([cm]?[jt]s|[jt]sx|json)$/.exec(typed)?.[0];
      return { resolvedModule: extension && existsSync(typed) ? { resolvedFileName: typed, extension } : undefined };
    });
  const roots = [...modules].flatMap(([path, { role }]) => (role === "user" ? path : []));
  return ts.createProgram(roots, options, host);
}
