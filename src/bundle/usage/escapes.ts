// Whether a program may use one of our objects in a way that its types do not show. This file lists the uses that are
// known to be safe. Any other counts as an escape, which costs bytes and never changes what the script does.

import ts from "typescript";
import { flowsInto, hasOurReceiver, isSafeArgument } from "./calls.js";
import { isValue, wellKnownKey } from "./syntax.js";
import { isUntyped, objectsOf, type Types } from "./types.js";

const { SyntaxKind } = ts;

/** For any node of a user's module. */
export function escapes(types: Types, node: ts.Node): boolean {
  if (isBlind(types, node)) return true;
  if (ts.isBindingElement(node) && ts.isIdentifier(node.name) && isDeclaredTwice(types, node.name)) return true;
  if (ts.isClassLike(node)) return hidesItsFields(types, node);
  if (ts.isObjectBindingPattern(node)) return !isPlainPattern(types, node);
  if (!isValue(node)) return false;
  const holds = types.holds(types.of(node));
  if (holds && isForeign(types, node)) return true;
  const { parent } = node;
  if (ts.isCallOrNewExpression(parent) && parent.expression !== node) return !isSafeArgument(types, parent, node);
  const target = targetOf(types, node);
  return target ? !flowsInto(types, node, target) : holds && !isSafeUse(types, node);
}

/** Whether one of our objects may arrive here without its type. */
function isBlind(types: Types, node: ts.Node): boolean {
  const { checker } = types;
  if (ts.isImportSpecifier(node) || ts.isImportClause(node) || ts.isNamespaceImport(node)) {
    if (node.name === undefined || ts.isTypeOnlyImportDeclaration(node)) return false;
    return checker.isUnknownSymbol(checker.getAliasedSymbol(checker.getSymbolAtLocation(node.name)!));
  }
  if (ts.isExportDeclaration(node)) return !!node.moduleSpecifier && !checker.getSymbolAtLocation(node.moduleSpecifier);
  if (ts.isDecorator(node) || ts.isImportEqualsDeclaration(node)) return true;
  if (ts.isIdentifier(node)) return /^(arguments|eval|require)$/.test(node.text) && isValue(node);
  if (node.kind === SyntaxKind.ThisKeyword) {
    const owner = ts.findAncestor(node, (each) => ts.isFunctionLike(each) && !ts.isArrowFunction(each));
    return owner !== undefined && (ts.isFunctionDeclaration(owner) || ts.isFunctionExpression(owner));
  }
  if (ts.isPropertyAccessExpression(node)) return isUntyped(types.of(node)) && types.isOwn(types.of(node.expression));
  if (!ts.isCallExpression(node)) return false;
  if (node.expression.kind === SyntaxKind.ImportKeyword) return true;
  if (!types.holds(types.of(node.expression)) && !hasOurReceiver(types, node)) return false;
  const callee = checker.getResolvedSignature(node)?.declaration;
  if (callee === undefined) return true;
  const result = types.of(node);
  const values = [result, ...objectsOf(result).flatMap((part) => part.getStringIndexType() ?? [])];
  return types.isOurs(callee) && values.some(isUntyped);
}

/** A `var` has the type of its first declaration, whatever a later pattern puts into it. */
function isDeclaredTwice(types: Types, name: ts.Identifier): boolean {
  const count = types.checker.getSymbolAtLocation(name)?.declarations?.length ?? 0;
  return count > 1 && types.holds(types.of(name.parent.parent));
}

/** A base class sees an instance without the fields that are added to it, and an override may take wider types. */
function hidesItsFields(types: Types, node: ts.ClassLikeDeclaration): boolean {
  if (!node.heritageClauses?.some(({ token }) => token === SyntaxKind.ExtendsKeyword)) return false;
  return types.holds(types.checker.getTypeOfSymbol(types.of(node).symbol));
}

/** Whether the value comes from code that the bundler does not see, or whose body does not see its type. */
function isForeign(types: Types, node: ts.Expression): boolean {
  const isGeneric = (type: ts.Type): boolean =>
    !!type.symbol?.declarations?.some((each) => ts.isClassLike(each) && each.typeParameters && !types.isOurs(each));
  if (objectsOf(types.of(node)).some(isGeneric)) return true;
  if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node)) return false;
  const { checker } = types;
  const { parent } = node;
  const symbol = ts.isShorthandPropertyAssignment(parent)
    ? checker.getShorthandAssignmentValueSymbol(parent)
    : checker.getSymbolAtLocation(node);
  const resolved = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  if (resolved === undefined) return true;
  return (resolved.declarations ?? []).some((each) => isAmbient(each) && !types.isOurs(each) && !types.isBuiltIn(each));
}

function isAmbient(declaration: ts.Declaration): boolean {
  if (ts.isTypeElement(declaration) || ts.isInterfaceDeclaration(declaration)) return false;
  const isDeclared = (node: ts.Node): boolean =>
    ts.canHaveModifiers(node) && !!ts.getModifiers(node)?.some(({ kind }) => kind === SyntaxKind.DeclareKeyword);
  return declaration.getSourceFile().isDeclarationFile || ts.findAncestor(declaration, isDeclared) !== undefined;
}

/** The type of the variable, result or larger expression that takes a value. */
function targetOf(types: Types, node: ts.Expression): ts.Type | undefined {
  const { parent } = node;
  const { checker } = types;
  if (ts.isVariableDeclaration(parent) || ts.isParameter(parent) || ts.isPropertyDeclaration(parent)) {
    return parent.initializer === node ? types.of(parent.name) : undefined;
  }
  if (ts.isBindingElement(parent)) return types.of(parent.name);
  if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) {
    return checker.getSignatureFromDeclaration(ts.findAncestor(parent, ts.isFunctionLike)!)?.getReturnType();
  }
  if (ts.isConditionalExpression(parent)) return parent.condition === node ? undefined : types.of(parent);
  if (ts.isAssertionExpression(parent)) return types.of(parent);
  if (!ts.isBinaryExpression(parent)) return undefined;
  const operator = parent.operatorToken.getText();
  if (/^(\|\||\?\?)$/.test(operator) || (operator === "&&" && parent.right === node)) return types.of(parent);
  if (parent.right !== node || !/^(\|\||\?\?|&&)?=$/.test(operator)) return undefined;
  return isOwnPlace(types, parent.left) ? types.of(parent.left) : checker.getUnknownType();
}

/** In a JavaScript file, an assignment to a global or to its property declares it, with the value's type. */
function isOwnPlace(types: Types, node: ts.Expression): boolean {
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node))
    return types.holds(types.of(node.expression)) && isOwnPlace(types, node.expression);
  const declaration = ts.isIdentifier(node) && types.checker.getSymbolAtLocation(node)?.valueDeclaration;
  if (!declaration) return node.kind === SyntaxKind.ThisKeyword;
  return (ts.isVariableDeclaration(declaration) || ts.isParameter(declaration)) && !isAmbient(declaration);
}

/** For a value that holds one of our objects, and that no variable, parameter or result takes. */
function isSafeUse(types: Types, node: ts.Expression): boolean {
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent)) return isSafeMember(types, types.of(node), parent.name.text);
  if (ts.isElementAccessExpression(parent)) {
    if (parent.expression !== node) return true;
    if (wellKnownKey(parent)) return !isUntyped(types.of(parent));
    const isIndex = (types.of(parent.argumentExpression).flags & ts.TypeFlags.NumberLike) !== 0;
    const isKeyed = (part: ts.Type): boolean => !!((isIndex && part.getNumberIndexType()) || part.getStringIndexType());
    return objectsOf(types.of(node)).every(isKeyed) && !isUntyped(types.of(parent));
  }
  if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent)) {
    return !ts.isComputedPropertyName(parent.name) && !parent.parent.properties.some(ts.isSpreadAssignment);
  }
  if (ts.isArrayLiteralExpression(parent)) {
    const element = types.of(parent).getNumberIndexType();
    return element !== undefined && types.fits(types.of(node), element);
  }
  if (ts.isForOfStatement(parent)) return takesElements(types, parent);
  if (ts.isTemplateSpan(parent)) return !ts.isTaggedTemplateExpression(parent.parent.parent);
  if (ts.isBinaryExpression(parent)) {
    // A class of the user's can answer `instanceof` itself, and gets the value as it likes.
    const operator = parent.operatorToken.kind;
    if (operator === SyntaxKind.InstanceOfKeyword) return !types.answersInstanceOf(types.of(parent.right));
    return operator !== SyntaxKind.InKeyword || parent.left === node;
  }
  return SAFE_PARENTS.has(parent.kind);
}

/** A `var` may have been declared before, and a comment may give a variable its type. */
function takesElements(types: Types, { initializer, expression }: ts.ForOfStatement): boolean {
  const element = types.elementOf(types.of(expression));
  const name = ts.isVariableDeclarationList(initializer) ? initializer.declarations[0]?.name : undefined;
  return element !== undefined && name !== undefined && types.fits(element, types.of(name));
}

const SAFE_PARENTS: ReadonlySet<ts.SyntaxKind> = new Set([
  SyntaxKind.CallExpression,
  SyntaxKind.ComputedPropertyName,
  SyntaxKind.ConditionalExpression,
  SyntaxKind.DoStatement,
  SyntaxKind.ExportAssignment,
  SyntaxKind.ExpressionStatement,
  SyntaxKind.ForStatement,
  SyntaxKind.IfStatement,
  SyntaxKind.NewExpression,
  SyntaxKind.NonNullExpression,
  SyntaxKind.ParenthesizedExpression,
  SyntaxKind.PrefixUnaryExpression,
  SyntaxKind.SatisfiesExpression,
  SyntaxKind.SpreadElement,
  SyntaxKind.TypeOfExpression,
  SyntaxKind.VoidExpression,
  SyntaxKind.WhileStatement,
]);

/** Whether the type declares a public member of this name. What all objects and functions inherit does not count. */
function isSafeMember(types: Types, type: ts.Type, name: string): boolean {
  if (name === "prototype") return false;
  const isInternal = /^\$[a-z_\d]/.test(name);
  return objectsOf(type).every((part) => {
    const member = types.checker.getApparentType(part).getProperty(name);
    if (member === undefined) return part.getStringIndexType() !== undefined && !(name in {});
    return !member.declarations?.some((each) =>
      types.isBuiltIn(each) ? !types.isCollection(part) || name === "constructor" : isInternal && types.isOurs(each),
    );
  });
}

function isPlainPattern(types: Types, pattern: ts.ObjectBindingPattern): boolean {
  const type = types.of(pattern);
  if (!types.holds(type)) return true;
  return pattern.elements.every(({ propertyName, name, dotDotDotToken }) => {
    const key = propertyName ?? name;
    return !dotDotDotToken && ts.isIdentifier(key) && isSafeMember(types, type, key.text);
  });
}
