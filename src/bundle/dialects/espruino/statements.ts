import ts from "typescript";
import { descendants, type Rule, unusedName } from "../rewrite.js";

/** No `case` may follow `default`. So that one becomes the case of a value which stands for all that have none. */
export const defaultLast: Rule = (node, { print }) => {
  if (!ts.isSwitchStatement(node) || !node.caseBlock.clauses.slice(0, -1).some(ts.isDefaultClause)) return undefined;
  const { clauses } = node.caseBlock;
  const value = unusedName(node.getSourceFile(), "$on");
  const tests = clauses.filter(ts.isCaseClause).map(({ expression }) => `${value}===(${print(expression)})`);
  const cases = clauses.map((clause) =>
    ts.isCaseClause(clause) ? print(clause) : print(clause).replace("default", `case"${value}"`),
  );
  return `{var ${value}=(${print(node.expression)});switch(${tests.join("||")}?${value}:"${value}"){${cases.join("")}}}`;
};

/**
 * A function or variable exists only from its declaration on, and until then its name means the one of an outer scope.
 * So all are declared first.
 */
export const hoistDeclarations: Rule = (node, { print }) => {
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
