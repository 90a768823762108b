import ts from "typescript";
import { compile, sourceNodeOf } from "../compile.js";
import { isWritten } from "../effects.js";
import type { Linked } from "../link.js";
import { describeOrigin } from "../origins.js";
import { type Statement, walk } from "../source.js";
import { BundleError } from "../stage.js";
import type { Library } from "./library.js";

/** Whether the program's own code reads the name of a function or a class. Only then is it worth the bytes to keep them. */
export function needsNames(linked: Linked, statements: readonly Statement[], library: Library): boolean {
  let found: ts.Node | undefined;
  for (const { node: statement } of statements.filter(({ role, module }) => role === "user" && module)) {
    walk(statement, (node) => {
      if (!found && ts.isIdentifier(node) && node.text === "name" && isOfFunction(linked, node)) found = node;
    });
  }
  if (found === undefined || library.engine === "es5" || !library.lacks("Function#name")) return found !== undefined;
  const cure = "Give it a property that holds the name.";
  throw new BundleError(
    `${describeOrigin(linked.origins.of(found))}: on ${library.engine} a function cannot keep its name. ${cure}`,
  );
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
