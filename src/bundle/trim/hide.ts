import ts from "typescript";
import { ownProperties } from "../../../runtime/bundling.js";
import { readsOption } from "../internals.js";
import { parse, propertyUse, rewrite, type Source, walk } from "../source.js";

/**
 * Gives a `$` to each public property that only the core names, so that the later steps treat it as internal. The
 * program must be closed: none of the runtime's objects may reach code that the bundler does not see.
 */
export function hideUnnamed(source: Source): Source {
  const statements = parse(source);
  const names = new Set(ownProperties.map(String));
  for (const { node: statement, role } of statements) {
    walk(statement, (node) => {
      if (
        ts.isIdentifier(node)
          ? role !== "core" && propertyUse(node)
          : ts.isStringLiteralLike(node) && role !== "generated"
      ) {
        names.delete((node as ts.Identifier).text);
      }
    });
  }
  const code = rewrite(statements, ({ role }) => (node) => {
    const use = role === "core" && ts.isIdentifier(node) && names.has(node.text) && propertyUse(node);
    if (!use || readsOption(node.parent)) return undefined;
    return `$public_${node.text}${use === "shorthand" ? `: ${node.text}` : ""}`;
  });
  return { ...source, code };
}
