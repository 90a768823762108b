// The few built-ins that belong to iteration and to the operators, and that a script therefore brings along.

import ts from "typescript";
import { names } from "../../../runtime/bundling.js";
import { isOperation } from "../effects.js";
import { isNamed } from "../internals.js";
import { declaredName, type Statement, walk } from "../source.js";
import type { BuiltIns } from "./built-ins.js";
import { helperName, symbolKey } from "./helpers.js";
import type { Library } from "./library.js";

/** Gives a node's new text, or undefined to keep it. `text` gives that of its parts. */
export type Substitute = (node: ts.Node, text: (part: ts.Node) => string) => string | undefined;

/** The well-known symbols that lowered code and the runtime look up themselves, so that another key can stand for them. */
const KEYS = /^Symbol\.(iterator|asyncIterator|hasInstance|dispose|asyncDispose)$/;

/** Whether this is a well-known symbol as the key of a member, or `Array.from`. */
export function hasSubstitute(node: ts.Node): boolean {
  if (!ts.isPropertyAccessExpression(node) || !ts.isIdentifier(node.expression)) return false;
  const { parent } = node;
  const isKey =
    ts.isComputedPropertyName(parent) ||
    (ts.isElementAccessExpression(parent) && parent.argumentExpression === node) ||
    (ts.isCallExpression(parent) && /\.defineProperty$/.test(parent.expression.getText()));
  return node.getText() === "Array.from" || (isKey && KEYS.test(node.getText()));
}

export function substitutes(statements: readonly Statement[], library: Library, builtIns: BuiltIns): Substitute {
  const lacksIterators = library.lacks("Array#values") || library.lacks("Symbol.iterator");
  const hasStructs = statements.some(
    ({ node, role }) => role === "core" && isNamed(declaredName(node), names.structClass),
  );
  let asksClasses = false;
  for (const { node: statement, role } of library.lacks("Symbol.hasInstance") ? statements : []) {
    walk(statement, (node) => {
      // The runtime's classes answer only for the values of struct storage.
      asksClasses ||= ts.isIdentifier(node) && node.text === "hasInstance" && (role === "user" || hasStructs);
    });
  }

  return (node, text) => {
    if (asksClasses && isOperation(node, ts.SyntaxKind.InstanceOfKeyword)) {
      return `${helperName("instanceOf")}(${text(node.left)}, ${text(node.right)})`;
    }
    if (lacksIterators && ts.isCallExpression(node) && ts.isElementAccessExpression(node.expression)) {
      const { expression, argumentExpression } = node.expression;
      const isPlain = expression.kind !== ts.SyntaxKind.SuperKeyword && !ts.isOptionalChain(node);
      const isIterator = argumentExpression.getText() === "Symbol.iterator" && builtIns.isGlobal("Symbol");
      if (isPlain && isIterator) return `${helperName("iterate")}(${text(expression)})`;
    }
    if (ts.isVariableDeclaration(node) && ts.isSourceFile(node.parent.parent.parent)) return forHelper(node, library);
    if (!hasSubstitute(node)) return undefined;
    const [owner, name] = node.getText().split(".") as [string, string];
    if (!builtIns.isGlobal(owner)) return undefined;
    if (/dispose/i.test(name)) return disposalKey(`"${name}"`);
    if (!library.lacks(`${owner}.${name}`)) return undefined;
    if (owner === "Symbol") return symbolKey(name);
    return builtIns.isHandled("Array.from") ? undefined : helperName("arrayFrom");
  };
}

/** Few engines have the symbols of `using`. esbuild and the runtime agree on which stand in for them. */
function disposalKey(name: string): string {
  return `(typeof Symbol === "function" ? Symbol[${name}] || Symbol.for("Symbol." + ${name}) : "@@" + ${name})`;
}

/** esbuild's helpers for `using` and for tagged templates take `Symbol` and `Object.freeze` for granted. */
function forHelper({ name }: ts.VariableDeclaration, library: Library): string | undefined {
  const variable = name.getText();
  if (variable === "__knownSymbol") return `${variable} = (name) => ${disposalKey("name")}`;
  return variable === "__freeze" && library.lacks("Object.freeze")
    ? `${variable} = Object.freeze || Object`
    : undefined;
}
