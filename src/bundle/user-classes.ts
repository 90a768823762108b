// TypeScript's ES5 form of a class is loose in three ways: methods show in `for…in`, an instance of a class that extends
// Error or Array is not an instance of that class, and `super.name` calls an accessor without its `this`.

import ts from "typescript";
import { isStatic } from "./fields.js";
import { type Edit, render } from "./source.js";

/** The minifier drops those that nothing calls. */
export const userClassHelpers = `function __boundbufHide(type) {
  Object.keys(type.prototype).forEach(function (key) {
    var member = Object.getOwnPropertyDescriptor(type.prototype, key);
    member.enumerable = false;
    Object.defineProperty(type.prototype, key, member);
  });
}
function __boundbufNative(base) {
  function type() {
    var made = new (Function.prototype.bind.apply(base, [null].concat([].slice.call(arguments))))();
    if (Object.setPrototypeOf) return Object.setPrototypeOf(made, Object.getPrototypeOf(this));
    Object.getOwnPropertyNames(made).forEach(function (key) {
      Object.defineProperty(this, key, Object.getOwnPropertyDescriptor(made, key));
    }, this);
  }
  type.prototype = base.prototype;
  return Object.setPrototypeOf ? Object.setPrototypeOf(type, base) : type;
}
function __boundbufSuper(owner, self, key) {
  for (var found; !found && (owner = Object.getPrototypeOf(owner)); ) found = Object.getOwnPropertyDescriptor(owner, key);
  return {
    get value() { return found && (found.get ? found.get.call(self) : found.value); },
    set value(value) { if (found && found.set) found.set.call(self, value); else self[key] = value; }
  };
}
`;

const NATIVE =
  /^((Aggregate|Eval|Range|Reference|Syntax|Type|URI)?Error|((Uint|Int|Float)\d+)?Array|Date|RegExp|Map|Set|Promise)$/;

/** Edits the user's classes so that they behave in ES5 as they did before. */
export const keepMeaning: Edit = (node) => {
  if (ts.isExpressionWithTypeArguments(node) && NATIVE.test(node.getText()))
    return `__boundbufNative(${node.getText()})`;
  if (isSuperProperty(node)) {
    const member = memberAround(node)!;
    const key = ts.isPropertyAccessExpression(node)
      ? `"${node.name.text}"`
      : render(node.argumentExpression, keepMeaning);
    const owner = nameOf(member.parent as ts.ClassLikeDeclaration) + (isStatic(member) ? "" : ".prototype");
    return `__boundbufSuper(${owner}, this, ${key}).value`;
  }
  if (!ts.isClassLike(node)) return undefined;
  const heritage = node.heritageClauses?.map((clause) => render(clause, keepMeaning)).join("") ?? "";
  const members = node.members.map((member) => render(member, keepMeaning)).join("\n");
  return `class ${nameOf(node)} ${heritage} {static { __boundbufHide(this); }\n${members}\n}`;
};

/** A use of `super.name` in a class, other than a call. */
function isSuperProperty(node: ts.Node): node is ts.PropertyAccessExpression | ts.ElementAccessExpression {
  if (!ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node)) return false;
  if (node.expression.kind !== ts.SyntaxKind.SuperKeyword) return false;
  const isCalled = ts.isCallExpression(node.parent) && node.parent.expression === node;
  return !isCalled && ts.isClassLike(memberAround(node)!.parent);
}

function memberAround(node: ts.Node): ts.ClassElement | undefined {
  return ts.findAncestor(node, ts.isClassElement);
}

function nameOf(node: ts.ClassLikeDeclaration): string {
  return node.name?.text ?? `__boundbufClass${node.pos}`;
}
