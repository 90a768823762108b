// Whether a program may use one of our objects in a way that its types do not show. This file lists the uses that are
// known to be safe. Any other counts as an escape, which costs bytes and never changes what the script does.

import ts from "typescript";
import { isOperation } from "./effects.js";
import { isUntyped, objectsOf, type Types } from "./types.js";

const { SyntaxKind } = ts;

/** For any node of a user's module. */
export function escapes(types: Types, node: ts.Node): boolean {
  if (isBlind(types, node)) return true;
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

export function isValue(node: ts.Node): node is ts.Expression {
  const { parent } = node;
  if (!ts.isExpression(node) || (parent as ts.BindingElement).propertyName === node) return false;
  if (ts.findAncestor(parent, (each) => ts.isPartOfTypeNode(each) || ts.isImportDeclaration(each))) return false;
  if (ts.findAncestor(parent, ts.isExportDeclaration)) return false;
  return (parent as ts.NamedDeclaration).name !== node || ts.isShorthandPropertyAssignment(parent);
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

/** Nothing else refers to a literal yet, so it may take another type as long as each of its members can. */
function flowsInto(types: Types, node: ts.Expression, target: ts.Type): boolean {
  if (types.fits(types.of(node), target)) return true;
  const { checker } = types;
  const [whole, another] = objectsOf(target);
  if (whole === undefined || another !== undefined || types.isOwn(whole) || !types.holds(whole)) return false;
  if (ts.isArrayLiteralExpression(node)) {
    const element = checker.isArrayType(whole) && whole.getNumberIndexType();
    return !!element && node.elements.every((each) => flowsInto(types, each, element));
  }
  if (!ts.isObjectLiteralExpression(node)) return false;
  return node.properties.every((member) => {
    if (!member.name || !ts.isIdentifier(member.name) || ts.isAccessor(member)) return false;
    const property = whole.getProperty(member.name.text);
    const wanted = property ? checker.getTypeOfSymbol(property) : (whole.getStringIndexType() ?? checker.getAnyType());
    if (ts.isPropertyAssignment(member)) return flowsInto(types, member.initializer, wanted);
    return types.fits(types.of(member), wanted);
  });
}

function isSafeArgument(types: Types, call: ts.CallExpression | ts.NewExpression, argument: ts.Expression): boolean {
  const { checker } = types;
  const holds = types.holds(types.of(argument));
  if (!holds && !types.holds(types.of(call.expression)) && !types.holds(types.of(call))) return true;
  const signature = checker.getResolvedSignature(call);
  const callee = signature?.declaration;
  if (callee === undefined || call.arguments!.some(ts.isSpreadElement)) return false;
  const index = call.arguments!.indexOf(argument);
  const wanted = signature!.getTypeParameterAtPosition(index);
  if (types.isOurs(callee)) {
    // A callback that takes `any` can make that the call's type argument.
    const declared = callee.parameters[index] ?? callee.parameters.at(-1);
    if (!types.holds(wanted)) return declared === undefined || !types.callsBack(types.of(declared));
    return !types.callsBack(wanted) || flowsInto(types, argument, wanted);
  }
  if (types.isBuiltIn(callee)) {
    const name = call.expression.getText();
    if (/^(String|Number|Array\.from)$/.test(name) && index === 0) return true;
    const isKnown = name === "Array.from" || hasOurReceiver(types, call);
    return (isKnown || !holds) && flowsInto(types, argument, wanted);
  }
  // The body sees a parameter as it is declared, whatever the call's type arguments or overload.
  const isOverload =
    (ts.isFunctionDeclaration(callee) || ts.isClassElement(callee)) && !(callee as ts.MethodDeclaration).body;
  const parameter = callee.parameters[index];
  return !isOverload && parameter !== undefined && flowsInto(types, argument, types.of(parameter));
}

function hasOurReceiver(types: Types, { expression }: ts.CallExpression | ts.NewExpression): boolean {
  return ts.isPropertyAccessExpression(expression) && types.holds(types.of(expression.expression));
}

/** For a value that holds one of our objects, and that no variable, parameter or result takes. */
function isSafeUse(types: Types, node: ts.Expression): boolean {
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent)) return isSafeMember(types, types.of(node), parent.name.text);
  if (ts.isElementAccessExpression(parent)) {
    const isIndex = (types.of(parent.argumentExpression).flags & ts.TypeFlags.NumberLike) !== 0;
    const isKeyed = (part: ts.Type): boolean => !!((isIndex && part.getNumberIndexType()) || part.getStringIndexType());
    return parent.expression === node && objectsOf(types.of(node)).every(isKeyed) && !isUntyped(types.of(parent));
  }
  if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent)) {
    return !ts.isComputedPropertyName(parent.name) && !parent.parent.properties.some(ts.isSpreadAssignment);
  }
  if (ts.isArrayLiteralExpression(parent)) {
    const element = types.of(parent).getNumberIndexType();
    return element !== undefined && types.fits(types.of(node), element);
  }
  if (ts.isForOfStatement(parent)) return ts.isVariableDeclarationList(parent.initializer);
  if (ts.isTemplateSpan(parent)) return !ts.isTaggedTemplateExpression(parent.parent.parent);
  if (ts.isBinaryExpression(parent)) return !isOperation(parent, SyntaxKind.InKeyword);
  return SAFE_PARENTS.has(parent.kind);
}

const SAFE_PARENTS: ReadonlySet<ts.SyntaxKind> = new Set([
  SyntaxKind.CallExpression,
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
