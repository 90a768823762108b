import ts from "typescript";
import { parse, propertyUse, rewrite, type Source, type Statement, walk } from "../source.js";

/**
 * Moves the runtime's functions to the top, the most used first. The minifier hands out names in order of declaration, and
 * has only 54 of one letter. Where a function declaration stands makes no difference to what it does.
 */
export function hoistFunctions(source: Source): Source {
  const statements = parse(source);
  const uses = new Map<string, number>();
  for (const { node: statement } of statements) {
    walk(statement, (node) => {
      if (ts.isIdentifier(node) && !propertyUse(node)) uses.set(node.text, (uses.get(node.text) ?? 0) + 1);
    });
  }
  const weight = ({ node, role }: Statement): number => {
    const count = role !== "user" && ts.isFunctionDeclaration(node) ? uses.get(node.name!.text)! : 0;
    return count > 3 ? count : 0;
  };
  return {
    ...source,
    code: rewrite(
      statements.toSorted((a, b) => weight(b) - weight(a)),
      () => undefined,
    ),
  };
}
