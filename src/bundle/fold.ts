// The runtime has a branch for each feature of protobuf, and a schema uses few of them. If nothing calls `$oneof`, then
// `field.oneof` is only ever undefined, and all code behind a test of it can go. This file finds such constants.

import ts from "typescript";
import { contextSettings, isInternal } from "./internals.js";
import {
  declaredName,
  type Edit,
  parse,
  propertyUse,
  render,
  rewrite,
  type Source,
  type Statement,
  soleVariable,
  walk,
} from "./source.js";

const UNDEFINED = "void 0";

/** The new text for each node that changes. */
type Edits = Map<ts.Node, () => string>;

/** Puts its value in place of each internal property or parameter that only ever has one, and drops unread properties. */
export function fold(source: Source): Source {
  const statements = parse(source);
  const edits: Edits = new Map();
  const edit: Edit = (node) => edits.get(node)?.();
  foldProperties(statements, edits, (node) => render(node, edit));
  foldDeclarations(statements, edits);
  return { ...source, code: rewrite(statements, () => edit) };
}

interface Property {
  /** Reads that an expression can replace. */
  readonly reads: ts.PropertyAccessExpression[];
  readonly writes: (ts.BinaryExpression | ts.PropertyDeclaration)[];
  hasOtherReads: boolean;
  hasOtherWrites: boolean;
}

function foldProperties(statements: readonly Statement[], edits: Edits, text: (node: ts.Node) => string): void {
  const properties = new Map<string, Property>();
  for (const { node: statement, role } of statements) {
    walk(statement, (node) => {
      if (!(ts.isStringLiteralLike(node) || (ts.isIdentifier(node) && propertyUse(node)))) return;
      const isSetting = contextSettings.has(node.text);
      const property = properties.get(node.text) ?? {
        reads: [],
        writes: [],
        hasOtherReads: isSetting,
        hasOtherWrites: false,
      };
      properties.set(node.text, property);
      const isKnown = isSetting ? role === "core" : isInternal(node, role);
      if (ts.isIdentifier(node) && isKnown) note(property, node);
      else if (node.text.startsWith("$") || role === "runtime") property.hasOtherReads = property.hasOtherWrites = true;
    });
  }

  for (const { reads, writes, hasOtherReads, hasOtherWrites } of properties.values()) {
    const values = writes.map((write) => (ts.isBinaryExpression(write) ? write.right : write.initializer));
    const value = hasOtherWrites ? undefined : commonConstant(values.filter((each) => each !== undefined));
    if (value !== undefined) {
      for (const read of reads) {
        edits.set(read, () => (hasEffect(read.expression) ? `(${text(read.expression)}, ${value})` : `(${value})`));
      }
    }
    if (hasOtherReads || reads.length > 0) continue;
    for (const write of writes) {
      if (!ts.isBinaryExpression(write)) edits.set(write, () => "");
      else if (!hasEffect(write.left)) edits.set(write, () => `(${text(write.right)})`);
    }
  }
}

function note(property: Property, name: ts.Identifier): void {
  const use = name.parent;
  const outer = use.parent;
  if (ts.isPropertyDeclaration(use)) {
    property.writes.push(use);
  } else if (ts.isBindingElement(use)) {
    property.hasOtherReads = true;
  } else if (!ts.isPropertyAccessExpression(use)) {
    property.hasOtherWrites = true;
  } else if (!isWritten(use)) {
    // The options that a setting comes from have the same names as the settings.
    if (ts.isOptionalChain(use) || use.expression.getText().startsWith("options")) property.hasOtherReads = true;
    else property.reads.push(use);
  } else if (ts.isBinaryExpression(outer) && outer.operatorToken.kind === ts.SyntaxKind.EqualsToken) {
    property.writes.push(outer);
  } else {
    property.hasOtherReads = property.hasOtherWrites = true;
  }
}

/** esbuild has given each variable a name that no inner scope hides, so a name is enough to find its uses. */
function foldDeclarations(statements: readonly Statement[], edits: Edits): void {
  const dropped: ts.Node[] = [];
  const uses = new Map<string, ts.Identifier[]>();
  for (const { node: statement } of statements) {
    walk(statement, (node) => {
      if (!ts.isIdentifier(node) || propertyUse(node) === "property") return;
      if (!uses.get(node.text)?.push(node)) uses.set(node.text, [node]);
    });
  }
  for (const { node, role } of statements) {
    const ownUses = role === "core" && uses.get(declaredName(node)!);
    if (!ownUses) continue;
    foldVariable(soleVariable(node), ownUses, edits);
    const callee = functionOf(node);
    const calls = callee && callsAmong(ownUses, node);
    callee?.parameters.forEach((parameter, index) => {
      if (!calls || parameter.dotDotDotToken || !ts.isIdentifier(parameter.name)) return;
      const given = calls.map((call) => {
        const argument = call.arguments?.[index];
        return argument === undefined || argument.getText() === UNDEFINED ? parameter.initializer : argument;
      });
      const own = (uses.get(parameter.name.getText()) ?? []).filter(
        (use) => use !== parameter.name && use.pos >= callee.pos && use.end <= callee.end,
      );
      if (own.some((use) => isWritten(use) || propertyUse(use) || isDeclared(use))) return;
      if (own.length === 0 && index === callee.parameters.length - 1)
        dropped.push(...withArguments(parameter, calls, index));
      const value = commonConstant(given);
      if (value === undefined) foldAbsentOptions(own, given, edits);
      else for (const use of own) edits.set(use, () => `(${value})`);
    });
  }
  // The comma before each stays, as a trailing one.
  for (const node of dropped) edits.set(node, () => "");
}

/** esbuild leaves a constant alone where imports form a cycle. A long one is smaller by name. */
function foldVariable(
  variable: ts.VariableDeclaration | undefined,
  uses: readonly ts.Identifier[],
  edits: Edits,
): void {
  const value = variable?.initializer && commonConstant([variable.initializer]);
  const reads = uses.filter((use) => use !== variable?.name);
  if (!value || value.length > 4 || reads.some((use) => isWritten(use) || isDeclared(use))) return;
  if (!reads.some((use) => ts.isExportSpecifier(use.parent)))
    for (const use of reads) edits.set(use, () => `(${value})`);
}

/** An unused last parameter and all that is passed for it, if they can go. */
function withArguments(
  parameter: ts.ParameterDeclaration,
  calls: readonly (ts.CallExpression | ts.NewExpression)[],
  index: number,
): ts.Node[] {
  const nodes = [parameter, ...calls.flatMap((call) => call.arguments?.slice(index) ?? [])];
  return calls.some((call) => (call.arguments?.length ?? 0) > index + 1) || nodes.some(hasEffect) ? [] : nodes;
}

/** Where each caller gives an object literal and the function only reads from it, a key that none has is undefined. */
function foldAbsentOptions(
  uses: readonly ts.Identifier[],
  given: readonly (ts.Expression | undefined)[],
  edits: Edits,
): void {
  const keys = given.flatMap((value) =>
    value && ts.isObjectLiteralExpression(value) ? value.properties.map(({ name }) => name) : undefined,
  );
  const reads = uses.map(({ parent }) => parent);
  if (!keys.every((key) => key !== undefined && ts.isIdentifier(key) && key.text !== "__proto__")) return;
  if (!reads.every(ts.isPropertyAccessExpression) || reads.some(isWritten)) return;
  for (const read of reads) {
    const { text } = read.name;
    if (!(text in {}) && !keys.some((key) => key!.getText() === text)) edits.set(read, () => `(${UNDEFINED})`);
  }
}

/** A top-level function, or the constructor of a top-level class that has no other name. */
function functionOf(node: ts.Statement): ts.FunctionLikeDeclaration | undefined {
  if (ts.isFunctionDeclaration(node)) return node;
  const value = soleVariable(node)?.initializer;
  if (!value || !ts.isClassExpression(value) || value.name) return undefined;
  // A class that is made again through `this.constructor` has a base.
  return value.heritageClauses && declaredName(node) !== "Context"
    ? undefined
    : value.members.find(ts.isConstructorDeclaration);
}

/** The calls of a function, or undefined if it is also passed around or called with a spread. */
function callsAmong(
  uses: readonly ts.Identifier[],
  declaration: ts.Statement,
): (ts.CallExpression | ts.NewExpression)[] | undefined {
  const calls: (ts.CallExpression | ts.NewExpression)[] = [];
  for (const use of uses) {
    const { parent } = use;
    if (parent === declaration || parent === soleVariable(declaration)) continue;
    if (!ts.isCallOrNewExpression(parent) || parent.expression !== use) return undefined;
    if (parent.arguments?.some(ts.isSpreadElement)) return undefined;
    calls.push(parent);
  }
  return calls;
}

/** The text of the one constant that all the values are, as esbuild prints it. A missing value is undefined. */
function commonConstant(values: readonly (ts.Expression | undefined)[]): string | undefined {
  const [first, ...others] = new Set(values.map((value) => value?.getText() ?? UNDEFINED));
  return first !== undefined && others.length === 0 && /^(void 0|![01]|-?\d+|"\w*")$/.test(first) ? first : undefined;
}

function isWritten(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) return parent.left === node && isAssignment(parent);
  if (ts.isArrayLiteralExpression(parent) || ts.isObjectLiteralExpression(parent)) return isWritten(parent);
  if (ts.isPropertyAssignment(parent) || ts.isSpreadElement(parent)) return isWritten(parent);
  return (
    isUpdate(parent) ||
    ts.isDeleteExpression(parent) ||
    ((parent as ts.ForInStatement).initializer === node && ts.isIterationStatement(parent, false))
  );
}

function isDeclared(node: ts.Identifier): boolean {
  return (node.parent as ts.NamedDeclaration).name === node;
}

function hasEffect(node: ts.Node): boolean {
  if (ts.isCallExpression(node) && node.expression.getText() === "tableOf") return node.arguments.some(hasEffect);
  const own = ts.isCallOrNewExpression(node) || isUpdate(node) || (ts.isBinaryExpression(node) && isAssignment(node));
  return own || node.forEachChild(hasEffect) === true;
}

function isAssignment({ operatorToken: { kind } }: ts.BinaryExpression): boolean {
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

function isUpdate(node: ts.Node): boolean {
  const operator = (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) && node.operator;
  return operator === ts.SyntaxKind.PlusPlusToken || operator === ts.SyntaxKind.MinusMinusToken;
}
