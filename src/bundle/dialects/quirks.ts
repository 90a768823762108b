// Some engines misread code that is right, and that a minifier is apt to write. This last step writes it another way.

import ts from "typescript";
import { isOperation, isWritten } from "../effects.js";
import type { Engine } from "../engines.js";
import { walk } from "../source.js";

type Edit = readonly [start: number, end: number, text: string, closedWidth?: number];

const { AmpersandAmpersandToken, BarBarToken, CommaToken, EqualsToken, SlashToken } = ts.SyntaxKind;

export function avoidQuirks(code: string, engine: Engine): string {
  const edits: Edit[] = [];
  walk(ts.createSourceFile("script.js", code, ts.ScriptTarget.Latest, true), (node) => {
    edits.push(...forSlashes(node), ...forIndexedFunctions(node), ...forLateReads(node));
    if (engine.spillsVariables) edits.push(...forShortStack(node), ...forLongSequences(node));
    if (engine.syntax === "es2016") edits.push(...forTailCalls(node));
  });
  let result = "";
  let position = 0;
  for (const [start, end, text] of edits.sort(
    (a, b) => a[0] - b[0] || a[1] - b[1] || (a[3] ?? code.length) - (b[3] ?? code.length),
  )) {
    result += code.slice(position, start) + text;
    position = end;
  }
  return result + code.slice(position);
}

/** Where several nodes end at one place, the innermost closes first. */
function enclose(node: ts.Node, before: string, after: string): Edit[] {
  return [
    [node.getStart(), node.getStart(), before],
    [node.end, node.end, after, node.getWidth()],
  ];
}

/** MuJS tells a regular expression from a division by the token before the slash, and ends one at a slash in brackets. */
function forSlashes(node: ts.Node): Edit[] {
  if (ts.isRegularExpressionLiteral(node)) {
    const close = node.text.lastIndexOf("/");
    const pattern = node.text.slice(1, close).replace(/\\.|\//g, (found) => (found === "/" ? "\\/" : found));
    const literal = `/${pattern}${node.text.slice(close)}`;
    const followsBracket = /[)}]/.test(node.getSourceFile().text[node.getStart() - 1]!);
    return [[node.getStart(), node.end, followsBracket ? `(${literal})` : literal]];
  }
  if (!isOperation(node, SlashToken)) return [];
  const last = node.left.getLastToken();
  const endsInKeyword = last && ts.isIdentifier(last) && ts.identifierToKeywordKind(last) !== undefined;
  return endsInKeyword || /(\+\+|--)$/.test(node.left.getText()) ? enclose(node.left, "(", ")") : [];
}

/** njs names a function in a literal after its index, and so turns that number into a string wherever the script has it. */
function forIndexedFunctions(node: ts.Node): Edit[] {
  if (!ts.isFunctionExpression(node)) return [];
  const { parent } = node;
  const isIndexed = ts.isPropertyAssignment(parent)
    ? ts.isNumericLiteral(parent.name)
    : ts.isArrayLiteralExpression(parent);
  return isIndexed ? enclose(node, "(0,", ")") : [];
}

/** Off the stack a variable is slower, so a function may keep this many on it. */
const MAX_STACK_VARIABLES = 2;

/** MuJS has a stack of 256 values. A function's variables take none of them if it holds another function. */
function forShortStack(node: ts.Node): Edit[] {
  const body = ts.isFunctionLike(node) && (node as ts.FunctionExpression).body;
  if (!body) return [];
  let variables = 0;
  let holdsFunction = false;
  walk(node, (each) => {
    if (ts.isParameter(each) || ts.isVariableDeclaration(each)) variables++;
    holdsFunction ||= each !== node && ts.isFunctionLike(each);
  });
  const end = body.end - 1;
  return holdsFunction || variables <= MAX_STACK_VARIABLES ? [] : [[end, end, ";0&&function(){}"]];
}

/** QML takes the call in `return x = f()` for the function's last act, and never assigns. It does not inside a `try`. */
function forTailCalls(node: ts.Node): Edit[] {
  if (ts.isReturnStatement(node) && node.expression && endsInAssignedCall(node.expression, false)) {
    return enclose(node, "try{", "}finally{}");
  }
  if (!ts.isArrowFunction(node) || ts.isBlock(node.body) || !endsInAssignedCall(node.body, false)) return [];
  return enclose(node.body, "{try{return ", "}finally{}}");
}

function endsInAssignedCall(node: ts.Expression, isAssigned: boolean): boolean {
  if (ts.isParenthesizedExpression(node)) return endsInAssignedCall(node.expression, isAssigned);
  if (ts.isConditionalExpression(node)) {
    return endsInAssignedCall(node.whenTrue, isAssigned) || endsInAssignedCall(node.whenFalse, isAssigned);
  }
  if (isOperation(node, EqualsToken)) return endsInAssignedCall(node.right, true);
  if (isOperation(node, AmpersandAmpersandToken, BarBarToken, CommaToken))
    return endsInAssignedCall(node.right, isAssigned);
  return isAssigned && ts.isCallExpression(node);
}

const MAX_SEQUENCE = 40;

/** The parser of MuJS goes a level deeper for each comma, and has 100 levels. Brackets start the count again. */
function forLongSequences(node: ts.Node): Edit[] {
  if (!isOperation(node, CommaToken) || isOperation(node.parent, CommaToken)) return [];
  const itemsOf = (each: ts.Node): ts.Node[] =>
    isOperation(each, CommaToken) ? [...itemsOf(each.left), each.right] : [each];
  const items = itemsOf(node);
  const edits: Edit[] = [];
  for (let first = 0; first + MAX_SEQUENCE < items.length; first += MAX_SEQUENCE) {
    const [start, { end }] = [items[first]!.getStart(), items[first + MAX_SEQUENCE - 1]!];
    edits.push([start, start, "("], [end, end, ")", end - start]);
  }
  return edits;
}

/** In `x < (x = 2)` or `a[i] = i++`, Duktape and QML read the variable after it has changed, unless it is copied first. */
function forLateReads(node: ts.Node): Edit[] {
  if (ts.isElementAccessExpression(node)) return copyIfWritten(node.expression, node.argumentExpression);
  if (!ts.isBinaryExpression(node) || isOperation(node as ts.Node, AmpersandAmpersandToken, BarBarToken, CommaToken))
    return [];
  const { left, right } = node;
  if (!isWritten(left)) return copyIfWritten(left, right);
  if (ts.isPropertyAccessExpression(left)) return copyIfWritten(left.expression, right);
  if (!ts.isElementAccessExpression(left)) return [];
  return [left.expression, left.argumentExpression].flatMap((operand) => copyIfWritten(operand, right));
}

function copyIfWritten(operand: ts.Expression, later: ts.Expression): Edit[] {
  const names = variablesOf(operand);
  const writes = (node: ts.Node): boolean | undefined =>
    ts.isIdentifier(node)
      ? names.includes(node.text) && isWritten(node)
      : !ts.isFunctionLike(node) && node.forEachChild(writes);
  return names.length > 0 && writes(later) ? enclose(operand, "(0||(", "))") : [];
}

/** The variables that an engine may take for an expression's value. For `(a = b)`, njs takes `b`. */
function variablesOf(node: ts.Expression): string[] {
  if (ts.isParenthesizedExpression(node)) return variablesOf(node.expression);
  if (ts.isPrefixUnaryExpression(node) && isWritten(node.operand)) return variablesOf(node.operand);
  if (ts.isIdentifier(node)) return [node.text];
  if (!ts.isBinaryExpression(node)) return [];
  const isOfRight = isOperation(node as ts.Node, CommaToken, EqualsToken);
  return [...(isWritten(node.left) ? variablesOf(node.left) : []), ...(isOfRight ? variablesOf(node.right) : [])];
}
