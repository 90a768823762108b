// Lowers the runtime and generated code. TypeScript's ES5 is smaller and faster than Babel's, and loose only in what this
// code does not use. The program's own code has been lowered before: see user-code.ts.

import { transform } from "esbuild";
import ts from "typescript";
import type { Engine } from "../engines.js";
import { printing, type Source } from "../source.js";
import type { Stage } from "../stage.js";
import { symbolKey } from "./helpers.js";

const targets = { es5: ts.ScriptTarget.ES5, es2016: ts.ScriptTarget.ES2016, es2020: ts.ScriptTarget.ES2020 };

/**
 * Lowers what is newer than ES2017. esbuild keeps the meaning of class fields wherever `super()` stands, and needs half of
 * TypeScript's bytes for `?.` and `??`, but it goes no lower than ES2015.
 */
export async function lowerRecent(source: Source, syntax: Engine["syntax"]): Promise<Source> {
  const target = syntax === "es2020" ? syntax : "es2017";
  // Its helper for object spreads needs ES2017's library, and TypeScript's does not.
  const supported = { ...printing.supported, "object-rest-spread": true };
  const { code } = await transform(source.code, { ...printing, target, supported });
  return { ...source, code };
}

/** Lowers the rest. */
export function lower(code: string, syntax: Engine["syntax"], withMap: boolean): Stage {
  const { outputText, sourceMapText } = ts.transpileModule(code, {
    fileName: "bundle.js",
    compilerOptions: {
      target: targets[syntax],
      module: ts.ModuleKind.ESNext,
      downlevelIteration: true,
      newLine: ts.NewLineKind.LineFeed,
      sourceMap: withMap,
    },
  });
  const lowered = outputText
    // A helper would otherwise defer to a global of its name.
    .replace(/^(var (__\w+) = )\(this && this\.\2\) \|\| /gm, "$1")
    // Without symbols, the helpers for loops and spreads would take a list or a generator for an empty array.
    .replace('typeof Symbol === "function" && (g[Symbol.iterator] =', `(g[${symbolKey("iterator")}] =`)
    .replace(/^ {4}var [sm] = typeof Symbol === "function" && .*/gm, (line) =>
      line.replace(/typeof.*?(o\[)?Symbol\.iterator/, `$1${symbolKey("iterator")}`),
    );
  return { code: lowered, map: sourceMapText ?? "" };
}
