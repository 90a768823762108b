// The runtime has a branch for each feature of protobuf, and a schema uses few of them. If nothing calls `$oneof`, then
// `field.oneof` is only ever undefined, and all code behind a test of it can go. This file puts such constants in place,
// and leaves the rest to esbuild.

import ts from "typescript";
import { effectsIn, type HasEffect, isDiscarded, isOperation, isWritten } from "../effects.js";
import { type Edit, GONE, parse, propertyUse, render, rewrite, type Source, soleVariable, walk } from "../source.js";
import { type Call, Flow, type Property, UNDEFINED, writtenTo } from "./flow.js";

interface Folding {
  readonly flow: Flow;
  readonly hasEffect: HasEffect;
  /** The new text for each node that changes. */
  readonly edits: Map<ts.Node, () => string>;
  text(node: ts.Node): string;
}

/**
 * Replaces what only ever has one value, and drops the properties, parameters and expressions that nothing reads.
 * `forSpeed` puts long constants in place too: they are smaller by name, but Duktape looks a name up at each use.
 */
export function fold(source: Source, forSpeed: boolean): Source {
  const statements = parse(source);
  const edits: Folding["edits"] = new Map();
  const edit: Edit = (node) => edits.get(node)?.();
  const flow = new Flow(statements);
  const folding: Folding = { flow, hasEffect: effectsIn(statements), edits, text: (node) => render(node, edit) };
  for (const { node, role } of statements) {
    if (role !== "core") continue;
    foldVariable(folding, soleVariable(node), forSpeed);
    walk(node, (each) => foldExpression(folding, each));
  }
  foldProperties(folding);
  for (const [callee, calls] of flow.calls) {
    for (const parameter of callee.parameters) foldParameter(folding, parameter, calls);
  }
  const code = rewrite(statements, ({ role }) => (role === "user" ? undefined : edit));
  return { ...source, code };
}

function foldProperties(folding: Folding): void {
  const { flow, hasEffect, edits, text } = folding;
  for (const property of flow.properties.values()) {
    const { reads, writes, hasOtherReads } = property;
    const written = writtenTo(property);
    const value = written && sole(flow.valuesOf(written));
    for (const read of value === undefined ? [] : reads) {
      const owner = read.expression;
      if (!ts.isOptionalChain(read)) edits.set(read, () => `(${hasEffect(owner) ? `${text(owner)}, ` : ""}${value})`);
      else if (read.questionDotToken && !continuesChain(read)) {
        edits.set(read, () => `((${text(owner)}) == null ? ${UNDEFINED} : ${value})`);
      }
    }
    foldEmptyMethod(folding, property);
    if (hasOtherReads || reads.length > 0 || !dropChanges(folding, property)) continue;
    for (const entry of property.entries) if (!hasEffect(entry)) edits.set(entry, () => GONE);
    for (const write of writes) {
      if (!ts.isBinaryExpression(write)) edits.set(write, () => "");
      else if (isDiscarded(write) && ![write.left, write.right].some(hasEffect)) edits.set(write, () => "0");
      else if (!hasEffect(write.left)) edits.set(write, () => `(${text(write.right)})`);
    }
  }
}

/** For a property that nothing reads. Says false if it holds an array that another property may show too. */
function dropChanges({ hasEffect, edits, text }: Folding, { changes, writes, hasOtherWrites }: Property): boolean {
  const isOwnArray = !hasOtherWrites && writes.every((write) => write.getText().replace(/;$/, "").endsWith("= []"));
  if (changes.some(ts.isBinaryExpression) && !isOwnArray) return false;
  for (const change of changes) {
    const element = ts.isBinaryExpression(change) ? (change.left as ts.ElementAccessExpression) : undefined;
    const parts = element
      ? [element.expression, element.argumentExpression, (change as ts.BinaryExpression).right]
      : [(change as ts.PostfixUnaryExpression).operand];
    edits.set(change, () => `(${[...parts.filter(hasEffect).map(text), "void 0"].join()})`);
  }
  return true;
}

function foldEmptyMethod({ hasEffect, edits }: Folding, { reads, writes, methods, hasOtherWrites }: Property): void {
  if (hasOtherWrites || writes.length > 0 || methods.length === 0) return;
  if (methods.some(({ body }) => body!.statements.length > 0)) return;
  for (const read of reads) {
    const call = read.parent;
    const isCall = ts.isCallExpression(call) && call.expression === read && !ts.isOptionalChain(call);
    if (isCall && ![read, ...call.arguments].some(hasEffect)) edits.set(call, () => `(${UNDEFINED})`);
  }
}

function continuesChain(node: ts.Node): boolean {
  return ts.isOptionalChain(node.parent) && node.parent.expression === node;
}

function foldExpression(folding: Folding, node: ts.Node): void {
  const { flow, hasEffect, edits } = folding;
  if (ts.isForInStatement(node) && node.expression.getText() === UNDEFINED) {
    edits.set(node, () => ";");
  } else if (ts.isVariableStatement(node) && node.declarationList.declarations.every((each) => isIdle(folding, each))) {
    edits.set(node, () => ";");
  } else if (ts.isBindingElement(node) && isUnused(flow, node) && !hasEffect(node)) {
    edits.set(node, () => GONE);
  } else if (ts.isExpression(node) && isDiscarded(node) && !hasEffect(node)) {
    edits.set(node, () => "0");
  } else if (isOperation(node, ts.SyntaxKind.AmpersandToken) && node.right.getText() === "0") {
    edits.set(node, () => (hasEffect(node) ? `(${folding.text(node.left)}, 0)` : "(0)"));
  } else if (addsZeroToIndex(node)) {
    edits.set(node, () => folding.text(node.left));
  } else if (ts.isCallExpression(node)) {
    const result = resultOf(node, hasEffect);
    if (result !== undefined) edits.set(node, () => `(${result})`);
  } else if (ts.isPropertyAccessExpression(node) && ts.isIdentifier(node.expression) && !isWritten(node)) {
    const sources = continuesChain(node) ? undefined : flow.sourcesOfOption(node);
    const value = sources && sole(flow.valuesOf(sources));
    if (value !== undefined) edits.set(node, () => `(${value})`);
  } else if (ts.isVariableDeclaration(node)) {
    const isListed = ts.isVariableStatement(node.parent.parent);
    if (isListed && isIdle(folding, node)) edits.set(node, () => (isLast(node) ? emptied(node) : GONE));
    else foldLocal(folding, node);
  } else if (isOperation(node, ts.SyntaxKind.EqualsEqualsEqualsToken, ts.SyntaxKind.ExclamationEqualsEqualsToken)) {
    // No field has the type SINT64, say, so no test for it can hold.
    if (!/^(0|[1-9]\d*|"\w*")$/.test(node.right.getText()) || hasEffect(node)) return;
    const values = flow.valuesOf([node.left]);
    const isEqual = values?.has(node.right.getText());
    if (values === undefined || values.size === 0 || (isEqual && values.size > 1)) return;
    const asksIfEqual = node.operatorToken.kind === ts.SyntaxKind.EqualsEqualsEqualsToken;
    edits.set(node, () => (isEqual === asksIfEqual ? "(!0)" : "(!1)"));
  }
}

function isLast(variable: ts.VariableDeclaration): boolean {
  return (variable.parent as ts.VariableDeclarationList).declarations.at(-1) === variable;
}

/** The last of a list of variables has to stay, but needs no value. */
function emptied({ name }: ts.VariableDeclaration): string {
  return `${name.getText()} = 0`;
}

function addsZeroToIndex(node: ts.Node): node is ts.BinaryExpression {
  return (
    isOperation(node, ts.SyntaxKind.PlusToken) &&
    node.right.getText() === "0" &&
    ts.isElementAccessExpression(node.parent)
  );
}

/** What an array's method gives if its callback is false for every element. */
const FOR_NO_ELEMENT: ReadonlyMap<string, string> = new Map([
  ["filter", "[]"],
  ["some", "!1"],
  ["forEach", UNDEFINED],
]);

/** The result of a built-in function, where the arguments settle it. */
function resultOf(
  { expression: callee, arguments: given }: ts.CallExpression,
  hasEffect: HasEffect,
): string | undefined {
  if (!ts.isPropertyAccessExpression(callee) || ts.isOptionalChain(callee) || hasEffect(callee)) return undefined;
  if (callee.getText() === "Math.min" && given.every(ts.isNumericLiteral)) {
    return `${Math.min(...given.map((each) => Number(each.getText())))}`;
  }
  const [callback] = given;
  const isFalse = callback && ts.isArrowFunction(callback) && /^(!1|void 0|\{\s*\})$/.test(callback.body.getText());
  return isFalse ? FOR_NO_ELEMENT.get(callee.name.text) : undefined;
}

/** A function's variable that is always false, 0 or undefined, a second name for another, or an empty array that is only read. */
function foldLocal(folding: Folding, { name, initializer, parent }: ts.VariableDeclaration): void {
  const { flow, edits } = folding;
  const scope = ts.findAncestor(parent, (node) => ts.isBlock(node) || ts.isFunctionLike(node));
  const given = initializer?.getText() ?? UNDEFINED;
  if (!scope || !ts.isIdentifier(name) || !/^\[\]$|!1$|void 0$|^[\w$]+$/.test(given)) return;
  const uses = flow.usesOf(name.text, scope);
  if (uses.some((use) => isWritten(use) || propertyUse(use) || flow.declarationOf(use) !== name)) return;
  const original = initializer && ts.isIdentifier(initializer) ? flow.declarationOf(initializer) : undefined;
  const constant = sole(flow.valuesOf(uses));
  if (original && !flow.usesOf(original.text, ts.findAncestor(original, ts.isFunctionLike)).some(isWritten)) {
    for (const use of uses) edits.set(use, () => folding.text(initializer!));
  } else if (constant === "!1" || constant === "0" || constant === UNDEFINED) {
    for (const use of uses) edits.set(use, () => `(${constant})`);
  } else if (given === "[]" && uses.every(leavesEmpty)) {
    for (const { parent: read } of uses) if (ts.isPropertyAccessExpression(read)) edits.set(read, () => "(0)");
  }
}

/** Whether a use of an array reads its length or an element, or comes only after a test that it has elements. */
function leavesEmpty(array: ts.Identifier): boolean {
  const { parent } = array;
  const isRead = ts.isPropertyAccessExpression(parent)
    ? parent.name.text === "length"
    : ts.isElementAccessExpression(parent);
  const isGuard = (node: ts.Node): boolean =>
    isOperation(node, ts.SyntaxKind.AmpersandAmpersandToken) && node.left.getText() === `${array.text}.length > 0`;
  return (isRead && !isWritten(parent)) || ts.findAncestor(array, isGuard) !== undefined;
}

/** Whether a function's variable is never used, and making it changes nothing. */
function isIdle({ flow, hasEffect }: Folding, variable: ts.VariableDeclaration): boolean {
  const scope = ts.findAncestor(variable, ts.isFunctionLike);
  const { name } = variable;
  const isUsed = ts.isIdentifier(name) ? flow.usesOf(name.text, scope).length > 0 : name.elements.length > 0;
  return scope !== undefined && !isUsed && !hasEffect(variable);
}

/** For the `b` of `const { a, b } = …`. */
function isUnused(flow: Flow, { name, parent }: ts.BindingElement): boolean {
  if (!ts.isIdentifier(name) || !ts.isObjectBindingPattern(parent)) return false;
  if (parent.elements.some(({ dotDotDotToken }) => dotDotDotToken)) return false;
  return flow.usesOf(name.text, ts.findAncestor(parent, ts.isFunctionLike)).length === 0;
}

/** Puts a constant's value in its place where esbuild has not, and a variable in the place of a second name for it. */
function foldVariable({ flow, edits }: Folding, variable: ts.VariableDeclaration | undefined, forSpeed: boolean): void {
  if (!variable?.initializer) return;
  const { name, initializer } = variable;
  const constant = sole(flow.valuesOf([name as ts.Identifier]));
  const isShort =
    constant && (constant.length <= 4 || constant === UNDEFINED || (forSpeed && Number.isFinite(Number(constant))));
  const isAlias = ts.isIdentifier(initializer) && !flow.usesOf(initializer.text).some(isWritten);
  const value = isShort ? `(${constant})` : isAlias ? initializer.text : undefined;
  const uses = flow.usesOf(name.getText());
  if (value === undefined || uses.some((use) => isWritten(use) || propertyUse(use))) return;
  for (const use of uses) edits.set(use, () => value);
}

function foldParameter(folding: Folding, parameter: ts.ParameterDeclaration, calls: readonly Call[]): void {
  const { flow, hasEffect, edits } = folding;
  const given = flow.argumentsFor(parameter);
  if (given === undefined) return;
  const uses = flow.usesOf(parameter.name.getText(), parameter.parent);
  if (uses.length === 0) {
    const index = parameter.parent.parameters.indexOf(parameter);
    const nodes = [parameter, ...calls.flatMap((call) => call.arguments?.[index] ?? [])];
    if (nodes.some((node) => hasEffect(node) || flow.isUsers(node))) return;
    for (const node of nodes) edits.set(node, () => GONE);
  } else if (!uses.some((use) => isWritten(use) || propertyUse(use))) {
    const value = sole(flow.valuesOf(uses));
    if (value === undefined) foldAbsentOptions(folding, uses, given);
    else for (const use of uses) edits.set(use, () => `(${value})`);
  }
}

/** Where each caller gives an object literal and the function only reads from it, a key that none has is undefined. */
function foldAbsentOptions(
  { edits }: Folding,
  uses: readonly ts.Identifier[],
  given: readonly (ts.Expression | undefined)[],
): void {
  const keys = given.flatMap((value) =>
    value && ts.isObjectLiteralExpression(value) ? value.properties.map(keyOf) : undefined,
  );
  const reads = uses.map(({ parent }) => parent);
  if (!keys.every((key) => key !== undefined && ts.isIdentifier(key) && key.text !== "__proto__")) return;
  if (!reads.every(ts.isPropertyAccessExpression) || reads.some(isWritten)) return;
  for (const read of reads) {
    const { text } = read.name;
    if (!(text in {}) && !keys.some((key) => key!.getText() === text)) edits.set(read, () => `(${UNDEFINED})`);
  }
}

function keyOf(member: ts.ObjectLiteralElementLike): ts.PropertyName | undefined {
  return ts.isAccessor(member) ? undefined : member.name;
}

function sole(values: ReadonlySet<string> | undefined): string | undefined {
  return values?.size === 1 ? [...values][0] : undefined;
}
