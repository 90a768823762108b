// To use a `let`, a `const` or a class before its declaration has run is an error. Linking and lowering make a `var` of
// each, which would then give undefined. So where a use can come that early, it tests a flag that the declaration sets.

import ts from "typescript";
import { sourceNodeOf } from "../compile.js";
import { isDeclared, isWritten } from "../effects.js";
import type { Linked } from "../link.js";
import { namesIn, propertyUse, type Statement, walk } from "../source.js";
import { helperName } from "./helpers.js";

/** For each node that changes, what to make of its text. */
export type Guards = Map<ts.Node, (text: string) => string>;

type Declaration = ts.VariableDeclaration | ts.ClassDeclaration;

export function guardDeadZones(linked: Linked, own: readonly Statement[]): Guards {
  const guards: Guards = new Map();
  const add = (node: ts.Node, change: (text: string) => string): void => {
    const earlier = guards.get(node);
    guards.set(node, (text) => change(earlier?.(text) ?? text));
  };

  function guardScope(statements: readonly ts.Statement[], isTop: boolean): void {
    for (const [declaration, uses] of earlyUses(statements)) {
      if (!isLexical(isTop ? sourceNodeOf(linked, declaration.name!)?.parent : declaration)) continue;
      const flag = `__boundbufReady${declaration.pos}`;
      add(statements[0]!, (text) => `${isTop ? "var" : "let"} ${flag};${text}`);
      add(declaration, (text) =>
        ts.isClassDeclaration(declaration) ? `${text};${flag} = 1;` : `${text}, ${flag}$ = ${flag} = 1`,
      );
      for (const use of uses) {
        const check = `${flag} || ${helperName("tooEarly")}("${use.text}")`;
        const whole = ts.findAncestor(use, (node) => !isWritten(node))!;
        if (propertyUse(use) && whole === use) add(use, (text) => `${text}: (${check}, ${text})`);
        // The semicolon that esbuild prints after each statement keeps this from continuing the one before.
        else if (ts.isExpression(whole)) add(whole, (text) => `(${check}, ${text})`);
      }
    }
  }

  const program = own.filter(({ module }) => module).map(({ node }) => node);
  guardScope(
    program.filter((node) => !ts.isExportDeclaration(node)),
    true,
  );
  for (const statement of program) walk(statement, (node) => ts.isBlock(node) && guardScope(node.statements, false));
  return guards;
}

function isLexical(node: ts.Node | undefined): boolean {
  if (node === undefined || ts.isClassDeclaration(node)) return node !== undefined;
  return (ts.getCombinedNodeFlags(node) & ts.NodeFlags.BlockScoped) !== 0;
}

/**
 * Goes through a scope in the order in which it runs. A function or class that has a name counts from the first mention of
 * that name on, and any other function from where it stands. esbuild has named the variables so that none hides another.
 */
function earlyUses(statements: readonly ts.Statement[]): Map<Declaration, ts.Identifier[]> {
  const declarations = statements.flatMap(partsOf).filter(isDeclaration);
  const pending = new Map(declarations.flatMap((each) => namesIn(each.name!).map((name) => [name, each] as const)));
  const dormant = new Map<string, ts.Node[]>();
  for (const node of statements)
    if (ts.isFunctionDeclaration(node)) dormant.set(node.name!.text, [node.body!, ...node.parameters]);
  const early = new Map<Declaration, ts.Identifier[]>();

  function run(node: ts.Node): void {
    if (!ts.isIdentifier(node)) return void node.forEachChild(run);
    if (propertyUse(node) === "property" || isDeclared(node) || isLabel(node)) return;
    const declaration = pending.get(node.text);
    if (declaration && !isInside(node, declaration)) early.set(declaration, [...(early.get(declaration) ?? []), node]);
    const woken = dormant.get(node.text) ?? [];
    dormant.delete(node.text);
    woken.forEach(run);
  }

  for (const node of pending.size > 0 ? statements.flatMap(partsOf) : []) {
    if (!isDeclaration(node)) {
      if (!ts.isFunctionDeclaration(node)) run(node);
      continue;
    }
    const value = ts.isClassDeclaration(node) ? node : node.initializer;
    const later = value && ts.isIdentifier(node.name!) ? deferredIn(value) : [];
    const runRest = (part: ts.Node): void => {
      if (!later.includes(part)) later.some((each) => each.parent === part) ? part.forEachChild(runRest) : run(part);
    };
    if (value) runRest(value);
    for (const name of namesIn(node.name!)) pending.delete(name);
    if (!ts.isIdentifier(node.name!)) run(node.name!);
    else if (later.length > 0) dormant.set(node.name.text, later);
  }
  return early;
}

/** The parts of a value that run only when something calls them. */
function deferredIn(value: ts.Node): ts.Node[] {
  if (ts.isFunctionLike(value)) return [value];
  if (ts.isObjectLiteralExpression(value)) {
    return value.properties.filter((each) =>
      ts.isFunctionLike(ts.isPropertyAssignment(each) ? each.initializer : each),
    );
  }
  const runsAtOnce = (member: ts.ClassElement): boolean =>
    !ts.isFunctionLike(member) && (ts.isClassStaticBlockDeclaration(member) || member.getText().startsWith("static "));
  return ts.isClassLike(value) ? value.members.filter((member) => !runsAtOnce(member)) : [];
}

/** A class has its own name from the start of its body on. */
function isInside(use: ts.Node, declaration: Declaration): boolean {
  return ts.isClassDeclaration(declaration) && use.pos >= declaration.members.pos && use.end <= declaration.end;
}

function isLabel({ parent }: ts.Identifier): boolean {
  return ts.isLabeledStatement(parent) || ts.isBreakOrContinueStatement(parent);
}

function partsOf(statement: ts.Statement): readonly ts.Node[] {
  return ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement];
}

function isDeclaration(node: ts.Node): node is Declaration {
  return ts.isVariableDeclaration(node) || ts.isClassDeclaration(node);
}
