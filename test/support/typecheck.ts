import { join } from "node:path";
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

/** The compiler's complaints about these files and all that they import, with `boundbuf` as the runtime's sources. */
export function typeErrors(paths: readonly string[], more: object = {}): string[] {
  const aliases = {
    boundbuf: [join(packageRoot, "runtime/index.ts")],
    "boundbuf/*": [join(packageRoot, "runtime/*/index.ts")],
  };
  const { options } = ts.convertCompilerOptionsFromJson({ ...strictest, ...more, paths: aliases }, packageRoot);
  const host = ts.createCompilerHost(options);
  const diagnostics = ts.getPreEmitDiagnostics(ts.createProgram(paths, options, host));
  return diagnostics.map((diagnostic) => ts.formatDiagnostic(diagnostic, host).trim());
}
