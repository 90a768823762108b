// Fits the program's own code to an engine, so that it does there what it does on Node, or says why that cannot be done.

import ts from "typescript";
import type { Engine } from "../engines.js";
import type { Linked } from "../link.js";
import { describeOrigin } from "../origins.js";
import { type Edit, parse, render, walk } from "../source.js";
import { BundleError } from "../stage.js";
import { BuiltIns } from "./built-ins.js";
import { guardDeadZones } from "./dead-zones.js";
import { helpersFor } from "./helpers.js";
import type { Library } from "./library.js";
import { lowerRegExp, Unlowerable } from "./regexps.js";
import { repairs } from "./repairs.js";
import { substitutes } from "./substitutes.js";
import { lowerSyntax } from "./syntax.js";

export async function lowerUserCode(linked: Linked, engine: Engine, library: Library): Promise<Linked> {
  const statements = parse(linked);
  const own = statements.filter(({ role }) => role === "user");
  if (own.length === 0) return linked;
  const builtIns = new BuiltIns(linked, statements, library);
  const problems = new Set<string>();
  const warnings = new Set(linked.warnings);
  const report = (node: ts.Node, text: string, isCertain: boolean): void => {
    const origin = linked.origins.of(node);
    // A package may have code for other engines that never runs, and its user cannot change it.
    const isFatal = isCertain && !/[\\/]node_modules[\\/]/.test(origin?.path ?? "");
    (isFatal ? problems : warnings).add(`${describeOrigin(origin)}: ${text}`);
  };
  for (const { node, text, isCertain } of builtIns.missing()) report(node, text, isCertain);

  const regExps = new Map<ts.Node, string | undefined>();
  for (const statement of own) {
    walk(statement.node, (node) => {
      try {
        regExps.set(node, lowerRegExp(node, library));
      } catch (error) {
        if (!(error instanceof Unlowerable)) throw error;
        // An engine refuses a whole script for one literal, and `RegExp` only when it is called.
        if (ts.isRegularExpressionLiteral(node))
          problems.add(`${describeOrigin(linked.origins.of(node))}: ${error.message}`);
        else if (!ts.findAncestor(node, ts.isTryStatement)) report(node, error.message, true);
      }
    });
  }
  if (problems.size > 0) throw new BundleError([...problems].join("\n"));

  const substitute = substitutes(statements, library, builtIns);
  const repair = repairs(linked, library, builtIns);
  const guard = guardDeadZones(linked, own);
  const inner = (node: ts.Node): string => render(node, (part) => (part === node ? undefined : edit(part)));
  const edit: Edit = (node) => {
    const textOf = (part: ts.Node): string => render(part, edit);
    const text = regExps.get(node) ?? substitute(node, textOf) ?? repair(node, textOf);
    return guard.get(node)?.(text ?? inner(node)) ?? text;
  };
  // No edit adds a line, so Babel's problems can be traced too.
  const edited = statements.map(({ node, role }) => {
    return linked.code.slice(node.pos, node.getStart()) + (role === "user" ? render(node, edit) : node.getText());
  });
  const code = await lowerSyntax({ ...linked, code: `${edited.join("")}\n` }, engine.syntax, library);
  return { ...linked, code: helpersFor(code) + code, warnings: [...warnings] };
}
