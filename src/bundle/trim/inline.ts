// A function costs a small engine heap, and each call of it time. So a function of the core that can be written as one
// expression takes the place of its calls, where that makes the script no longer. The minifier would make a closure at
// each call instead.

import ts from "typescript";
import { effectsIn, isWritten } from "../effects.js";
import { isInternal } from "../internals.js";
import { parse, propertyUse, render, rewrite, type Source, walk } from "../source.js";
import { type AsExpression, asExpression } from "./as-expression.js";
import { type Call, Flow, UNDEFINED } from "./flow.js";

/** Once minified, a declaration takes about this many bytes beside its parameters and its body. */
const DECLARATION = 16;

interface Inlined extends AsExpression {
  readonly body: ts.Node;
  /** The parameters that become variables of the caller. Each of the others gives way to its argument. */
  readonly held: readonly string[];
}

/** `mayAddVariables` lets a function that is called at one place bring its variables, which makes a larger frame. */
export function inlineFunctions(source: Source, mayAddVariables: boolean): Source {
  const statements = parse(source);
  const flow = new Flow(statements);
  const hasEffect = effectsIn(statements);
  const inlined = new Map<ts.Node, Inlined>();
  const gone = new Set<ts.Node>();
  const hosts = new Set<ts.Node>();
  /** The functions that go into code outside the core. */
  const leavers = new Set<ts.Node>();
  const core = new Set<ts.Node>(statements.flatMap(({ node, role }) => (role === "core" ? [node] : [])));
  const isIn = (owners: ReadonlySet<ts.Node>, call: Call): boolean =>
    !!ts.findAncestor(call, (node) => owners.has(node));

  /** The properties of the field tables are known, and shortened, only in the core. So code that has one must stay there. */
  function needsCore(code: ts.Node): boolean {
    if (ts.isIdentifier(code)) return !!propertyUse(code) && isInternal(code, "core") && !isInternal(code, "generated");
    const body = inlined.get(code)?.body;
    return (!!body && needsCore(body)) || !!code.forEachChild(needsCore);
  }

  /** Those that were put in place inside a function leave with it. */
  function markLeaving(callee: ts.Node): void {
    leavers.add(callee);
    walk(callee, (node) => {
      const body = inlined.get(node)?.body;
      if (body) markLeaving(body.parent);
    });
  }

  /** An argument is worked out before the call. In its parameter's place that happens later, or twice, or never. */
  function canWait(call: Call, index: number, uses: readonly ts.Identifier[], body: ts.Node): boolean {
    const argument = call.arguments![index];
    if (uses.some(isWritten)) return false;
    if (!argument || ts.isLiteralExpression(argument) || argument.kind === ts.SyntaxKind.ThisKeyword) return true;
    if (call.arguments!.some(hasEffect)) return false;
    if (!hasEffect(body) && uses.length <= 1) return true;
    const caller = ts.findAncestor(argument, ts.isFunctionLike);
    const isSafe = (write: ts.Node): boolean => ts.findAncestor(write, ts.isFunctionLike) === caller;
    const declaration = ts.isIdentifier(argument) ? flow.declarationOf(argument) : undefined;
    const scope = declaration && ts.findAncestor(declaration, ts.isFunctionLike);
    return !!declaration && flow.usesOf(declaration.text, scope).filter(isWritten).every(isSafe);
  }

  for (const [callee, calls] of flow.calls) {
    const found = asExpression(callee);
    if (found === undefined || calls.some((call) => !ts.isCallExpression(call) || flow.isUsers(call))) continue;
    const { parameters, locals } = found;
    const body = (callee as ts.FunctionDeclaration).body!;
    if ([...parameters, ...locals].some((name) => flow.usesOf(name, callee).some(propertyUse))) continue;
    if (calls.some((call) => call.arguments!.length > parameters.length)) continue;
    const held = parameters.filter((name, i) =>
      calls.some((call) => !canWait(call, i, flow.usesOf(name, callee), body)),
    );
    const [inPlace, asCall] = [sizeOf(body), 2 + 2 * parameters.length];
    const isWorthIt =
      held.length + locals.length > 0
        ? mayAddVariables && calls.length === 1 && bodyAround(calls[0]!) !== undefined
        : calls.length * (inPlace - asCall) <= inPlace + asCall + DECLARATION;
    // Functions that call each other in a circle cannot all go.
    if (!isWorthIt || calls.some((call) => leadsTo(callee, call, inlined))) continue;
    const leaves = calls.some((call) => !isIn(core, call) || isIn(leavers, call));
    if (leaves && needsCore(body)) continue;
    // In one pass, a function either takes in another's variables or goes itself.
    const host = held.length + locals.length > 0 ? bodyAround(calls[0]!)!.parent : undefined;
    if (hosts.has(callee) || (host && gone.has(host))) continue;
    if (host) hosts.add(host);
    if (leaves) markLeaving(callee);
    gone.add(callee);
    for (const call of calls) inlined.set(call, { ...found, body, held });
  }

  let count = 0;
  /** `given` has the text for each name of the function that is being put in place. `added` gains the new variables. */
  function textOf(part: ts.Node | string | undefined, given: ReadonlyMap<string, string>, added: string[]): string {
    if (typeof part !== "object") return part ?? UNDEFINED;
    return render(part, (node) => {
      if (gone.has(node)) return "";
      if (ts.isIdentifier(node)) return propertyUse(node) ? undefined : given.get(node.text);
      if (ts.isBlock(node) && ts.isFunctionLike(node.parent)) {
        const own: string[] = [];
        const text = node.statements.map((each) => textOf(each, given, own)).join("\n");
        return `{${own.length > 0 ? `var ${own.join()};` : ""}\n${text}}`;
      }
      const found = inlined.get(node);
      if (found === undefined) return undefined;
      const { parameters, locals, held, pieces } = found;
      const values = new Map(
        parameters.map((name, i) => [name, `(${textOf((node as Call).arguments![i], given, added)})`]),
      );
      const variables = new Map([...held, ...locals].map((name) => [name, `${name}$${count++}`]));
      added.push(...variables.values());
      const inner = new Map([...values, ...variables]);
      const start = held.map((name) => `${variables.get(name)} = ${values.get(name)}, `).join("");
      return `(${start}${pieces.map((piece) => textOf(piece, inner, added)).join("")})`;
    });
  }
  const code = rewrite(statements, ({ role }) => (role === "user" ? undefined : (node) => textOf(node, new Map(), [])));
  return { ...source, code };
}

/** The body of the function that a call stands in, if it can be given variables that the call sees. */
function bodyAround(call: Call): ts.Block | undefined {
  const owner = ts.findAncestor(
    call,
    (node) => ts.isFunctionLike(node) || ts.isClassLike(node) || ts.isParameter(node),
  );
  const body = (owner as ts.FunctionLikeDeclaration | undefined)?.body;
  return body && ts.isBlock(body) ? body : undefined;
}

/** Whether a call lies in this code, or would once the calls in it are replaced. */
function leadsTo(code: ts.Node, call: Call, inlined: ReadonlyMap<ts.Node, Inlined>): boolean {
  const body = inlined.get(code)?.body;
  return (
    code === call ||
    (!!body && leadsTo(body, call, inlined)) ||
    !!code.forEachChild((each) => leadsTo(each, call, inlined))
  );
}

/** About how many bytes a body has once it is an expression, and minified. */
function sizeOf(body: ts.Node): number {
  let size = body.getText().replace(/\breturn\b|[\s;]|^\{|\}$/g, "").length;
  walk(body, (node) => {
    const keepsName =
      ts.isIdentifier(node) && (propertyUse(node) ? !node.text.startsWith("$") : node.text in globalThis);
    if (ts.isIdentifier(node) && !keepsName) size -= node.text.length - 1;
  });
  return size;
}
