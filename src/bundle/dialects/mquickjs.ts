// MicroQuickJS takes a subset of ES5.

import ts from "typescript";
import { applyRules, descendants, fillHoles, isVariable, parseScript, type Rule, unusedName } from "./rewrite.js";

export function forMicroQuickJs(code: string): string {
  return applyRules(parseScript(separateCatchVariables(code)), fillHoles, joinSurrogates);
}

/** In a regular expression, two escapes do not make one character there. */
const joinSurrogates: Rule = (node) => {
  if (!ts.isRegularExpressionLiteral(node)) return undefined;
  const escapes = /\\ud[89ab]\w\w\\ud[c-f]\w\w|\\./gi;
  return node.text.replace(escapes, (found) => (found.length > 2 ? JSON.parse(`"${found}"`) : found));
};

/** The variable of a `catch` belongs to the whole function there, so it must not share a name with any that the function uses. */
export function separateCatchVariables(code: string): string {
  const file = parseScript(code);
  const renamed = new Map<ts.Node, string>();
  let count = 0;
  for (const clause of descendants(file).filter(ts.isCatchClause)) {
    const name = clause.variableDeclaration?.name.getText();
    const usesIn = (scope: ts.Node): ts.Node[] =>
      descendants(scope).filter((node) => ts.isIdentifier(node) && node.text === name && isVariable(node));
    const inside = usesIn(clause);
    if (usesIn(ts.findAncestor(clause, ts.isFunctionLike) ?? file).length === inside.length) continue;
    const fresh = unusedName(file, `e${count++}_`);
    for (const use of inside) renamed.set(use, fresh);
  }
  const rename: Rule = (node) => renamed.get(node);
  return renamed.size === 0 ? code : applyRules(file, rename);
}
