// njs refuses a `try` that is left by jumps of more than one kind, such as a `return` and a `break`. Lowered loops and
// generators have those. Here each such jump notes its number and breaks out, and is made after the `try`.

import ts from "typescript";
import { render } from "../source.js";
import { descendants, parseScript } from "./rewrite.js";

type Jump = ts.ReturnStatement | ts.BreakOrContinueStatement;

export function mergeExits(code: string): string {
  // The last such `try` has no other inside it, so it is rewritten first. The one around it may then need the same.
  const found = descendants(parseScript(code))
    .filter(ts.isTryStatement)
    .findLast((node) => new Set(exitsOf(node).map(kindOf)).size > 1);
  if (found === undefined) return code;
  const exits = exitsOf(found);
  const kinds = [...new Set(exits.map(kindOf))];
  const name = `$exit${found.pos}`;
  const statement = render(found, (node) => {
    if (!exits.includes(node as Jump)) return undefined;
    const result = ts.isReturnStatement(node) ? `${name}$=(${node.expression?.getText() ?? "void 0"});` : "";
    return `{${result}${name}=${kinds.indexOf(kindOf(node as Jump)) + 1};break ${name}}`;
  });
  const jumps = kinds.map((kind, index) => `if(${name}==${index + 1})${kind === "return" ? `return ${name}$` : kind};`);
  const merged = `{var ${name}=0,${name}$;${name}:for(;;){${statement}break}${jumps.join("")}}`;
  return mergeExits(code.slice(0, found.getStart()) + merged + code.slice(found.end));
}

function kindOf(jump: Jump): string {
  return ts.isReturnStatement(jump) ? "return" : jump.getText().replace(/;$/, "");
}

function exitsOf(statement: ts.TryStatement): Jump[] {
  const exits: Jump[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isFunctionLike(node)) return;
    const staysInside = (jump: ts.BreakOrContinueStatement): boolean =>
      ts.findAncestor(jump, (each) => each === statement || isTarget(each, jump)) !== statement;
    if (ts.isReturnStatement(node) || (ts.isBreakOrContinueStatement(node) && !staysInside(node))) exits.push(node);
    else node.forEachChild(visit);
  };
  visit(statement);
  return exits;
}

function isTarget(node: ts.Node, jump: ts.BreakOrContinueStatement): boolean {
  if (jump.label) return ts.isLabeledStatement(node) && node.label.text === jump.label.text;
  return ts.isIterationStatement(node, false) || (ts.isBreakStatement(jump) && ts.isSwitchStatement(node));
}
