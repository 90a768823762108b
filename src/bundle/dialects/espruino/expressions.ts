import ts from "typescript";
import { descendants, isVariable, type Rule, unusedName } from "../rewrite.js";

const { CommaToken, EqualsToken, FirstAssignment, InKeyword, LastAssignment } = ts.SyntaxKind;

/** In `a.pos += read()` it reads `a.pos` after the call, which may have changed it. */
export const earlyReads: Rule = (node, { print }) => {
  if (!isAssignment(node) || node.operatorToken.kind === EqualsToken || hasEffect(node.left) || !hasEffect(node.right))
    return undefined;
  const target = print(node.left);
  return `${target}=${target}${node.operatorToken.getText().slice(0, -1)}(${print(node.right)})`;
};

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  return (
    ts.isBinaryExpression(node) &&
    node.operatorToken.kind >= FirstAssignment &&
    node.operatorToken.kind <= LastAssignment
  );
}

function hasEffect(node: ts.Node): boolean {
  const isUpdate = (each: ts.Node): boolean =>
    ts.isPostfixUnaryExpression(each) || (ts.isPrefixUnaryExpression(each) && /^(\+\+|--)/.test(each.getText()));
  return descendants(node).some((each) => ts.isCallOrNewExpression(each) || isAssignment(each) || isUpdate(each));
}

/** What its parser does not take: a variable named `of`, `a[b, c]`, and `in` anywhere in the first part of a `for`. */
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
