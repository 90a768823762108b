// Writes a script without labels. A jump that has to leave several statements sets a variable and breaks out of the
// innermost, and a test after each of them passes it on.

import ts from "typescript";
import { applyRules, descendants, parseScript, type Rule, unusedName } from "../rewrite.js";

export function removeLabels(code: string): string {
  const file = parseScript(code);
  const flag = unusedName(file, "$to");
  const jumps = new Map<ts.Node, string>();
  const trailers = new Map<ts.Node, string>();
  for (const [id, jump] of descendants(file).filter(ts.isBreakOrContinueStatement).entries()) {
    const keyword = ts.isBreakStatement(jump) ? "break" : "continue";
    const crossed = crossedBy(jump);
    const isDirect = keyword === "break" ? crossed.length === 0 : !crossed.some(isLoop);
    jumps.set(jump, isDirect ? `${keyword};` : `{var ${flag}=${id + 1};break}`);
    for (const statement of isDirect ? [] : crossed) {
      const next = statement === crossed.at(-1) ? `{${flag}=0;${keyword}}` : "break;";
      trailers.set(statement, `${trailers.get(statement) ?? ""}if(${flag}===${id + 1})${next}`);
    }
  }
  const rule: Rule = (node, { print, inside }) => {
    if (jumps.has(node)) return jumps.get(node);
    if (!ts.isLabeledStatement(node) && !trailers.has(node)) return undefined;
    const body = ts.isLabeledStatement(node) ? print(node.statement) : inside(node);
    // Only a loop or a switch can be broken out of.
    const text = isLabeledBlock(node) ? `switch(0){case 0:${body}}` : body;
    return trailers.has(node) ? `{${text};${trailers.get(node)}}` : text;
  };
  return applyRules(file, rule);
}

/** The statements between a jump and its target that a plain `break` would stop at, innermost first. */
function crossedBy(jump: ts.BreakOrContinueStatement): ts.Node[] {
  const crossed: ts.Node[] = [];
  for (let node: ts.Node = jump.parent; !isTarget(node, jump); node = node.parent) {
    if (isLoop(node) || ts.isSwitchStatement(node) || isLabeledBlock(node)) crossed.push(node);
  }
  return crossed;
}

function isTarget(node: ts.Node, { label, kind }: ts.BreakOrContinueStatement): boolean {
  if (label === undefined) return isLoop(node) || (kind === ts.SyntaxKind.BreakStatement && ts.isSwitchStatement(node));
  if (!isLoop(node) && !ts.isSwitchStatement(node) && !isLabeledBlock(node)) return false;
  let labeled = isLabeledBlock(node) ? node : node.parent;
  while (ts.isLabeledStatement(labeled) && labeled.label.text !== label.text) labeled = labeled.parent;
  return ts.isLabeledStatement(labeled);
}

function isLoop(node: ts.Node): boolean {
  return ts.isIterationStatement(node, false);
}

/** A label on a statement that is neither a loop nor a switch. */
function isLabeledBlock(node: ts.Node): boolean {
  if (!ts.isLabeledStatement(node)) return false;
  return !isLoop(node.statement) && !ts.isSwitchStatement(node.statement) && !ts.isLabeledStatement(node.statement);
}
