// A function costs a small engine heap, and each call of it time. So a function of the core that is one expression takes
// the place of its calls, where that makes the script no longer. The minifier would make a closure at each call instead.

import ts from "typescript";
import { effectsIn, isWritten } from "../effects.js";
import { parse, propertyUse, render, rewrite, type Source, walk } from "../source.js";
import { type Call, Flow, UNDEFINED } from "./flow.js";

/** Once minified, a declaration takes about this many tokens beside its parameters and its expression. */
const DECLARATION = 16;

interface Inlined {
  readonly parameters: readonly string[];
  readonly value: ts.Expression;
  /** Whether the function gives undefined, and not the value. */
  readonly isVoid: boolean;
}

export function inlineFunctions(source: Source): Source {
  const statements = parse(source);
  const flow = new Flow(statements);
  const hasEffect = effectsIn(statements);
  const core = new Set<ts.Node>(statements.flatMap(({ node, role }) => (role === "core" ? node : [])));
  const inlined = new Map<ts.Node, Inlined>();
  const gone = new Set<ts.Node>();

  /** An argument is worked out before the call. In its parameter's place that happens later, or twice, or never. */
  function canWait(argument: ts.Expression, uses: number, value: ts.Expression): boolean {
    if (ts.isLiteralExpression(argument) || argument.kind === ts.SyntaxKind.ThisKeyword) return true;
    if (!hasEffect(value) && uses <= 1) return !hasEffect(argument);
    const caller = ts.findAncestor(argument, ts.isFunctionLike);
    const isSafe = (write: ts.Node): boolean => ts.findAncestor(write, ts.isFunctionLike) === caller;
    const declaration = ts.isIdentifier(argument) ? flow.declarationOf(argument) : undefined;
    const scope = declaration && ts.findAncestor(declaration, ts.isFunctionLike);
    return !!declaration && flow.usesOf(declaration.text, scope).filter(isWritten).every(isSafe);
  }

  for (const [callee, calls] of flow.calls) {
    const found = asExpression(callee);
    if (
      found === undefined ||
      !calls.every((call) => ts.isCallExpression(call) && ts.findAncestor(call, (n) => core.has(n)))
    )
      continue;
    const uses = found.parameters.map((name) => flow.usesOf(name, callee));
    if (uses.flat().some((use) => isWritten(use) || propertyUse(use))) continue;
    const fits = (call: Call): boolean =>
      call.arguments!.every((argument, index) => canWait(argument, uses[index]?.length ?? 0, found.value));
    const [inPlace, asCall] = [sizeOf(found.value), 2 + 2 * found.parameters.length];
    if (!calls.every(fits) || calls.length * (inPlace - asCall) > inPlace + asCall + DECLARATION) continue;
    // Functions that call each other in a circle cannot all go.
    if (calls.some((call) => leadsTo(callee, call, inlined))) continue;
    gone.add(callee);
    for (const call of calls) inlined.set(call, found);
  }

  function edit(node: ts.Node, given: ReadonlyMap<string, string>): string | undefined {
    if (gone.has(node)) return "";
    if (ts.isIdentifier(node)) return propertyUse(node) ? undefined : given.get(node.text);
    const found = inlined.get(node);
    if (found === undefined) return undefined;
    const textOf = (part: ts.Node | undefined): string =>
      part ? render(part, (each) => edit(each, given)) : UNDEFINED;
    const inner = new Map(found.parameters.map((name, i) => [name, `(${textOf((node as Call).arguments![i])})`]));
    return `(${found.isVoid ? "void " : ""}(${render(found.value, (each) => edit(each, inner))}))`;
  }
  const code = rewrite(statements, ({ role }) => (role === "core" ? (node) => edit(node, new Map()) : undefined));
  return { ...source, code };
}

function asExpression(callee: ts.SignatureDeclaration): Inlined | undefined {
  const [only, another] = ts.isFunctionDeclaration(callee) ? callee.body!.statements : [];
  const value = only && !another && (ts.isReturnStatement(only) || ts.isExpressionStatement(only)) && only.expression;
  if (
    !value ||
    callee.parameters.some((each) => each.initializer || each.dotDotDotToken || !ts.isIdentifier(each.name))
  )
    return undefined;
  let isPlain = !/^(async|function\s*\*)/.test(callee.getText());
  walk(value, (node) => {
    isPlain &&= !ts.isFunctionLike(node) && node.kind !== ts.SyntaxKind.ThisKeyword && node.getText() !== "arguments";
  });
  const parameters = callee.parameters.map(({ name }) => name.getText());
  return isPlain ? { parameters, value, isVoid: !ts.isReturnStatement(only) } : undefined;
}

/** Whether a call lies in this code, or would once the calls in it are replaced. */
function leadsTo(code: ts.Node, call: Call, inlined: ReadonlyMap<ts.Node, Inlined>): boolean {
  const value = inlined.get(code)?.value;
  return (
    code === call ||
    (!!value && leadsTo(value, call, inlined)) ||
    !!code.forEachChild((each) => leadsTo(each, call, inlined))
  );
}

/** About how many bytes an expression has once it is minified. */
function sizeOf(value: ts.Expression): number {
  let size = value.getText().replace(/\s/g, "").length;
  walk(value, (node) => {
    const keepsName =
      ts.isIdentifier(node) && (propertyUse(node) ? !node.text.startsWith("$") : node.text in globalThis);
    if (ts.isIdentifier(node) && !keepsName) size -= node.text.length - 1;
  });
  return size;
}
