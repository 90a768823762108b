import ts from "typescript";
import {
  accessorVerbs,
  addsAccessors,
  implementers,
  sharedCalls,
  sharedMethods,
  symbolKeys,
} from "../../../runtime/bundling.js";
import { isDeclared, isOperation } from "../effects.js";
import { isNamed } from "../internals.js";
import type { Role } from "../modules.js";
import { verbOf } from "../settings.js";
import {
  declaredName,
  GONE,
  parse,
  propertyUse,
  rewrite,
  type Source,
  type Statement,
  soleVariable,
} from "../source.js";

/** A use of a member. `owner` is the class that it is known to be read from. */
export interface MemberUse {
  readonly name: string;
  readonly owner?: string | undefined;
}

/** Code that is left out until something asks for its key: `name` for a variable, `.name` for a member. */
interface Candidate {
  readonly node: ts.Node;
  readonly role: Role;
  readonly owner?: string | undefined;
}

/**
 * Drops the methods of the runtime and of messages that nothing can call, and what only they needed; esbuild keeps a
 * class whole. `used` is what the user's code reads from such objects, or undefined if code outside the script may get
 * hold of one, in which case all public methods stay.
 */
export function shake(source: Source, used: readonly MemberUse[] | undefined): Source {
  const statements = parse(source);
  const related = kinship(statements);
  const waiting = new Map<string, Candidate[]>();
  const wantedFrom = new Map<string, Set<string | undefined>>();
  const dropped = new Set<ts.Node>();
  const pending: Candidate[] = [];

  function offer(key: string, candidate: Candidate): void {
    dropped.add(candidate.node);
    if (!waiting.get(key)?.push(candidate)) waiting.set(key, [candidate]);
    for (const owner of wantedFrom.get(key) ?? []) admit(candidate, owner);
  }

  function want(key: string, owner?: string): void {
    const owners = wantedFrom.get(key) ?? new Set();
    if (owners.has(owner)) return;
    wantedFrom.set(key, owners.add(owner));
    for (const candidate of waiting.get(key) ?? []) admit(candidate, owner);
  }

  function admit(candidate: Candidate, owner: string | undefined): void {
    if (related(candidate.owner, owner) && dropped.delete(candidate.node)) pending.push(candidate);
  }

  function wantMember({ name, owner }: MemberUse, role: Role): void {
    want(`.${name}`, owner);
    const verb = verbOf(name);
    if (verb && role !== "core") want(`.${verb}*`);
  }

  function scan(node: ts.Node, role: Role): void {
    if (ts.isIdentifier(node)) {
      const use = propertyUse(node);
      if (use !== "property" && !isDeclared(node)) want(node.text);
      for (const { user, owner, method } of sharedCalls)
        if (isNamed(node.text, user)) want(`.${String(method)}`, owner);
      if (use && asksForMember(node, role)) wantMember({ name: node.text, owner: ownerOfAccess(node.parent) }, role);
      if (role === "runtime" || (role === "core" && node.text === "String")) want(".toString");
    } else if (ts.isStringLiteralLike(node) && (role !== "user" || node.text.startsWith("$"))) {
      // The start of an accessor's name, as in `"set".concat(stem)`, is not the name of a list's method.
      if (role !== "core" || !ts.isPropertyAccessExpression(node.parent)) want(`.${node.text}`);
    }
    if (role !== "user" && iterates(node)) want(".Symbol.iterator");
    node.forEachChild((child) => {
      if (role === "core" && onlyForwards(child)) return void dropped.add(child);
      const key = role === "user" ? undefined : memberKey(child, used !== undefined);
      if (key === undefined) scan(child, role);
      else offer(key, { node: child, role, owner: className(node) });
    });
  }

  for (const use of used ?? []) wantMember(use, "user");
  for (const { node, role } of statements) {
    // The top-level functions, classes and constants of the runtime and of generated code have no effects.
    const name = role === "user" ? undefined : declaredName(node);
    if (name === undefined) pending.push({ node, role });
    else offer(name, { node, role });
  }
  for (const { node, role } of pending) scan(node, role);

  const code = rewrite(statements, () => (node) => {
    if (!dropped.has(node)) return undefined;
    return ts.isExpression(node) ? "0" : ts.isObjectLiteralExpression(node.parent) ? GONE : "";
  });
  return { ...source, code };
}

function asksForMember({ text, parent }: ts.Identifier, role: Role): boolean {
  if (role === "user") return text.startsWith("$");
  if (ts.isClassElement(parent) || ts.isObjectLiteralElement(parent)) return false;
  if (role !== "core" || ownerOfAccess(parent) !== undefined) return true;
  return !sharedMethods.includes(text as never);
}

/** The key that asks for a method, for an inner function, or for the code that adds one kind of accessor to messages. */
function memberKey(node: ts.Node, closed: boolean): string | undefined {
  if (ts.isClassLike(node.parent) && (ts.isMethodDeclaration(node) || ts.isAccessor(node))) {
    const { name } = node;
    if (ts.isIdentifier(name)) return closed || name.text.startsWith("$") ? `.${name.text}` : undefined;
    const known = Object.entries(symbolKeys).find(([key]) => isNamed(name.getText().slice(1, -1), key));
    return known && (closed || known[1] === undefined) ? `.${known[1] ?? "(never)"}` : undefined;
  }
  if (ts.isFunctionDeclaration(node)) return node.name!.text;
  if (isInternalEntry(node)) return `.${node.name.text}`;
  const verb = closed && verbAddedBy(node);
  return verb ? `.${verb}*` : undefined;
}

/** A member of an object literal that has a `$` name, and a value that takes no work to make. */
function isInternalEntry(node: ts.Node): node is ts.Node & { name: ts.Identifier } {
  if (
    !ts.isObjectLiteralExpression(node.parent) ||
    !/^\$[a-z]/.test((node as ts.NamedDeclaration).name?.getText() ?? "")
  )
    return false;
  return !ts.isPropertyAssignment(node) || isAtHand(node.initializer);
}

function isAtHand(value: ts.Expression): boolean {
  if (ts.isPropertyAccessExpression(value) || ts.isVoidExpression(value)) return isAtHand(value.expression);
  return ts.isIdentifier(value) || ts.isFunctionLike(value) || ts.isLiteralExpression(value);
}

/** "set" for a call or an assignment that gives a message a setter. Its first part is a name that starts with the verb. */
function verbAddedBy(node: ts.Node): string | undefined {
  const target =
    isOperation(node, ts.SyntaxKind.EqualsToken) && ts.isElementAccessExpression(node.left) ? node.left : undefined;
  const name = ts.isCallExpression(node) ? node.arguments[0] : target?.argumentExpression;
  const verb = name && accessorVerbs.find((each) => name.getText().startsWith(`"${each}".`));
  const isAdder = (each: ts.Node): boolean => ts.isFunctionDeclaration(each) && isNamed(each.name?.text, addsAccessors);
  return verb && ts.findAncestor(node, isAdder) ? verb : undefined;
}

/** Whether a method does nothing but call the one that it overrides, as one does that has lost its shortcut. */
function onlyForwards(node: ts.Node): boolean {
  if (!ts.isMethodDeclaration(node) || node.body?.statements.length !== 1) return false;
  const call = `super.${node.name.getText()}(${node.parameters.map((each) => each.getText()).join(", ")})`;
  return node.body.statements[0]!.getText() === `return ${call};`;
}

/** Whether the runtime's own code may iterate here. */
function iterates(node: ts.Node): boolean {
  if (ts.isIdentifier(node)) return ["iterator", "from", "Map", "Set"].includes(node.text) && !isLocal(node);
  if (ts.isBinaryExpression(node)) return ts.isArrayLiteralExpression(node.left);
  return [ts.isForOfStatement, ts.isSpreadElement, ts.isArrayBindingPattern, ts.isYieldExpression].some((is) =>
    is(node),
  );
}

function isLocal(node: ts.Identifier): boolean {
  return /^[a-z]/.test(node.text) && propertyUse(node) === undefined;
}

/** The class whose `this` or `super` a property is read from. */
function ownerOfAccess(node: ts.Node): string | undefined {
  const kind = ts.isPropertyAccessExpression(node) && node.expression.kind;
  if (kind !== ts.SyntaxKind.ThisKeyword && kind !== ts.SyntaxKind.SuperKeyword) return undefined;
  const member = ts.findAncestor(
    node,
    (each) => ts.isClassElement(each) || (ts.isFunctionLike(each) && !ts.isArrowFunction(each)),
  );
  return member && (className(member.parent) ?? "");
}

function className(node: ts.Node): string | undefined {
  return ts.isClassExpression(node) && ts.isVariableDeclaration(node.parent) ? node.parent.name.getText() : undefined;
}

/** Makes the test for whether one class is, or descends from, the other. Any class that is not known here may. */
function kinship(statements: readonly Statement[]): (a: string | undefined, b: string | undefined) => boolean {
  const bases = new Map<string | undefined, string | undefined>();
  for (const { node } of statements) {
    const value = soleVariable(node)?.initializer;
    if (value && ts.isClassExpression(value))
      bases.set(className(value), value.heritageClauses?.[0]?.types[0]?.getText());
  }
  // esbuild tells two classes of one name apart by a number, so such a name does not say which is meant.
  const numbered = [...bases.keys()].filter((name) => /\d$/.test(name!));
  const declared = new Set<string | undefined>(Object.values(implementers).flat());
  const isKnown = (name: string | undefined): boolean =>
    (bases.has(name) || declared.has(name)) && !numbered.some((each) => each !== name && isNamed(each, name!));
  const descends = (a: string | undefined, b: string | undefined): boolean =>
    a !== undefined && (a === b || !isKnown(a) || descends(bases.get(a), b));
  return (a, b) => !isKnown(a) || !isKnown(b) || descends(a, b) || descends(b, a);
}
