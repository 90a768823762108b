// Makes the layouts of structs cost less: their names less of the script, and their arrays less of the heap.

import ts from "typescript";
import { addsAccessors, layoutPrefix, names } from "../../../runtime/bundling.js";
import { isDeclared } from "../effects.js";
import { isCallOf, isNamed } from "../internals.js";
import { verbOf } from "../settings.js";
import { declaredName, type Edit, parse, render, rewrite, type Source, soleVariable, walk } from "../source.js";
import type { MemberUse } from "./shake.js";

/**
 * Moves each layout that only one other refers to into that one. If it has children, it goes there as a function, so that
 * none of their arrays is made before a message of its type is met.
 */
export function deferLayouts(source: Source): Source {
  const statements = parse(source);
  const layouts = new Map<string, ts.Node>();
  const uses = new Map<string, ts.Identifier[]>();
  for (const { node: statement, role } of statements) {
    const value = soleVariable(statement)?.initializer;
    if (role === "generated" && value && isLayout(value)) layouts.set(declaredName(statement)!, value);
    walk(statement, (node) => {
      if (ts.isIdentifier(node) && node.text.startsWith(layoutPrefix) && !isDeclared(node))
        uses.set(node.text, [...(uses.get(node.text) ?? []), node]);
    });
  }
  const moves = (name: string | undefined): boolean =>
    layouts.has(name!) && uses.get(name!)?.length === 1 && isLayout(uses.get(name!)![0]!.parent);
  const edit: Edit = (node) => {
    if (ts.isVariableStatement(node) && moves(declaredName(node))) return "";
    if (!ts.isIdentifier(node) || !moves(node.text)) return undefined;
    const layout = layouts.get(node.text)!;
    return (layout.forEachChild((each) => layouts.has(each.getText())) ? "() => " : "") + render(layout, edit);
  };
  return { ...source, code: rewrite(statements, ({ role }) => (role === "generated" ? edit : undefined)) };
}

/** Blanks each name of a field that nothing in the script can ask for. */
export function dropFieldNames(source: Source, used: readonly MemberUse[] | undefined): Source {
  if (used === undefined || !source.code.includes(names.structClass)) return source;
  const statements = parse(source);
  let readsAll = false;
  for (const { node: statement } of statements.filter(({ node }) => !isNamed(declaredName(node), addsAccessors))) {
    walk(statement, (node) => {
      readsAll ||= isCallOf(node, names.fieldNames) || isCallOf(node, names.fieldNameText);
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
