import ts from "typescript";
import { descendants, isVariable, type Rule, unusedName } from "../rewrite.js";

const { CommaToken, EqualsToken, FirstAssignment, InKeyword, LastAssignment, PlusEqualsToken } = ts.SyntaxKind;

/**
 * In `a.pos += read()`, Espruino reads `a.pos` after the call, which may have changed it. And `+=` takes Unicode text apart into
 * bytes, where `+` does not.
 */
export const plainAssignments: Rule = (node, { print }) => {
  if (!isAssignment(node) || node.operatorToken.kind === EqualsToken) return undefined;
  const { left, operatorToken, right } = node;
  const mayAppendText = operatorToken.kind === PlusEqualsToken && mayBeUnicode(right);
  if (!mayAppendText && !hasEffect(right)) return undefined;
  const value = ts.isIdentifier(right) ? print(right) : `(${print(right)})`;
  const operator = operatorToken.getText().slice(0, -1);
  if (!hasEffect(left)) return `${print(left)}=${print(left)}${operator}${value}`;
  // The target is worked out once, by way of functions' parameters.
  const member = left as ts.AccessExpression;
  const key = ts.isPropertyAccessExpression(member) ? `"${member.name.text}"` : `(${print(member.argumentExpression)})`;
  return `(function(o,k){var v=o[k];return function(r){return o[k]=v${operator}r}})(${print(member.expression)},${key})(${value})`;
};

/** False for what is sure to be a number, ASCII, or the bytes that `String.fromCharCode` gives. */
function mayBeUnicode(node: ts.Expression): boolean {
  if (ts.isStringLiteral(node)) return /\P{ASCII}/u.test(node.text);
  if (ts.isBinaryExpression(node)) return !/^([-*/%&|^]|<<|>>>?)$/.test(node.operatorToken.getText());
  return !ts.isNumericLiteral(node) && !ts.isPrefixUnaryExpression(node) && !makesBytes(node);
}

function makesBytes(node: ts.Node): boolean {
  return ts.isCallExpression(node) && node.expression.getText() === "String.fromCharCode";
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  return (
    ts.isBinaryExpression(node) &&
    node.operatorToken.kind >= FirstAssignment &&
    node.operatorToken.kind <= LastAssignment
  );
}

function hasEffect(node: ts.Node): boolean {
  const isCall = (each: ts.Node): boolean => ts.isCallOrNewExpression(each) && !makesBytes(each);
  const isUpdate = (each: ts.Node): boolean =>
    ts.isPostfixUnaryExpression(each) || (ts.isPrefixUnaryExpression(each) && /^(\+\+|--)/.test(each.getText()));
  return descendants(node).some((each) => isCall(each) || isAssignment(each) || isUpdate(each));
}

/** What Espruino's parser does not take: a variable named `of`, `a[b, c]`, and `in` anywhere in the first part of a `for`. */
export const plainSyntax: Rule = (node, { print, inside }) => {
  if (ts.isIdentifier(node))
    return node.text === "of" && isVariable(node) ? unusedName(node.getSourceFile(), "of$") : undefined;
  if (!ts.isBinaryExpression(node)) return undefined;
  if (node.operatorToken.kind === CommaToken && ts.isElementAccessExpression(node.parent)) return `(${inside(node)})`;
  if (node.operatorToken.kind !== InKeyword) return undefined;
  const inHead = ts.findAncestor(node, (each) =>
    ts.isFunctionLike(each)
      ? "quit"
      : (each.parent as ts.ForStatement)?.initializer === each && ts.isForStatement(each.parent),
  );
  return inHead && `(function(k,o){return k in o})(${print(node.left)},${print(node.right)})`;
};
