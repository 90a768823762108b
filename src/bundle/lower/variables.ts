import ts from "typescript";
import { type Edit, parse, render, rewrite, type Source, walk } from "../source.js";

/**
 * Turns `let` and `const` into `var` in the runtime and in generated code. QuickJS checks at each use that a block's
 * variable is initialised, which costs the codecs about a tenth of their time. Linking has renamed every variable that
 * shadowed another, so only a closure could tell the difference, and a function that makes one is left alone.
 */
export function hoistVariables(source: Source): Source {
  const edit: Edit = (node) => {
    if (!ts.isVariableDeclarationList(node) || (node.flags & ts.NodeFlags.BlockScoped) === 0) return undefined;
    const owner = ts.findAncestor(node, ts.isFunctionLike);
    if (!owner || makesClosures(owner)) return undefined;
    const declarations = node.declarations.map((declaration) => {
      const isUnset =
        !declaration.initializer && !ts.isForInStatement(node.parent) && !ts.isForOfStatement(node.parent);
      return render(declaration, edit) + (isUnset ? " = void 0" : "");
    });
    return `var ${declarations.join(", ")}`;
  };
  return { ...source, code: rewrite(parse(source), ({ role }) => (role === "user" ? undefined : edit)) };
}

const known = new WeakMap<ts.Node, boolean>();

function makesClosures(owner: ts.Node): boolean {
  if (!known.has(owner)) {
    known.set(owner, false);
    walk(owner, (node) => {
      if (node !== owner && ts.isFunctionLike(node)) known.set(owner, true);
    });
  }
  return known.get(owner)!;
}
