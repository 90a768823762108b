import { runInNewContext, Script } from "node:vm";
import ts from "typescript";
import { BundleError, type Stage } from "./stage.js";

/** Each export's public name, and the variable that holds it. */
export type Exports = ReadonlyMap<string, string>;

/** Takes the closing `export { ... }` off the module that esbuild printed. */
export function splitExports(module: string): { body: string; exports: Exports } {
  const start = module.search(/^export \{[\s\S]*\};\n$(?![\s\S])/m);
  if (start < 0) return { body: module, exports: new Map() };
  const [statement] = ts.createSourceFile("", module.slice(start), ts.ScriptTarget.Latest).statements;
  const { elements } = (statement as ts.ExportDeclaration).exportClause as ts.NamedExports;
  const pairs = elements.map(({ name, propertyName = name }) => [name.text, propertyName.text] as const);
  return { body: module.slice(0, start), exports: new Map(pairs) };
}

/** An expression for the exports' values, as an array. */
export function valuesOf(exports: Exports): string {
  return `[${[...exports.values()].join()}]`;
}

/**
 * Puts `body` in a function, so that only the exports, or the first part of `global`, reach the global scope. `ending` is
 * a function in it that does the rest and gives the exports' values.
 */
export function wrap(body: Stage, exports: Exports, global: string | undefined, ending: string | undefined): Stage {
  const run = `(function(){"use strict";\n${body.code}\nreturn ${ending ?? valuesOf(exports)}})()${ending ? "()" : ""}`;
  // The body has moved down by a line, which is a semicolon in a source map.
  return { code: publish(run, [...exports.keys()], global), map: body.map.replace(/"mappings": ?"/, "$&;") };
}

/** `run` is an expression that gives the values of `names` as an array. */
function publish(run: string, names: readonly string[], global: string | undefined): string {
  if (global === undefined) {
    if (names.length === 0) return `${run};`;
    checkDeclarable(names, "Rename the export, or pass --global <name>.");
    const holder = unusedName(names);
    const assignments = names.map((name, index) => `${name}=${holder}[${index}];`).join("");
    return `var ${names.join()};(function(${holder}){${assignments}})(${run});`;
  }
  const [first, ...rest] = global.split(".") as [string, ...string[]];
  if (!rest.every(isIdentifierName)) throw new BundleError(`--global ${global}: give names with dots between them.`);
  checkDeclarable([first], "Give --global another name.");
  const descend = rest.map((part) => `o=o.${part}=o.${part}||{};`).join("");
  const assignments = names.map((name, index) => `o[${JSON.stringify(name)}]=e[${index}];`).join("");
  return `var ${first}=${first}||{};(function(o,e){${descend}${assignments}})(${first},${run});`;
}

function checkDeclarable(names: readonly string[], cure: string): void {
  const builtIns: string[] = runInNewContext("Object.getOwnPropertyNames(globalThis)");
  const problems = names.flatMap((name) => {
    if (builtIns.includes(name)) return `A global "${name}" would replace the engine's own. ${cure}`;
    return isVariableName(name) ? [] : `"${name}" cannot be the name of a global variable. ${cure}`;
  });
  if (problems.length > 0) throw new BundleError(problems.join("\n"));
}

function isIdentifierName(name: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);
}

function isVariableName(name: string): boolean {
  if (!isIdentifierName(name)) return false;
  try {
    new Script(`"use strict"; var ${name};`);
    return true;
  } catch {
    return false;
  }
}

function unusedName(taken: readonly string[], name = "e"): string {
  return taken.includes(name) ? unusedName(taken, `${name}$`) : name;
}
