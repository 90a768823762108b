// What a piece of the runtime's own code can change. Reading a property changes nothing there.

import ts from "typescript";
import type { Statement } from "./source.js";

export type HasEffect = (node: ts.Node) => boolean;

const PURE_BUILT_INS = /^Math\.|\.(charAt|slice|toUpperCase|replace)$/;

/** Makes the test for whether running a node may change anything. It looks into the core's top-level functions. */
export function effectsIn(statements: readonly Statement[]): HasEffect {
  const bodies = new Map<string, ts.Node>();
  for (const { node, role } of statements) {
    if (role === "core" && ts.isFunctionDeclaration(node)) bodies.set(node.name!.text, node.body!);
  }
  const known = new Map<string, boolean>();

  function callHasEffect(callee: string): boolean {
    if (PURE_BUILT_INS.test(callee)) return false;
    if (!known.has(callee)) {
      // A function that calls itself counts as having one.
      known.set(callee, true);
      if (bodies.has(callee)) known.set(callee, hasEffect(bodies.get(callee)!));
    }
    return known.get(callee)!;
  }

  function hasEffect(node: ts.Node): boolean {
    if (ts.isNewExpression(node) || ts.isThrowStatement(node) || ts.isDeleteExpression(node)) return true;
    if (ts.isAwaitExpression(node) || ts.isYieldExpression(node)) return true;
    if (isUpdate(node) || (ts.isBinaryExpression(node) && isAssignment(node))) return true;
    if (ts.isCallExpression(node) && callHasEffect(node.expression.getText())) return true;
    return node.forEachChild(hasEffect) === true;
  }
  return hasEffect;
}

export function isWritten(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) return parent.left === node && isAssignment(parent);
  if (ts.isArrayLiteralExpression(parent) || ts.isObjectLiteralExpression(parent)) return isWritten(parent);
  if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent) || ts.isSpreadElement(parent)) {
    return isWritten(parent);
  }
  return (
    isUpdate(parent) ||
    ts.isDeleteExpression(parent) ||
    ((parent as ts.ForInStatement).initializer === node && ts.isIterationStatement(parent, false))
  );
}

export function isDeclared(node: ts.Identifier): boolean {
  const { parent } = node;
  if (ts.isShorthandPropertyAssignment(parent) || ts.isExportSpecifier(parent)) return false;
  return (parent as ts.NamedDeclaration).name === node;
}

export function isOperation(node: ts.Node, ...operators: ts.SyntaxKind[]): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && operators.includes(node.operatorToken.kind);
}

function isAssignment({ operatorToken: { kind } }: ts.BinaryExpression): boolean {
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

function isUpdate(node: ts.Node): boolean {
  const operator = (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) && node.operator;
  return operator === ts.SyntaxKind.PlusPlusToken || operator === ts.SyntaxKind.MinusMinusToken;
}
