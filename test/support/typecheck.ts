import { join, resolve } from "node:path";
import ts from "typescript";
import { packageRoot } from "../../src/support/package.js";

/** Every check that TypeScript has, with no types of a host. */
export const strictest = {
  target: "es2022",
  lib: ["es2022"],
  types: [],
  module: "nodenext",
  strict: true,
  allowUnreachableCode: false,
  allowUnusedLabels: false,
  erasableSyntaxOnly: true,
  exactOptionalPropertyTypes: true,
  isolatedModules: true,
  noFallthroughCasesInSwitch: true,
  noImplicitOverride: true,
  noImplicitReturns: true,
  noPropertyAccessFromIndexSignature: true,
  noUncheckedIndexedAccess: true,
  noUncheckedSideEffectImports: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  verbatimModuleSyntax: true,
  skipDefaultLibCheck: true,
  noEmit: true,
};

const runtime = join(packageRoot, "runtime/");

/** The runtime and the compiler's library, each parsed once for all tests. */
const parsed = new Map<string, ts.SourceFile | undefined>();

/**
 * The compiler's complaints about these files and all that they import, with `boundbuf` as the runtime's sources.
 * Those take most of the time, so they are checked only if they are among the paths.
 */
export function typeErrors(paths: readonly string[], more: object = {}): string[] {
  const aliases = { boundbuf: [`${runtime}index.ts`], "boundbuf/*": [`${runtime}*/index.ts`] };
  const { options } = ts.convertCompilerOptionsFromJson({ ...strictest, ...more, paths: aliases }, packageRoot);
  const host = ts.createCompilerHost(options);
  const isShared = (path: string) => resolve(path).startsWith(runtime) || path.startsWith(host.getDefaultLibLocation());
  const { getSourceFile } = host;
  host.getSourceFile = (path, ...rest) => {
    if (!isShared(path)) return getSourceFile(path, ...rest);
    const key = path + JSON.stringify(more);
    if (!parsed.has(key)) parsed.set(key, getSourceFile(path, ...rest));
    return parsed.get(key);
  };
  const program = ts.createProgram(paths, options, host);
  const checked = program
    .getSourceFiles()
    .filter(({ fileName }) => !isShared(fileName) || paths.includes(resolve(fileName)));
  if (checked.length === 0) throw new Error(`nothing to check in [${paths}]`);
  const diagnostics = ts.sortAndDeduplicateDiagnostics(
    checked.flatMap((file) => ts.getPreEmitDiagnostics(program, file)),
  );
  return diagnostics.map((diagnostic) => ts.formatDiagnostic(diagnostic, host).trim());
}
