// The last resort for a script that is over `--max-size`. What it spells out often, such as `.length`, `"number"` and
// `void 0`, goes into variables. An interpreter is slower to read those, so a script that fits is left alone.

import ts from "typescript";
import { isDeclared, isWritten } from "./effects.js";
import { propertyUse, render, walk } from "./source.js";

/** What a variable's name is taken to cost, at each use, once it is minified. */
const NAME = 2;

/** Every engine has these. */
const GLOBALS: readonly string[] = ["Array", "Math", "Object", "String"];

/** Takes a minified script, and gives one whose new variables have yet to be shortened. */
export function abbreviate(script: string): string {
  const file = ts.createSourceFile("script.js", script, ts.ScriptTarget.Latest, true);
  const directive = strictDirective(file);
  if (directive === undefined) return script;

  const gains = new Map<string, number>();
  walk(directive.parent, (node) => {
    const value = valueIn(node);
    if (value === undefined) return;
    const isOwn = ts.isIdentifier(node) && (isWritten(node) || isDeclared(node));
    const gain = isOwn
      ? -Infinity
      : ts.isPropertyAccessExpression(node)
        ? node.name.getWidth() - 1 - NAME
        : node.getWidth() - NAME;
    gains.set(value, (gains.get(value) ?? -(value.length + NAME + 2)) + gain);
  });
  let prefix = "short";
  while (script.includes(prefix)) prefix += "$";
  const names = new Map([...gains].filter(([, gain]) => gain > 0).map(([value], index) => [value, prefix + index]));
  if (names.size === 0) return script;

  function edit(node: ts.Node): string | undefined {
    if (node === directive) return `"use strict";var ${[...names].map(([value, name]) => `${name}=${value}`).join()};`;
    const name = node.pos >= directive!.end && node.end <= directive!.parent.end && names.get(valueIn(node)!);
    if (!name) return undefined;
    if (!ts.isPropertyAccessExpression(node)) return ` ${name} `;
    return `${render(node.expression, edit)}${node.questionDotToken ? "?." : ""}[${name}]`;
  }
  return render(file, edit);
}

/** The directive that opens the function around all of the script's code. */
function strictDirective(node: ts.Node): ts.Node | undefined {
  return ts.isExpressionStatement(node) && node.expression.getText() === '"use strict"'
    ? node
    : node.forEachChild(strictDirective);
}

/** The constant that a variable could stand for here, as code. */
function valueIn(node: ts.Node): string | undefined {
  if (ts.isPropertyAccessExpression(node)) return ts.isIdentifier(node.name) ? `"${node.name.getText()}"` : undefined;
  if (ts.isIdentifier(node)) return GLOBALS.includes(node.text) && !propertyUse(node) ? node.text : undefined;
  if (ts.isVoidExpression(node)) return node.getText() === "void 0" ? "void 0" : undefined;
  if (!ts.isStringLiteral(node) && !ts.isNumericLiteral(node)) return undefined;
  const { parent } = node;
  const isKey = (parent as ts.NamedDeclaration).name === node || (parent as ts.BindingElement).propertyName === node;
  return isKey || ts.isExpressionStatement(parent) ? undefined : node.getText();
}
