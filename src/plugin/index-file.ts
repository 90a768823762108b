import type { DescFile } from "@bufbuild/protobuf";
import type { Model } from "../model/index.js";
import { safeIdentifier } from "../support/protoplugin.js";
import { header } from "./header.js";
import { importSuffix, outputStem } from "./import-paths.js";
import type { OutputFile } from "./output-file.js";
import type { Parameters } from "./parameters.js";

interface Scope {
  readonly scopes: Map<string, Scope>;
  readonly members: Map<string, { readonly reference: string; readonly isType: boolean }>;
}

/**
 * Prints index_bb.ts: one constant with every export, nested by the prefix and the proto package. Declarations of the
 * same names carry the types, and leave nothing behind when types are erased.
 */
export function indexFile(
  prefix: readonly string[],
  files: readonly DescFile[],
  model: Model,
  parameters: Parameters,
): OutputFile {
  const exporting = files.filter((file) => model.fileOf(file).exports.length > 0);
  exporting.sort((a, b) => (a.name < b.name ? -1 : 1));
  const top = newScope();
  const [rootName = ""] = prefix.map(safeIdentifier);
  const root = scopeAt(top, prefix);
  // All packages are placed first, so that it is always the member that yields a shared name.
  const scopes = exporting.map((file) => scopeAt(root, file.proto.package.split(".").filter(Boolean)));

  const imports = exporting.map((file, index) => {
    const scope = scopes[index]!;
    for (const { name, kind } of model.fileOf(file).exports) {
      let key = name;
      while (scope.members.has(key) || scope.scopes.has(key)) key += "$";
      scope.members.set(key, { reference: `$${index}.${name}`, isType: kind !== "const" });
    }
    return `import * as $${index} from ${JSON.stringify(`./${outputStem(file)}${importSuffix(parameters)}`)};\n`;
  });

  const outermost = top.scopes.get(rootName)!;
  const constant = `export const ${rootName}: ${printType(outermost, "")} = ${printValue(outermost, "")};\n`;
  const body = [imports.join(""), constant, ...printDeclarations(outermost, rootName)].filter(Boolean).join("\n");
  return { name: "index_bb.ts", header: header("all files of the run", parameters), body };
}

function newScope(): Scope {
  return { scopes: new Map(), members: new Map() };
}

function scopeAt(start: Scope, path: readonly string[]): Scope {
  return path.map(safeIdentifier).reduce((scope, name) => {
    if (!scope.scopes.has(name)) scope.scopes.set(name, newScope());
    return scope.scopes.get(name)!;
  }, start);
}

function printType(scope: Scope, indent: string): string {
  return block(indent, [
    ...[...scope.members].map(([name, { reference }]) => `readonly ${name}: typeof ${reference};`),
    ...[...scope.scopes].map(([name, inner]) => `readonly ${name}: ${printType(inner, `${indent}  `)};`),
  ]);
}

function printValue(scope: Scope, indent: string): string {
  const key = (name: string): string => (name === "__proto__" ? `["${name}"]` : name);
  return block(indent, [
    ...[...scope.members].map(([name, { reference }]) => `${key(name)}: ${reference},`),
    ...[...scope.scopes].map(([name, inner]) => `${key(name)}: ${printValue(inner, `${indent}  `)},`),
  ]);
}

function* printDeclarations(scope: Scope, path: string): Iterable<string> {
  const types = [...scope.members].filter(([, member]) => member.isType);
  const lines = types.map(([name, { reference }]) => `type ${name} = ${reference};`);
  if (lines.length > 0) yield `export declare namespace ${path} ${block("", lines)}\n`;
  for (const [name, inner] of scope.scopes) yield* printDeclarations(inner, `${path}.${name}`);
}

function block(indent: string, lines: readonly string[]): string {
  return `{\n${lines.map((line) => `${indent}  ${line}\n`).join("")}${indent}}`;
}
