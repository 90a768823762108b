// Reads the linked program by what runtime/bundling.ts declares.

import ts from "typescript";
import { names, recordProperties } from "../../runtime/bundling.js";
import type { Role } from "./modules.js";

const records: ReadonlySet<string> = new Set(recordProperties);

/** Whether a variable is the runtime's of this name. esbuild tells two of one name apart by a number. */
export function isNamed(variable: string | undefined, name: string): boolean {
  return variable?.startsWith(name) === true && /^\d*$/.test(variable.slice(name.length));
}

export function isCallOf(node: ts.Node | undefined, ...callees: string[]): node is ts.CallExpression {
  const callee =
    node && ts.isCallExpression(node) && ts.isIdentifier(node.expression) ? node.expression.text : undefined;
  return callees.some((name) => isNamed(callee, name));
}

/** Whether a property's name, where it stands, is one that only the runtime and generated code know. */
export function isInternal({ text, parent }: ts.Identifier | ts.StringLiteralLike, role: Role): boolean {
  if (/^\$[a-z]/.test(text)) return role !== "user";
  const ofMath = ts.isPropertyAccessExpression(parent) && parent.expression.getText() === "Math";
  return role === "core" && records.has(text) && !ofMath;
}

/** Whether this reads one of a context's options, which come from the user and have the names of its properties. */
export function readsOption(node: ts.Node): boolean {
  const owner = ts.isPropertyAccessExpression(node) ? ts.findAncestor(node, ts.isConstructorDeclaration) : undefined;
  const variable = owner && (owner.parent.parent as ts.VariableDeclaration).name?.getText();
  if (!isNamed(variable, names.context)) return false;
  return owner!.parameters[1]?.name.getText() === (node as ts.PropertyAccessExpression).expression.getText();
}
