// What a piece of the runtime's own code can change. Reading a property changes nothing there.

import ts from "typescript";
import { type Statement, walk } from "./source.js";

export type HasEffect = (node: ts.Node) => boolean;

const PURE_BUILT_INS = /^Math\.|^Array\.isArray$|\.(charAt|slice|toUpperCase|replace)$/;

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
      // A function that calls itself counts as having an effect.
      known.set(callee, true);
      const body = bodies.get(callee);
      if (body) known.set(callee, changes(body, variablesOf(body.parent)));
    }
    return known.get(callee)!;
  }

  /** To assign one of `locals` does not count. */
  function changes(node: ts.Node, locals: ReadonlySet<string>): boolean {
    const hasEffect = (part: ts.Node): boolean => changes(part, locals);
    if (ts.isCallOrNewExpression(node) && isMarkedPure(node)) return !!node.arguments?.some(hasEffect);
    if (ts.isNewExpression(node) || ts.isThrowStatement(node) || ts.isDeleteExpression(node)) return true;
    if (ts.isAwaitExpression(node) || ts.isYieldExpression(node)) return true;
    const target = isUpdate(node) ? node.operand : ts.isBinaryExpression(node) && isAssignment(node) && node.left;
    if (target && !locals.has(target.getText())) return true;
    if (ts.isCallExpression(node) && callHasEffect(node.expression.getText())) return true;
    return node.forEachChild(hasEffect) === true;
  }
  return (node) => changes(node, new Set());
}

function variablesOf(owner: ts.Node): Set<string> {
  const names = new Set<string>();
  walk(owner, (node) => {
    if (ts.isParameter(node) || ts.isVariableDeclaration(node)) names.add(node.name.getText());
  });
  return names;
}

/** To make an array that nothing reads changes nothing either. */
function isMarkedPure(call: ts.CallExpression | ts.NewExpression): boolean {
  const comments = call.getSourceFile().text.slice(call.pos, call.getStart());
  return (
    comments.includes("@__PURE__") ||
    (ts.isNewExpression(call) && /^\w+\d\w*Array$|^ArrayBuffer$/.test(call.expression.getText()))
  );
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

export function isUpdate(node: ts.Node): node is ts.PrefixUnaryExpression | ts.PostfixUnaryExpression {
  const operator = (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) && node.operator;
  return operator === ts.SyntaxKind.PlusPlusToken || operator === ts.SyntaxKind.MinusMinusToken;
}

/** Whether nothing takes the value of an expression. */
export function isDiscarded(node: ts.Node): boolean {
  const { parent } = node;
  if (isOperation(parent, ts.SyntaxKind.CommaToken)) return parent.left === node || isDiscarded(parent);
  return ts.isExpressionStatement(parent);
}
