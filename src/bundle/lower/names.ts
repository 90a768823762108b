import ts from "typescript";
import { compile, sourceNodeOf } from "../compile.js";
import { isWritten } from "../effects.js";
import type { Linked } from "../link.js";
import { parse, walk } from "../source.js";

/** The first place where the program's own code reads the name of a function or a class, which a minifier would change. */
export function findNameRead(linked: Linked): ts.Node | undefined {
  let found: ts.Node | undefined;
  for (const { node: statement, role, module } of parse(linked)) {
    if (role !== "user" || !module) continue;
    walk(statement, (node) => {
      if (!found && ts.isIdentifier(node) && node.text === "name" && isOfFunction(linked, node)) found = node;
    });
  }
  return found;
}

function isOfFunction(linked: Linked, name: ts.Identifier): boolean {
  const { parent } = name;
  const isRead = ts.isPropertyAccessExpression(parent) && parent.name === name && !isWritten(parent);
  if (isRead && /\.constructor$|^new\.target$/.test(parent.expression.getText())) return true;
  const source = isRead || ts.isBindingElement(parent) ? sourceNodeOf(linked, name) : undefined;
  if (source === undefined) return false;
  const checker = compile(linked).getTypeChecker();
  const symbol = ts.isBindingElement(source.parent)
    ? checker.getPropertyOfType(checker.getTypeAtLocation(source.parent.parent), "name")
    : checker.getSymbolAtLocation(source);
  return !!symbol?.declarations?.some((each) => (each.parent as ts.InterfaceDeclaration).name?.text === "Function");
}
