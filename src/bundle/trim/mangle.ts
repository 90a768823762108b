import ts from "typescript";
import { isInternal } from "../internals.js";
import { parse, propertyUse, rewrite, type Source, walk } from "../source.js";

const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_";

/**
 * Shortens the properties that only the runtime and generated code know: `$name`, and those of the field tables. A name
 * stays if other code could mean it. Unless the program is `closed`, those with a `$` keep it, as the mark of what is
 * internal.
 */
export function mangle(source: Source, closed: boolean): Source {
  const statements = parse(source);
  const uses = new Map<string, number>();
  const kept = new Set<string>();
  const taken = new Set<string>();
  for (const { node: statement, role } of statements) {
    walk(statement, (node) => {
      if (!(ts.isStringLiteralLike(node) || (ts.isIdentifier(node) && propertyUse(node)))) return;
      const name = node.text;
      if (ts.isIdentifier(node) && isInternal(node, role)) uses.set(name, (uses.get(name) ?? 0) + 1);
      else taken.add(name);
      if (name.startsWith("$") ? role === "user" || !ts.isIdentifier(node) : role === "runtime") kept.add(name);
    });
  }

  const renamed = new Map<string, string>();
  const isFree = (name: string): boolean => !taken.has(name) && !kept.has(name);
  const plainNames = shortNames("", isFree);
  const markedNames = closed ? plainNames : shortNames("$", isFree);
  for (const [name] of [...uses].sort((a, b) => b[1] - a[1])) {
    if (!kept.has(name)) renamed.set(name, (name.startsWith("$") ? markedNames : plainNames).next().value);
  }

  const code = rewrite(statements, ({ role }) => (node) => {
    if (!ts.isIdentifier(node) || !renamed.has(node.text) || !isInternal(node, role)) return undefined;
    const use = propertyUse(node);
    return use && renamed.get(node.text) + (use === "shorthand" ? `: ${node.text}` : "");
  });
  return { ...source, code };
}

function* shortNames(prefix: string, isFree: (name: string) => boolean): Generator<string, never> {
  for (let index = 0; ; index++) {
    const name = prefix + nthName(index);
    if (isFree(name)) yield name;
  }
}

function nthName(index: number): string {
  const rest = Math.floor(index / letters.length);
  return (rest === 0 ? "" : nthName(rest - 1)) + letters[index % letters.length];
}
