// What Babel needs beside its own transforms, to be exact on an engine that has little of the library of ES2015.

import type { NodePath, types as Nodes, PluginObj, template as Template, Visitor } from "@babel/core";
import { helperName } from "./helpers.js";
import type { Library } from "./library.js";

export interface Settings {
  readonly library: Library;
  readonly isEs5: boolean;
  /** Whether the program names a bigint anywhere. */
  readonly hasBigInts: boolean;
}

/** The globals that helpers use, and that a variable of the program must therefore not hide. */
const GLOBALS = ["Function", "Math", "Object", "ReferenceError", "String", "Symbol", "TypeError"];

export function forSmallEngines(
  { types: t, template }: { types: typeof Nodes; template: typeof Template },
  { library, isEs5, hasBigInts }: Settings,
): PluginObj {
  const helper = (name: string): Nodes.Identifier => t.identifier(helperName(name)!);

  /** Babel copies what it knows to be an array with `concat` or `slice`, which keep holes. So this hides that it is one. */
  function disguise(path: NodePath<Nodes.Expression | null | undefined>): void {
    const isDense = t.isArrayExpression(path.node) && !path.node.elements.includes(null);
    if (path.node && !isDense) path.replaceWith(t.sequenceExpression([t.numericLiteral(0), path.node]));
  }

  const before: Visitor = {
    SpreadElement(path) {
      if (!path.parentPath.isObjectExpression()) disguise(path.get("argument"));
    },
    VariableDeclarator(path) {
      if (t.isArrayPattern(path.node.id)) disguise(path.get("init"));
    },
    AssignmentExpression(path) {
      if (t.isArrayPattern(path.node.left)) disguise(path.get("right"));
    },
    /** Babel takes a base for a built-in class only where it stands by its own name. */
    Class(path) {
      const base = path.get("superClass");
      const origin = base.isIdentifier() ? path.scope.getBinding(base.node.name)?.path.node : undefined;
      const value = t.isVariableDeclarator(origin) ? origin.init : origin;
      if (!base.node || t.isClass(value) || t.isFunction(value)) return;
      base.replaceWith(t.callExpression(helper("wrapNativeSuper"), [base.node]));
    },
  };

  // Only the program's own nodes have a `loc`, and not those that Babel has added.
  const after: Visitor = {
    NewExpression(path) {
      const { callee, loc } = path.node;
      if (loc || !t.isIdentifier(callee) || !/^Weak(Map|Set)$/.test(callee.name) || !library.lacks(callee.name)) return;
      const native = template.expression.ast(`typeof ${callee.name} === "function" && ${callee.name}`);
      path.replaceWith(t.callExpression(helper("privateStore"), [native]));
    },
    MemberExpression(path) {
      if (hasBigInts && !path.node.loc && path.matchesPattern("Math.pow")) path.replaceWith(helper("power"));
    },
  };

  return {
    pre(file) {
      const findHelper = (name: string): Nodes.Identifier | undefined => (helperName(name) ? helper(name) : undefined);
      (file as unknown as Map<string, unknown>).set("helperGenerator", findHelper);
      for (const name of GLOBALS) file.scope.rename(name);
      if (isEs5) file.path.traverse(before);
    },
    visitor: {},
    post(file) {
      file.path.traverse(after);
    },
  };
}
