import ts from "typescript";

/** Gives a node's text with all the rewrites inside it. `inside` leaves out the rewrite of the node itself. */
export interface Printer {
  print(node: ts.Node): string;
  inside(node: ts.Node): string;
}

/** Gives a node's new text, or undefined to leave it as it is. */
export type Rule = (node: ts.Node, printer: Printer) => string | undefined;

export function parseScript(code: string): ts.SourceFile {
  return ts.createSourceFile("script.js", code, ts.ScriptTarget.Latest, true);
}

/** Prints a minified script again. At each node, the first rule that gives a text decides. */
export function applyRules(file: ts.SourceFile, ...rules: Rule[]): string {
  const printer: Printer = {
    print(node) {
      for (const rule of rules) {
        const text = rule(node, printer);
        if (text !== undefined) return text;
      }
      return printer.inside(node);
    },
    inside(node) {
      let text = "";
      let position = node.getStart(file);
      node.forEachChild((child) => {
        text = joined(joined(text, file.text.slice(position, child.getStart(file))), printer.print(child));
        position = child.end;
      });
      return joined(text, file.text.slice(position, node.end));
    },
  };
  return printer.print(file);
}

/** A minifier leaves out the space in `return"a"`, which a new text after `return` may need. */
function joined(left: string, right: string): string {
  return /[\w$]/.test(left.slice(-1)) && /^[\w$]/.test(right) ? `${left} ${right}` : left + right;
}

/** Whether an identifier stands for a variable, and not for a property or a label. */
export function isVariable(node: ts.Identifier): boolean {
  const { parent } = node;
  if (ts.isLabeledStatement(parent) || ts.isBreakOrContinueStatement(parent)) return false;
  const isMember = ts.isPropertyAccessExpression(parent) || ts.isObjectLiteralElementLike(parent);
  return !isMember || parent.name !== node;
}

/** A name that is nowhere in the script. */
export function unusedName(file: ts.SourceFile, name: string): string {
  return file.text.includes(name) ? unusedName(file, `${name}$`) : name;
}

/** Every node inside `node`, itself included. */
export function descendants(node: ts.Node, enters: (node: ts.Node) => boolean = () => true): ts.Node[] {
  const found: ts.Node[] = [];
  const visit = (each: ts.Node): void => {
    found.push(each);
    if (each === node || enters(each)) each.forEachChild(visit);
  };
  visit(node);
  return found;
}

/** `[1, , 3]` is a syntax error on MicroQuickJS, and on Espruino in a branch that is not taken. */
export const fillHoles: Rule = (node) => (ts.isOmittedExpression(node) ? "void 0" : undefined);
