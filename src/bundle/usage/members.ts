// Which members of our objects a piece of the user's code calls: by name, or by way of the language, as a template calls
// `toString` and a loop calls `Symbol.iterator`. escapes.ts has ruled out every use that is not listed here.

import ts from "typescript";
import { contextMember, createMethod } from "../../../runtime/bundling.js";
import { isOperation, isWritten } from "../effects.js";
import type { MemberUse } from "../trim/shake.js";
import { converterAt, parameterTypeFor } from "./calls.js";
import { isValue, wellKnownKey } from "./syntax.js";
import { objectsOf, type Types } from "./types.js";

const { SyntaxKind } = ts;

const TO_TEXT = ["Symbol.toPrimitive", "toString"];
const TO_PRIMITIVE = [...TO_TEXT, "valueOf"];
const ITERATOR = ["Symbol.iterator"];

export function membersAt(types: Types, node: ts.Node): MemberUse[] {
  const named = (type: ts.Type, names: readonly string[]): MemberUse[] =>
    types.classesOf(type).flatMap((owner) => names.map((name) => ({ name, owner })));
  /** An array is converted by converting its elements. */
  const converted = (type: ts.Type, names: readonly string[]): MemberUse[] =>
    types.contentsOf(type).flatMap((part) => named(part, names));

  if (ts.isArrayBindingPattern(node)) return named(types.of(node), ITERATOR);
  if (ts.isObjectBindingPattern(node)) {
    const names = node.elements.map(({ propertyName, name }) => (propertyName ?? name).getText());
    return named(types.of(node), names);
  }
  if (ts.isVariableDeclaration(node) && ts.getCombinedNodeFlags(node) & ts.NodeFlags.Using) {
    const isConst = (ts.getCombinedNodeFlags(node) & ts.NodeFlags.BlockScoped) === ts.NodeFlags.Const;
    return isConst ? [] : named(types.of(node.name), ["Symbol.dispose"]);
  }
  if (!isValue(node)) return [];
  const converter = converterAt(types, node);
  if (converter) return converter.taken.flatMap((type) => converted(type, converter.isText ? TO_TEXT : TO_PRIMITIVE));
  const type = types.of(node);
  if (!types.holds(type)) return [];
  return [...named(type, namesAskedOf(node)), ...converted(type, conversionOf(types, node))];
}

/** A write to a property of a message or of its parts. */
export function assignsToMessage(types: Types, node: ts.Node): boolean {
  if (!(ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) || !isWritten(node)) return false;
  return objectsOf(types.of(node.expression)).some((type) => types.holds(type) && type.getProperty(contextMember));
}

/** A call of one of the few functions that check what their types promise, where those types do not vouch for it. */
export function isUnvouchedCall(types: Types, node: ts.Node): boolean {
  if (!ts.isCallOrNewExpression(node)) return false;
  const [first] = node.arguments ?? [];
  const callee = node.expression;
  const method = ts.isPropertyAccessExpression(callee) && !ts.isNewExpression(node) ? callee : undefined;
  if (!types.holds(types.of(method?.expression ?? node))) return false;
  if (method?.name.text === "toString") return first !== undefined;
  if (!ts.isNewExpression(node) && method?.name.text !== createMethod) return false;
  const wanted = first && parameterTypeFor(types, node, first);
  if (!wanted) return types.checker.getResolvedSignature(node)?.getDeclaration()?.parameters.some(isRequired) ?? true;
  return !types.checker.isTypeAssignableTo(types.of(first), wanted);
}

function isRequired({ questionToken, initializer }: ts.ParameterDeclaration): boolean {
  return !questionToken && !initializer;
}

function namesAskedOf(node: ts.Expression): readonly string[] {
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent)) return [parent.name.text];
  if (ts.isElementAccessExpression(parent)) return [wellKnownKey(parent) ?? []].flat();
  if (isOperation(parent, SyntaxKind.InstanceOfKeyword)) return parent.right === node ? ["Symbol.hasInstance"] : [];
  const isSource = ts.isCallExpression(parent) && parent.expression.getText() === "Array.from";
  return isSource || ts.isForOfStatement(parent) || ts.isSpreadElement(parent) ? ITERATOR : [];
}

/** The methods that are called to make a primitive of a value. */
function conversionOf(types: Types, node: ts.Expression): readonly string[] {
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent)) {
    if (parent.name.text === "toLocaleString") return [...TO_TEXT, "toLocaleString"];
    return /^(join|sort|toSorted|toString)$/.test(parent.name.text) ? TO_TEXT : [];
  }
  if (ts.isBinaryExpression(parent)) {
    const takesAsIs = /^(=|,|[!=]==|(&&|\|\||\?\?)=?|instanceof)$/.test(parent.operatorToken.getText());
    return takesAsIs || [parent.left, parent.right].some(isNullish) ? [] : TO_PRIMITIVE;
  }
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator === SyntaxKind.ExclamationToken ? [] : TO_PRIMITIVE;
  if (ts.isCallOrNewExpression(parent) && parent.expression !== node) {
    if (parent.expression.getText() === "String") return TO_TEXT;
    // The runtime may compute with what it takes for a number or a string.
    const wanted = parameterTypeFor(types, parent, node);
    return parent.expression.getText() === "Number" || (wanted && objectsOf(wanted).length === 0) ? TO_PRIMITIVE : [];
  }
  const isKey = ts.isElementAccessExpression(parent) && parent.argumentExpression === node;
  return isKey || ts.isTemplateSpan(parent) || ts.isComputedPropertyName(parent) ? TO_TEXT : [];
}

/** For `value == null`, which converts nothing. */
function isNullish(node: ts.Expression): boolean {
  return (
    /^[!=]=$/.test((node.parent as ts.BinaryExpression).operatorToken.getText()) &&
    /^(null|undefined)$/.test(node.getText())
  );
}
