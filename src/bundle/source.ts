import ts from "typescript";
import type { Role } from "./modules.js";

/** The linked program as text, in which a `//!` comment with a module's path opens that module's statements. */
export interface Source {
  readonly code: string;
  /** By the path in the comment. */
  readonly roles: ReadonlyMap<string, Role>;
}

/** How esbuild prints at each step. Without templates no string spans lines, so a line's start is never a user's text. */
export const printing = {
  charset: "utf8",
  legalComments: "inline",
  logLevel: "silent",
  supported: { "template-literal": false },
} as const;

export interface Statement {
  readonly node: ts.Statement;
  readonly module: string;
  readonly role: Role;
}

/** Gives a node's new text, or undefined to keep it and go on to its children. */
export type Edit = (node: ts.Node) => string | undefined;

/** The new text of an item that leaves its list, with the comma after it. No source has this character unescaped. */
export const GONE = "\0";

/** The module that each line belongs to. The lines of esbuild's own helpers, at the top, have none. */
export function modulesByLine({ code, roles }: Source): (string | undefined)[] {
  let current: string | undefined;
  return code.split("\n").map((line) => {
    if (line.startsWith("//! ")) current = roles.has(line.slice(4)) ? line.slice(4) : undefined;
    return current;
  });
}

export function parse({ code, roles }: Source): Statement[] {
  const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
  let module = "";
  return ts.createSourceFile("bundle.js", code, options, true).statements.map((node) => {
    for (const { pos, end } of ts.getLeadingCommentRanges(code, node.pos) ?? []) {
      if (code.startsWith("//! ", pos)) module = code.slice(pos + 4, end);
    }
    return { node, module, role: ts.isExportDeclaration(node) ? "user" : (roles.get(module) ?? "user") };
  });
}

/**
 * Prints the statements again, with any edits that `editFor` gives for each. Each gets its module's comment, which also
 * keeps esbuild from joining it to the next.
 */
export function rewrite(statements: readonly Statement[], editFor: (statement: Statement) => Edit | undefined): string {
  const texts = statements.map((statement) => {
    const edit = editFor(statement);
    const text = edit ? render(statement.node, edit) : statement.node.getText();
    return text && `${opening(statement)}${text}\n`;
  });
  return texts.join("").replace(new RegExp(`${GONE}\\s*,?`, "g"), "");
}

/** The comment that stands before a statement. */
export function opening({ module }: Statement): string {
  return `//! ${module || "(helpers)"}\n`;
}

/** Gives each top-level variable of the runtime and of generated code a statement of its own. */
export function splitDeclarations(source: Source): Source {
  const code = rewrite(parse(source), (statement) => (node) => {
    if (statement.role === "user" || !ts.isVariableStatement(node)) return node.getText();
    const keyword = node.getFirstToken()!.getText();
    const declarations = node.declarationList.declarations.map((declaration) => `${keyword} ${declaration.getText()};`);
    return declarations.join(`\n${opening(statement)}`);
  });
  return { ...source, code };
}

/** The one variable that a statement declares. */
export function soleVariable(node: ts.Node): ts.VariableDeclaration | undefined {
  const declarations = ts.isVariableStatement(node) ? node.declarationList.declarations : [];
  return declarations.length === 1 && ts.isIdentifier(declarations[0]!.name) ? declarations[0] : undefined;
}

/** The class that a statement declares, and the variable that holds it. */
export function classOf(statement: ts.Node): { name: string; node: ts.ClassLikeDeclaration } | undefined {
  if (ts.isClassDeclaration(statement)) return { name: statement.name!.text, node: statement };
  const variable = soleVariable(statement);
  const node = variable?.initializer;
  return node && ts.isClassExpression(node) ? { name: variable.name.getText(), node } : undefined;
}

/** The name of a function, or of the one variable, that a statement declares. */
export function declaredName(node: ts.Statement): string | undefined {
  return (ts.isFunctionDeclaration(node) ? node : soleVariable(node))?.name?.getText();
}

export function render(node: ts.Node, edit: Edit): string {
  const file = node.getSourceFile();
  let result = "";
  let position = node.getStart(file);
  const visit = (part: ts.Node): void => {
    const edited = edit(part);
    if (edited === undefined) {
      part.forEachChild(visit);
    } else {
      result += file.text.slice(position, part.getStart(file)) + edited;
      position = part.end;
    }
  };
  visit(node);
  return result + file.text.slice(position, node.end);
}

export function walk(node: ts.Node, visit: (node: ts.Node) => void): void {
  const step = (each: ts.Node): void => {
    visit(each);
    each.forEachChild(step);
  };
  step(node);
}

/** Whether an identifier is a property's name, a property's and a variable's at once as in `{ a }`, or neither. */
export function propertyUse(node: ts.Identifier): "property" | "shorthand" | undefined {
  const { parent } = node;
  if (ts.isBindingElement(parent)) {
    if (parent.propertyName === node) return "property";
    const short = parent.name === node && !parent.propertyName && !parent.dotDotDotToken;
    return short && ts.isObjectBindingPattern(parent.parent) ? "shorthand" : undefined;
  }
  if ((parent as ts.NamedDeclaration).name !== node) return undefined;
  if (ts.isShorthandPropertyAssignment(parent)) return "shorthand";
  const named = ts.isPropertyAccessExpression(parent) || ts.isClassElement(parent) || ts.isPropertyAssignment(parent);
  return named ? "property" : undefined;
}

/** The variables that a name or a pattern declares. */
export function namesIn(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return [...name.elements].flatMap((each) => (ts.isBindingElement(each) ? namesIn(each.name) : []));
}
