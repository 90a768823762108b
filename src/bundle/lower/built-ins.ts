// Finds where the program's own code uses a built-in that the engine lacks, and neither tests for it nor supplies it.

import ts from "typescript";
import { compile, sourceNodeOf } from "../compile.js";
import { isDeclared, isOperation, isWritten } from "../effects.js";
import type { Linked } from "../link.js";
import { propertyUse, type Statement, walk } from "../source.js";
import type { Library } from "./library.js";
import { hasSubstitute } from "./substitutes.js";

const { SyntaxKind } = ts;

export interface Missing {
  readonly node: ts.Node;
  readonly text: string;
  /** False if the engine may have it after all, or the value may be of another class. */
  readonly isCertain: boolean;
}

interface Use {
  readonly node: ts.Node;
  readonly name: string;
  readonly isTyped: boolean;
}

export class BuiltIns {
  private readonly linked: Linked;
  private readonly library: Library;
  private readonly variables = new Set<string>();
  /** The names of the properties that the script defines anywhere. */
  private readonly members = new Set<string>();
  /** The built-ins that the program tests for or assigns. */
  private readonly handled = new Set<string>();
  private readonly uses: Use[] = [];

  constructor(linked: Linked, statements: readonly Statement[], library: Library) {
    this.linked = linked;
    this.library = library;
    for (const { node } of statements) walk(node, (each) => this.noteDeclaration(each));
    // core-js installs its modules in ways that cannot be followed here.
    if (statements.some(({ module }) => /(^|\/)core-js\//.test(module))) return;
    for (const { node, role, module } of statements)
      if (role === "user" && module) walk(node, (each) => this.note(each));
  }

  /** Where the program uses a global, esbuild has given each variable of that name another. */
  isGlobal(name: string): boolean {
    return !this.variables.has(name);
  }

  isHandled(name: string): boolean {
    return this.handled.has(name);
  }

  /** Each use that is certain to fail, and of the others the first in each file. */
  missing(): Missing[] {
    const { engine } = this.library;
    const found = new Map<string, Missing>();
    for (const { node, name, isTyped } of this.uses) {
      const isCertain = isTyped && engine !== "es5";
      const key = `${name} ${isCertain ? node.pos : this.linked.origins.of(node)?.path}`;
      if (this.handled.has(name) || found.has(key)) continue;
      const shown = name.replace("#", ".prototype.");
      const lack = engine === "es5" ? `ES5 has no ${shown}, so an engine may lack it` : `${engine} has no ${shown}`;
      const cure = `Do without it, or import a polyfill. If the host has it, pass --provided ${shown}.`;
      const text = `${isTyped ? "" : `if this is ${/^[AO]/.test(name) ? "an" : "a"} ${name.split("#")[0]}: `}${lack}. ${cure}`;
      found.set(key, { node, text, isCertain });
    }
    return [...found.values()];
  }

  private noteDeclaration(node: ts.Node): void {
    if (!ts.isIdentifier(node)) return;
    const use = propertyUse(node);
    if (use !== "property" && isDeclared(node)) this.variables.add(node.text);
    if (use && (!ts.isPropertyAccessExpression(node.parent) || isWritten(node.parent))) this.members.add(node.text);
  }

  private note(node: ts.Node): void {
    if (ts.isBigIntLiteral(node)) this.add(node, "BigInt");
    else if (node.kind === SyntaxKind.AsyncKeyword) this.add(node, "Promise");
    else if (ts.isPropertyAccessExpression(node)) this.noteMember(node, node.expression, node.name.text);
    else if (ts.isExpressionWithTypeArguments(node) && this.isNativeBase(node)) this.add(node, "Object.setPrototypeOf");
    else if (isSuperAccessor(node)) this.add(node, "Object.getOwnPropertyDescriptor");
    else if (ts.isStringLiteral(node)) this.noteString(node);
    else if (ts.isIdentifier(node) && propertyUse(node) !== "property" && this.isGlobal(node.text)) {
      if (!hasSubstitute(node.parent)) this.add(node, node.text);
    } else if (ts.isVariableDeclaration(node) && ts.isObjectBindingPattern(node.name) && node.initializer) {
      for (const each of node.name.elements) {
        const name = this.staticName(node.initializer, (each.propertyName ?? each.name).getText());
        if (name && !each.initializer) this.add(each, name);
      }
    }
  }

  private noteMember(node: ts.PropertyAccessExpression, owner: ts.Expression, member: string): void {
    // As in `globalThis.Map = …`.
    if (/^[A-Z]/.test(member) && (isTested(node) || isWritten(node))) this.handled.add(member);
    const name = this.staticName(owner, member);
    if (name !== undefined) {
      const isSupplied = hasSubstitute(node) && !isTested(node) && !isWritten(node);
      if (!isSupplied && !this.library.lacks(owner.getText())) this.add(node, name);
      return;
    }
    const classes = this.library.classesWithout(member).filter((each) => each !== "Function");
    if (classes.length === 0) return;
    const known = this.classesOf(node.name);
    for (const each of known ?? []) if (classes.includes(each)) this.add(node.name, `${each}#${member}`);
    const isCalled = ts.isCallExpression(node.parent) && node.parent.expression === node;
    const guess = classes.find((each) => each === "Array" || each === "String");
    const isElsewhere = this.members.has(member) || (guess === "String" && member in [] && !classes.includes("Array"));
    if (!known && guess && (isTested(node) || (isCalled && !isElsewhere)))
      this.add(node.name, `${guess}#${member}`, false);
  }

  /** As in `"from" in Array` and `Object.defineProperty(Array, "from", …)`. */
  private noteString({ parent, text }: ts.StringLiteral): void {
    const isDefining = ts.isCallExpression(parent) && parent.expression.getText() === "Object.defineProperty";
    const owner = isDefining
      ? parent.arguments[0]
      : isOperation(parent, SyntaxKind.InKeyword)
        ? parent.right
        : undefined;
    if (owner) this.handled.add(text).add(this.staticName(owner, text) ?? text);
  }

  /** For a member of a global, or of its prototype. */
  private staticName(owner: ts.Expression, member: string): string | undefined {
    const [, name, prototype] = /^([A-Z]\w*)(\.prototype)?$/.exec(owner.getText()) ?? [];
    if (name === undefined || !this.isGlobal(name)) return undefined;
    return `${member === "prototype" ? name : classFor(name)}${prototype ? "#" : "."}${member}`;
  }

  /** The built-in classes that the types say a member belongs to; undefined if they say nothing. */
  private classesOf(name: ts.MemberName): string[] | undefined {
    const program = compile(this.linked);
    const source = sourceNodeOf(this.linked, name);
    const declarations = source && program.getTypeChecker().getSymbolAtLocation(source)?.declarations;
    return declarations
      ?.filter((each) => program.isSourceFileDefaultLibrary(each.getSourceFile()))
      .map(({ parent }) => classFor((parent as ts.InterfaceDeclaration).name?.text ?? ""));
  }

  /** An error only needs its properties copied. Any other built-in has to become an instance of the new class. */
  private isNativeBase({ expression }: ts.ExpressionWithTypeArguments): boolean {
    const name = expression.getText();
    return ts.isIdentifier(expression) && this.isGlobal(name) && name in globalThis && !/Error$|^Object$/.test(name);
  }

  private add(node: ts.Node, name: string, isTyped = true): void {
    if (!this.library.lacks(name)) return;
    const whole = ts.isPropertyAccessExpression(node.parent) && node.parent.name === node ? node.parent : node;
    if (isTested(whole) || isWritten(whole)) this.handled.add(name);
    else this.uses.push({ node, name, isTyped });
  }
}

function classFor(type: string): string {
  return /^\w+\d\w*Array$/.test(type) ? "Uint8Array" : type.replace(/^(Readonly|Callable|Newable)/, "");
}

function isSuperAccessor({ kind, parent }: ts.Node): boolean {
  if (kind !== SyntaxKind.SuperKeyword || ts.isCallExpression(parent)) return false;
  return !ts.isCallExpression(parent.parent) || parent.parent.expression !== parent;
}

/** Whether the program asks if a value is there. */
function isTested(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isParenthesizedExpression(parent)) return isTested(parent);
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator === SyntaxKind.ExclamationToken;
  if (ts.isConditionalExpression(parent)) return parent.condition === node;
  if (ts.isOptionalChain(parent)) return parent.expression === node && !!(parent as ts.CallChain).questionDotToken;
  if (!ts.isBinaryExpression(parent)) return ts.isTypeOfExpression(parent) || ts.isIfStatement(parent);
  const operator = parent.operatorToken.getText();
  return /^[!=]=/.test(operator) || (/^(&&|\|\||\?\?)$/.test(operator) && (parent.left === node || isTested(parent)));
}
