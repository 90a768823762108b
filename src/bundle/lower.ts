import ts from "typescript";
import type { Engine } from "./engines.js";
import type { Stage } from "./stage.js";

const targets = { es5: ts.ScriptTarget.ES5, es2016: ts.ScriptTarget.ES2016, es2020: ts.ScriptTarget.ES2020 };

/** Rewrites a script in older syntax. Fields become assignments and classes plain prototypes, so no access pays. */
export function lower(code: string, syntax: Engine["syntax"]): Stage {
  const { outputText, sourceMapText } = ts.transpileModule(code, {
    fileName: "bundle.js",
    compilerOptions: {
      target: targets[syntax],
      module: ts.ModuleKind.ESNext,
      useDefineForClassFields: false,
      downlevelIteration: true,
      newLine: ts.NewLineKind.LineFeed,
      sourceMap: true,
    },
  });
  // A helper would otherwise defer to a global of its name.
  return { code: outputText.replace(/^(var (__\w+) = )\(this && this\.\2\) \|\| /gm, "$1"), map: sourceMapText! };
}
