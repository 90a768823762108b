// MicroQuickJS takes a subset of ES5.

import ts from "typescript";
import { BundleError } from "../stage.js";
import { applyRules, descendants, fillHoles, isVariable, parseScript, type Rule, unusedName } from "./rewrite.js";

export function forMicroQuickJs(code: string): string {
  const file = parseScript(separateCatchVariables(code));
  if (bracketDepth(file) > MOST_BRACKETS) {
    throw new BundleError(
      `mquickjs reads brackets to a depth of ${MOST_BRACKETS}, and the script's go deeper. ` +
        "With optimize=memory, each level of message types takes one: nest them less, or generate with optimize=size.",
    );
  }
  return applyRules(file, fillHoles, joinSurrogates) + pinnedKeys(file);
}

/**
 * When it runs bytecode, a collection makes it forget that a string literal has served as a property's key. An equal
 * string then names another property. It never forgets a name that the script also spells as a property, so a last
 * statement, which does nothing, spells each word that the script has only as a string.
 */
function pinnedKeys(file: ts.SourceFile): string {
  const nodes = descendants(file);
  const isName = (node: ts.Node): boolean =>
    (ts.isPropertyAccessExpression(node.parent) || ts.isPropertyAssignment(node.parent)) && node.parent.name === node;
  const texts = (some: ts.Node[]): string[] => some.map((node) => (node as ts.Identifier).text);
  const spelled = new Set(texts(nodes.filter((node) => node !== file && isName(node))));
  const words = texts(nodes.filter((node) => ts.isStringLiteral(node) && mayServeAsKey(node)));
  const keys = [...new Set(words)].filter((word) => WORD.test(word) && !spelled.has(word));
  return keys.length === 0
    ? ""
    : `;0&&{${keys.map((key) => `${/^[a-z_$][\w$]*$/i.test(key) ? key : JSON.stringify(key)}:0`)}};`;
}

/** Sentences and the tables of structs are left alone. A single character or an index is no string inside the engine. */
const WORD = /^(?!\d+$)[\p{L}\p{N}_$@./:-]{2,}$/u;

/** False for a string that is only compared, or joined to another. */
function mayServeAsKey({ parent }: ts.StringLiteral): boolean {
  const isOperand = ts.isBinaryExpression(parent) && /^([!=]==?|[<>]=?|\+=?)$/.test(parent.operatorToken.getText());
  return !isOperand && !ts.isCaseClause(parent);
}

/** Its parser keeps the open brackets in an array of fixed size. */
const MOST_BRACKETS = 127;

function bracketDepth(file: ts.SourceFile): number {
  const outsideLiterals = applyRules(file, (node) => (ts.isLiteralExpression(node) ? "0" : undefined));
  let [depth, deepest] = [0, 0];
  for (const [mark] of outsideLiterals.matchAll(/[()[\]{}]/g)) {
    depth += "([{".includes(mark) ? 1 : -1;
    deepest = Math.max(deepest, depth);
  }
  return deepest;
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
