// A struct's layout has the names of its fields, for its accessors and for plain objects. A script may need few of them.

import ts from "typescript";
import { addsAccessors, layoutPrefix, names } from "../../../runtime/bundling.js";
import { isCallOf, isNamed } from "../internals.js";
import { verbOf } from "../settings.js";
import { declaredName, parse, rewrite, type Source, walk } from "../source.js";
import type { MemberUse } from "./shake.js";

/** Blanks each name that nothing in the script can ask for. */
export function dropFieldNames(source: Source, used: readonly MemberUse[] | undefined): Source {
  if (used === undefined || !source.code.includes(names.structClass)) return source;
  const statements = parse(source);
  let readsAll = false;
  for (const { node: statement } of statements.filter(({ node }) => !isNamed(declaredName(node), addsAccessors))) {
    walk(statement, (node) => {
      readsAll ||= isCallOf(node, names.fieldNames);
    });
  }
  if (readsAll) return source;

  const stems = new Set(used.map(({ name }) => stemOf(name.slice(verbOf(name)?.length ?? 0))));
  const asked = new Set(used.map(({ name }) => name));
  const isAsked = (name: string): boolean =>
    asked.has(name) || stems.has(stemOf(name)) || stems.has(stemOf(name).replace(/case$/, ""));
  const code = rewrite(statements, ({ role }) => (node) => {
    const list = role === "generated" && ts.isArrayLiteralExpression(node.parent) ? node.parent.elements : undefined;
    if (list?.[1] !== node || !ts.isStringLiteral(node) || !isLayout(node.parent)) return undefined;
    const fields = node.text.split(" ");
    // A oneof's property gives the name of a member.
    if (fields.some((name) => /Case\$*$/.test(name) && asked.has(name))) return undefined;
    return JSON.stringify(fields.some(isAsked) ? fields.map((name) => (isAsked(name) ? name : "")).join(" ") : "");
  });
  return { ...source, code };
}

/** What a property has in common with each of its accessors, whatever was added to tell it from another. */
function stemOf(name: string): string {
  return name.toLowerCase().replace(/[$_\d]+$/, "");
}

function isLayout(array: ts.Node): boolean {
  return ts.isVariableDeclaration(array.parent) && array.parent.name.getText().startsWith(layoutPrefix);
}
