import ts from "typescript";

/** Whether a node is an expression that runs, and not a name or a part of a type. */
export function isValue(node: ts.Node): node is ts.Expression {
  const { parent } = node;
  if (!ts.isExpression(node) || (parent as ts.BindingElement).propertyName === node) return false;
  if (ts.findAncestor(parent, (each) => ts.isPartOfTypeNode(each) || ts.isImportDeclaration(each))) return false;
  if (ts.findAncestor(parent, ts.isExportDeclaration)) return false;
  return (parent as ts.NamedDeclaration).name !== node || ts.isShorthandPropertyAssignment(parent);
}

/** "Symbol.iterator" for `list[Symbol.iterator]`. */
export function wellKnownKey({ argumentExpression }: ts.ElementAccessExpression): string | undefined {
  return /^Symbol\.(iterator|dispose|toPrimitive)$/.exec(argumentExpression.getText())?.[0];
}
