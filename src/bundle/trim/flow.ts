// Where the values of the runtime's properties, parameters and variables come from, and so which constants they can be.

import ts from "typescript";
import { contextSettings, names } from "../../../runtime/bundling.js";
import { isDeclared, isDiscarded, isOperation, isUpdate, isWritten } from "../effects.js";
import { isInternal, isNamed, readsOption } from "../internals.js";
import { classOf, declaredName, propertyUse, type Statement, walk } from "../source.js";

export const UNDEFINED = "void 0";

export type Call = ts.CallExpression | ts.NewExpression;

/** Where an expression is missing, the value is `undefined`. */
type Sources = (ts.Expression | undefined)[];

export interface Property {
  /** Reads that an expression can replace. */
  readonly reads: ts.PropertyAccessExpression[];
  readonly writes: (ts.BinaryExpression | ts.PropertyDeclaration)[];
  /** As in `a.count++` and `a.items[i] = b`, which tell nothing of the value if their own is not used. */
  readonly changes: ts.Expression[];
  readonly methods: ts.MethodDeclaration[];
  /** Its places in object literals. */
  readonly entries: ts.ObjectLiteralElementLike[];
  hasOtherReads: boolean;
  hasOtherWrites: boolean;
}

export class Flow {
  readonly properties: Map<string, Property> = new Map();
  /** The core's functions and constructors of which every call is known. */
  readonly calls: Map<ts.SignatureDeclaration, Call[]> = new Map();
  /** By name. esbuild has named the variables so that no inner scope hides a top-level one, or one that it is nested in. */
  private readonly uses = new Map<string, ts.Identifier[]>();
  /** By name and scope. Null stands for more than one. */
  private readonly declarations = new Map<string, Map<ts.Node, ts.Identifier | null>>();
  private readonly sources = new Map<ts.Identifier, Sources | undefined>();
  private readonly userStatements = new Set<ts.Node>();

  constructor(statements: readonly Statement[]) {
    for (const { node: statement, role } of statements) {
      if (role === "user") this.userStatements.add(statement);
      walk(statement, (node) => {
        if (!ts.isIdentifier(node) && !ts.isStringLiteralLike(node)) return;
        const use = ts.isIdentifier(node) ? propertyUse(node) : "property";
        if (use !== "property") this.noteVariable(node as ts.Identifier);
        if (use) this.noteProperty(node, role);
      });
    }
    for (const { node, role } of statements) {
      const callee = role === "core" && functionOf(node);
      const calls = callee && callsAmong(this.usesOf(declaredName(node)!));
      if (calls) this.calls.set(callee, calls);
    }
  }

  /** Of the user's code nothing is assumed, but that a literal is what it says. */
  isUsers(node: ts.Node): boolean {
    return ts.findAncestor(node, (each) => this.userStatements.has(each)) !== undefined;
  }

  /** The uses of a variable, apart from its declaration. A local one needs its `scope`. */
  usesOf(name: string, scope?: ts.Node): ts.Identifier[] {
    const all = this.uses.get(name) ?? [];
    return scope ? all.filter((use) => use.pos >= scope.pos && use.end <= scope.end) : all;
  }

  /** The declaration that a use of a variable refers to, if only one can be meant. */
  declarationOf(name: ts.Identifier): ts.Identifier | undefined {
    const scopes = this.declarations.get(name.text);
    const scope = scopes && ts.findAncestor(name, (node) => scopes.has(node));
    if (!scope || ts.findAncestor(scope.parent, (node) => scopes.has(node))) return undefined;
    return scopes.get(scope) ?? undefined;
  }

  /** What each call passes for a parameter, with its default in place of nothing. */
  argumentsFor(parameter: ts.ParameterDeclaration): Sources | undefined {
    if (parameter.dotDotDotToken || !ts.isIdentifier(parameter.name)) return undefined;
    const index = parameter.parent.parameters.indexOf(parameter);
    return this.calls.get(parameter.parent)?.map((call) => {
      const argument = call.arguments?.[index];
      return argument === undefined || argument.getText() === UNDEFINED ? parameter.initializer : argument;
    });
  }

  /** The constants that the expressions can be, as esbuild prints them; undefined if they can be anything else. */
  valuesOf(expressions: readonly (ts.Expression | undefined)[]): Set<string> | undefined {
    const values = new Set<string>();
    const pending = new Set(expressions);
    for (const node of pending) {
      const text = node?.getText() ?? UNDEFINED;
      const sources = /^(void 0|![01]|0|-?[1-9]\d*|"\w*")$/.test(text) ? values.add(text) && [] : this.sourcesOf(node!);
      if (sources === undefined) return undefined;
      for (const source of sources) pending.add(source);
    }
    return values;
  }

  /** For `options.key`, where each caller leaves the options out or the user gives them as a literal. */
  sourcesOfOption({ expression, name, questionDotToken }: ts.PropertyAccessExpression): Sources | undefined {
    if (name.text in {}) return undefined;
    const sources: Sources = [];
    const objects = new Set<ts.Expression | undefined>([expression]);
    for (const object of objects) {
      if (object === undefined) {
        if (!questionDotToken) return undefined;
        sources.push(undefined);
      } else if (this.isUsers(object)) {
        if (!ts.isObjectLiteralExpression(object) || !object.properties.every(isPlainEntry)) return undefined;
        const members = object.properties.filter(isPlainEntry);
        sources.push(members.findLast((member) => member.name.getText() === name.text)?.initializer);
      } else {
        const isParameter = ts.isIdentifier(object) && ts.isParameter(this.declarationOf(object)?.parent ?? object);
        const given = isParameter ? this.sourcesOfVariable(object) : undefined;
        if (given === undefined) return undefined;
        for (const each of given) objects.add(each);
      }
    }
    return sources;
  }

  private sourcesOf(node: ts.Expression): Sources | undefined {
    if (this.isUsers(node)) return undefined;
    if (ts.isParenthesizedExpression(node)) return [node.expression];
    if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
    if (isOperation(node, ts.SyntaxKind.AmpersandAmpersandToken) && node.right.getText() === "!1") {
      return isOperation(node.left, ts.SyntaxKind.EqualsEqualsEqualsToken) ? [node.right] : undefined;
    }
    if (ts.isPropertyAccessExpression(node)) {
      const property = this.properties.get(node.name.text);
      const written = property?.reads.includes(node) ? writtenTo(property) : undefined;
      return written && ts.isOptionalChain(node) ? [undefined, ...written] : written;
    }
    return ts.isIdentifier(node) ? this.sourcesOfVariable(node) : undefined;
  }

  private sourcesOfVariable(name: ts.Identifier): Sources | undefined {
    const declaration = this.declarationOf(name);
    if (declaration === undefined) return undefined;
    if (!this.sources.has(declaration)) this.sources.set(declaration, this.sourcesOfDeclaration(declaration));
    return this.sources.get(declaration);
  }

  private sourcesOfDeclaration(declaration: ts.Identifier): Sources | undefined {
    const scope = scopeOf(declaration);
    const { parent } = declaration;
    const isLexical = ts.isVariableDeclaration(parent) && (parent.parent.flags & ts.NodeFlags.BlockScoped) !== 0;
    const sources = ts.isParameter(parent)
      ? this.argumentsFor(parent)
      : ts.isVariableDeclaration(parent) && (isLexical || ts.isSourceFile(scope)) && parent.initializer
        ? [parent.initializer]
        : isLexical && ts.isVariableStatement(parent.parent.parent)
          ? [undefined]
          : undefined;
    // An argument that turns out to be undefined gives the default.
    if (ts.isParameter(parent) && parent.initializer && !sources?.every(isLiteral)) sources?.push(parent.initializer);
    for (const write of this.usesOf(declaration.text, scope).filter(isWritten)) {
      if (!isOperation(write.parent, ts.SyntaxKind.EqualsToken)) return undefined;
      sources?.push(write.parent.right);
    }
    return sources;
  }

  private noteVariable(name: ts.Identifier): void {
    if (isDeclared(name)) {
      const scopes = this.declarations.get(name.text) ?? new Map<ts.Node, ts.Identifier | null>();
      const scope = scopeOf(name);
      this.declarations.set(name.text, scopes.set(scope, scopes.has(scope) ? null : name));
    } else if (!this.uses.get(name.text)?.push(name)) {
      this.uses.set(name.text, [name]);
    }
  }

  private noteProperty(name: ts.Identifier | ts.StringLiteralLike, role: Statement["role"]): void {
    const isSetting = contextSettings.some((setting) => setting === name.text);
    const property = this.properties.get(name.text) ?? {
      reads: [],
      writes: [],
      changes: [],
      methods: [],
      entries: [],
      hasOtherReads: isSetting,
      hasOtherWrites: false,
    };
    this.properties.set(name.text, property);
    if (ts.isIdentifier(name) && (isSetting ? role === "core" : isInternal(name, role))) note(property, name.parent);
    else if (name.text.startsWith("$") || role === "runtime") property.hasOtherReads = property.hasOtherWrites = true;
  }
}

/** All that a property can hold, if that is known. It starts as undefined unless a class sets it when it is made. */
export function writtenTo({ writes, changes, methods, hasOtherWrites }: Property): Sources | undefined {
  if (hasOtherWrites || changes.length + methods.length > 0) return undefined;
  const written = writes.flatMap((write) => (ts.isBinaryExpression(write) ? write.right : (write.initializer ?? [])));
  return written.some(({ parent }) => isSetAtOnce(parent)) ? written : [undefined, ...written];
}

function isSetAtOnce(write: ts.Node): boolean {
  if (ts.isPropertyDeclaration(write)) return true;
  let statement = write.parent;
  while (isOperation(statement, ts.SyntaxKind.CommaToken)) statement = statement.parent;
  return ts.isExpressionStatement(statement) && ts.isConstructorDeclaration(statement.parent.parent);
}

function note(property: Property, use: ts.Node): void {
  if (ts.isPropertyDeclaration(use)) {
    property.writes.push(use);
  } else if (ts.isMethodDeclaration(use)) {
    property.methods.push(use);
  } else if (ts.isBindingElement(use)) {
    property.hasOtherReads = true;
  } else if (!ts.isPropertyAccessExpression(use)) {
    if (isEntry(use)) property.entries.push(use);
    property.hasOtherWrites = true;
  } else if (isUpdate(use.parent) && isDiscarded(use.parent)) {
    property.changes.push(use.parent);
  } else if (isStoredInto(use)) {
    property.changes.push(use.parent.parent as ts.Expression);
  } else if (!isWritten(use)) {
    if (readsOption(use)) property.hasOtherReads = true;
    else property.reads.push(use);
  } else if (isOperation(use.parent, ts.SyntaxKind.EqualsToken)) {
    property.writes.push(use.parent);
  } else {
    property.hasOtherReads = property.hasOtherWrites = true;
  }
}

function isEntry(node: ts.Node): node is ts.ObjectLiteralElementLike {
  return (ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node)) && !isWritten(node);
}

function isStoredInto(array: ts.Node): boolean {
  const element = array.parent;
  const isTarget = isOperation(element.parent, ts.SyntaxKind.EqualsToken) && element.parent.left === element;
  return (
    ts.isElementAccessExpression(element) && element.expression === array && isTarget && isDiscarded(element.parent)
  );
}

function isPlainEntry(member: ts.ObjectLiteralElementLike): member is ts.PropertyAssignment {
  return ts.isPropertyAssignment(member) && ts.isIdentifier(member.name) && member.name.text !== "__proto__";
}

function isLiteral(node: ts.Expression | undefined): boolean {
  return node !== undefined && (ts.isLiteralExpression(node) || ts.isPrefixUnaryExpression(node));
}

/** The block or function that a declaration stands in. */
function scopeOf(name: ts.Identifier): ts.Node {
  return ts.findAncestor(name.parent.parent, isScope)!;
}

function isScope(node: ts.Node): boolean {
  return ts.isBlock(node) || ts.isFunctionLike(node) || ts.isIterationStatement(node, false) || ts.isSourceFile(node);
}

/** A top-level function, or the constructor of a top-level class that has no other name. */
function functionOf(statement: ts.Statement): ts.FunctionLikeDeclaration | undefined {
  if (ts.isFunctionDeclaration(statement)) return statement;
  const found = classOf(statement);
  if (!found || found.node.name) return undefined;
  // A class that is made again through `this.constructor` has a base.
  if (found.node.heritageClauses && !isNamed(found.name, names.context)) return undefined;
  return found.node.members.find(ts.isConstructorDeclaration);
}

/** The calls of a function, or undefined if it is also passed around or called with a spread. */
function callsAmong(uses: readonly ts.Identifier[]): Call[] | undefined {
  const isTest = (use: ts.Node): boolean =>
    isOperation(use.parent, ts.SyntaxKind.InstanceOfKeyword) && use.parent.right === use;
  const isCall = ({ parent }: ts.Node, index: number, all: readonly ts.Node[]): boolean =>
    ts.isCallOrNewExpression(parent) && parent.expression === all[index] && !parent.arguments?.some(ts.isSpreadElement);
  const others = uses.filter((use) => !isTest(use));
  return others.every(isCall) ? others.map(({ parent }) => parent as Call) : undefined;
}
