// Writes the body of a function as one expression, for inline.ts.

import ts from "typescript";
import { walk } from "../source.js";
import { UNDEFINED } from "./flow.js";

/** Text, and the nodes whose text goes between. */
export type Pieces = readonly (string | ts.Node)[];

export interface AsExpression {
  readonly parameters: readonly string[];
  /** The function's own variables, which the expression assigns to. */
  readonly locals: readonly string[];
  readonly pieces: Pieces;
}

/** Undefined for a function that has a loop, a function of its own, a default value or the like. */
export function asExpression(callee: ts.SignatureDeclaration): AsExpression | undefined {
  if (!ts.isFunctionDeclaration(callee) || callee.asteriskToken || callee.modifiers) return undefined;
  const locals: string[] = [];
  let isPlain = callee.parameters.every(
    ({ initializer, dotDotDotToken, name }) => !initializer && !dotDotDotToken && ts.isIdentifier(name),
  );
  walk(callee.body!, (node) => {
    if (ts.isVariableDeclaration(node) || ts.isBindingElement(node)) {
      if (ts.isIdentifier(node.name)) locals.push(node.name.text);
    }
    const isOwn = node.kind === ts.SyntaxKind.ThisKeyword || (ts.isIdentifier(node) && node.text === "arguments");
    isPlain &&= !isOwn && !ts.isFunctionLike(node) && !ts.isClassLike(node);
  });
  const pieces = isPlain ? joined(callee.body!.statements) : undefined;
  return pieces && { parameters: callee.parameters.map(({ name }) => name.getText()), locals, pieces };
}

/** An expression that runs the statements, and gives what they return. */
function joined([first, ...rest]: readonly ts.Statement[]): Pieces | undefined {
  if (first === undefined) return [UNDEFINED];
  if (ts.isReturnStatement(first)) return [first.expression ?? UNDEFINED];
  if (ts.isBlock(first)) return joined([...first.statements, ...rest]);
  if (ts.isIfStatement(first)) {
    const branch = (statement: ts.Statement | undefined): ts.Statement[] =>
      returns(first) ? [statement ?? [], returns(statement) ? [] : rest].flat() : [statement ?? []].flat();
    if (returns(first) && !endsInReturn(first.thenStatement)) return undefined;
    if (returns(first.elseStatement) && !endsInReturn(first.elseStatement)) return undefined;
    const [yes, no] = [joined(branch(first.thenStatement)), joined(branch(first.elseStatement))];
    const choice = yes && no && ["(", first.expression, ") ? (", ...yes, ") : (", ...no, ")"];
    return returns(first) ? choice : then(choice, rest);
  }
  if (ts.isExpressionStatement(first)) return then([first.expression], rest);
  if (!ts.isVariableStatement(first)) return undefined;
  const assignments = first.declarationList.declarations.map(assignmentOf);
  return assignments.includes(undefined) ? undefined : then([...assignments.flatMap((each) => each!), "0"], rest);
}

function then(first: Pieces | undefined, rest: readonly ts.Statement[]): Pieces | undefined {
  const after = joined(rest);
  return first && after && [...first, ", ", ...after];
}

/** Each assignment ends in a comma. A pattern is taken only where it reads plain properties of a variable. */
function assignmentOf({ name, initializer }: ts.VariableDeclaration): Pieces | undefined {
  if (ts.isIdentifier(name)) return [name, " = ", initializer ?? UNDEFINED, ", "];
  if (!ts.isObjectBindingPattern(name) || !ts.isIdentifier(initializer!)) return undefined;
  if (!name.elements.every((each) => /^[\w$]+: [\w$]+$/.test(each.getText()))) return undefined;
  return name.elements.flatMap((each) => [each.name, " = ", initializer, `.${each.propertyName!.getText()}, `]);
}

function returns(statement: ts.Node | undefined): boolean {
  return statement !== undefined && (ts.isReturnStatement(statement) || statement.forEachChild(returns) === true);
}

function endsInReturn(statement: ts.Statement | undefined): boolean {
  if (statement === undefined) return false;
  return ts.isBlock(statement) ? endsInReturn(statement.statements.at(-1)) : ts.isReturnStatement(statement);
}
