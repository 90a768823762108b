// Espruino runs a script straight from its text, and so departs from the language in ways that no other engine does.
// Each rule here writes one such construct in a way that it reads as other engines do.

import ts from "typescript";
import { removeLabels } from "./labels.js";
import { applyRules, descendants, fillHoles, isVariable, parseScript, type Rule, unusedName } from "./rewrite.js";

const { CommaToken, EqualsToken, FirstAssignment, InKeyword, LastAssignment, MinusToken } = ts.SyntaxKind;

export function forEspruino(code: string): string {
  const file = parseScript(removeLabels(code));
  const helpers = new Helpers(file);
  const rules = [exactNumbers, earlyReads, defaultLast, plainSyntax, fillHoles, helpers.replaceUses];
  return applyRules(parseScript(helpers.addTo(applyRules(file, ...rules))), hoistDeclarations);
}

/** It reads a literal digit by digit, rounding each time. Whole numbers in plain digits, and powers of two, stay exact. */
const exactNumbers: Rule = (node) => {
  const isNegated = ts.isPrefixUnaryExpression(node) && node.operator === MinusToken;
  // It negates by subtracting from 0.
  if (isNegated && node.operand.getText() === "0") return "(0/-1)";
  if (!ts.isNumericLiteral(node)) return undefined;
  let value = Number(node.text);
  if (Number.isSafeInteger(value) || (ts.isPropertyAssignment(node.parent) && node.parent.name === node)) {
    return /^\d+$/.test(node.getText()) || !Number.isSafeInteger(value)
      ? undefined
      : enclosedIfMember(node, `${value}`);
  }
  if (value === Infinity) return "(1/0)";
  let exponent = 0;
  for (; !Number.isInteger(value); exponent--) value *= 2;
  for (; !Number.isSafeInteger(value); exponent++) value /= 2;
  let text = `${value}`;
  for (let left = Math.abs(exponent); left > 0; left -= 52)
    text += `${exponent < 0 ? "/" : "*"}${2 ** Math.min(left, 52)}`;
  return `(${text})`;
};

function enclosedIfMember(node: ts.Node, text: string): string {
  return ts.isPropertyAccessExpression(node.parent) ? `(${text})` : text;
}

/** In `a.pos += read()` it reads `a.pos` after the call, which may have changed it. */
const earlyReads: Rule = (node, { print }) => {
  if (!isAssignment(node) || node.operatorToken.kind === EqualsToken || hasEffect(node.left) || !hasEffect(node.right))
    return undefined;
  const target = print(node.left);
  return `${target}=${target}${node.operatorToken.getText().slice(0, -1)}(${print(node.right)})`;
};

function isAssignment(node: ts.Node): node is ts.BinaryExpression {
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

/** No `case` may follow `default`. So that one becomes the case of a value which stands for all that have none. */
const defaultLast: Rule = (node, { print }) => {
  if (!ts.isSwitchStatement(node) || !node.caseBlock.clauses.slice(0, -1).some(ts.isDefaultClause)) return undefined;
  const { clauses } = node.caseBlock;
  const value = unusedName(node.getSourceFile(), "$on");
  const tests = clauses.filter(ts.isCaseClause).map(({ expression }) => `${value}===(${print(expression)})`);
  const cases = clauses.map((clause) =>
    ts.isCaseClause(clause) ? print(clause) : print(clause).replace("default", `case"${value}"`),
  );
  return `{var ${value}=(${print(node.expression)});switch(${tests.join("||")}?${value}:"${value}"){${cases.join("")}}}`;
};

/** What its parser does not take: a variable named `of`, `a[b, c]`, and `in` anywhere in the first part of a `for`. */
const plainSyntax: Rule = (node, { print, inside }) => {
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

/** Functions that stand in for what it gets wrong. Each goes into a script only if that needs it. */
const HELPERS = {
  // `Math.pow` goes by way of logarithms, so that not even 2 to the 31 is exact.
  pow: "(x,n){if(n!==(n|0))return Math.pow(x,n);for(var r=1,b=x,k=n<0?-n:n;k;k>>>=1,b*=b)if(k&1)r*=b;return n<0?r===1/0?@(1/x,-n):1/r:r}",
  // An array's `length` is read-only.
  cut: "(a,n){if(Array.isArray(a))for(a.splice(n,a.length);a.length<n;)a.push(void 0);else a.length=n;return n}",
};

class Helpers {
  private readonly file: ts.SourceFile;
  private readonly used = new Map<string, string>();

  constructor(file: ts.SourceFile) {
    this.file = file;
  }

  readonly replaceUses: Rule = (node, { print }) => {
    if (ts.isPropertyAccessExpression(node) && node.getText() === "Math.pow") return this.use("pow");
    if (!isAssignment(node) || node.operatorToken.kind !== EqualsToken || !ts.isPropertyAccessExpression(node.left))
      return undefined;
    const { expression, name } = node.left;
    const mayBeArray = name.text === "length" && expression.kind !== ts.SyntaxKind.ThisKeyword;
    return mayBeArray ? `${this.use("cut")}(${print(expression)},${print(node.right)})` : undefined;
  };

  private use(helper: keyof typeof HELPERS): string {
    const name = unusedName(this.file, `$${helper}`);
    this.used.set(name, `function ${name}${HELPERS[helper].replace("@", () => name)}`);
    return name;
  }

  /** Declares the helpers in the function that holds the whole program, or else beside it. */
  addTo(code: string): string {
    const start = code.indexOf('"use strict";');
    const at = start < 0 ? 0 : start + '"use strict";'.length;
    return code.slice(0, at) + [...this.used.values()].join("") + code.slice(at);
  }
}

/**
 * A function or variable exists only from its declaration on, and until then its name means the one of an outer scope.
 * So all are declared first.
 */
const hoistDeclarations: Rule = (node, { print }) => {
  if (ts.isVariableStatement(node)) return `${print(node.declarationList)};`;
  if (ts.isVariableDeclarationList(node)) return isHoisted(node) ? assignmentsOf(node, print) : undefined;
  if (!ts.isBlock(node) && !ts.isSourceFile(node)) return undefined;
  const declarations = ts.isFunctionLike(node.parent ?? node)
    ? descendants(node, (each) => !ts.isFunctionLike(each))
        .filter(ts.isVariableDeclarationList)
        .flatMap((list) => list.declarations)
    : [];
  const names = [...new Set(declarations.map(({ name }) => name.getText()))];
  const isDirective = (each: ts.Statement): boolean =>
    ts.isExpressionStatement(each) && ts.isStringLiteral(each.expression);
  const rest = node.statements.filter((each) => !isDirective(each) && !ts.isFunctionDeclaration(each));
  const text = [
    ...node.statements.filter(isDirective).map((each) => `${each.getText().replace(/;$/, "")};`),
    names.length > 0 ? `var ${names.join()};` : "",
    ...node.statements.filter(ts.isFunctionDeclaration).map(print),
    ...rest.map(print),
  ].join("");
  return ts.isBlock(node) ? `{${text}}` : `${text}\n`;
};

function isHoisted(list: ts.VariableDeclarationList): boolean {
  return ts.findAncestor(list, ts.isFunctionLike) !== undefined && !ts.isForInStatement(list.parent);
}

function assignmentsOf({ declarations }: ts.VariableDeclarationList, print: (node: ts.Node) => string): string {
  return declarations
    .filter(({ initializer }) => initializer)
    .map(print)
    .join();
}
