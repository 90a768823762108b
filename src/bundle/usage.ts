// Which methods a program can call on messages, lists and the runtime's other objects. The types answer that as long as
// every such object stays in the script, under a type that says what it is.

import { relative, resolve } from "node:path";
import ts from "typescript";
import { Annotations } from "./annotate.js";
import { compile } from "./compile.js";
import { isWritten } from "./effects.js";
import { escapes, isValue } from "./escapes.js";
import { implementers } from "./internals.js";
import type { Linked } from "./link.js";
import type { MemberUse } from "./shake.js";
import { objectsOf, Types } from "./types.js";

export interface Usage {
  /** What the user's modules read from such objects; undefined if they, or other code, may read anything. */
  readonly members: MemberUse[] | undefined;
  /** The first place that makes it so, as `file:line:column`. */
  readonly escape?: string;
  /** Whether any code may assign to a message's field, as JavaScript allows. */
  readonly mayAssign: boolean;
}

/** Each pass follows an object through one more untyped function or variable, and takes a compiler run. */
const MAX_PASSES = 6;

export function findUsage(linked: Linked): Usage {
  const annotations = new Annotations();
  for (let pass = 1; ; pass++) {
    const program = compile(annotations.apply(linked));
    const types = new Types(program);
    const members: MemberUse[] = [];
    const escaped = [exportedObject(types, program.getSourceFile(linked.entry)!) ?? []].flat();
    let mayAssign = false;
    const visit = (node: ts.Node): void => {
      if (escapes(types, node)) escaped.push(node);
      else members.push(...membersRead(types, node));
      mayAssign ||= assignsToMessage(types, node);
      node.forEachChild(visit);
    };
    for (const [path, { role }] of linked.modules) if (role === "user") visit(program.getSourceFile(path)!);
    if (escaped.length === 0) return { members, mayAssign };
    if (pass === MAX_PASSES || !annotations.learn(types, escaped)) {
      return { members: undefined, mayAssign: true, escape: placeOf(escaped[0]!, linked, annotations) };
    }
  }
}

function exportedObject(types: Types, entry: ts.SourceFile): ts.Node | undefined {
  const { checker } = types;
  const module = checker.getSymbolAtLocation(entry);
  const exported = module && checker.getExportsOfModule(module);
  const symbol = exported?.find((each) => types.givesAway(checker.getTypeOfSymbol(each)));
  return symbol && (symbol.declarations?.find((each) => each.getSourceFile() === entry) ?? entry);
}

function membersRead(types: Types, node: ts.Node): MemberUse[] {
  if (ts.isObjectBindingPattern(node) && types.holds(types.of(node))) {
    return node.elements.map(({ propertyName, name }) => ({ name: ((propertyName ?? name) as ts.Identifier).text }));
  }
  if (!isValue(node) || !types.holds(types.of(node))) return [];
  const { parent } = node;
  const uses: MemberUse[] = mayBecomeText(node) ? [{ name: "toString" }, { name: "valueOf" }] : [];
  if (!ts.isPropertyAccessExpression(parent)) return uses;
  const [declaration, another] = types.checker.getSymbolAtLocation(parent.name)?.declarations ?? [];
  const owners = (declaration && !another && types.isOurs(declaration) && classesOf(declaration.parent)) || [undefined];
  return [...uses, ...owners.map((owner) => ({ name: parent.name.text, owner }))];
}

function classesOf(node: ts.Node): readonly (string | undefined)[] | undefined {
  if (ts.isClassDeclaration(node)) return [node.name?.text];
  return ts.isInterfaceDeclaration(node) ? implementers.get(node.name.text) : undefined;
}

/** A write to a property of a message or of its parts. */
function assignsToMessage(types: Types, node: ts.Node): boolean {
  if (!(ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) || !isWritten(node)) return false;
  return objectsOf(types.of(node.expression)).some(
    (type) => types.holds(type) && type.getProperty("$ctx") !== undefined,
  );
}

function mayBecomeText({ parent }: ts.Expression): boolean {
  if (ts.isPropertyAccessExpression(parent)) return /^(join|sort|toSorted|to\w*String)$/.test(parent.name.text);
  if (ts.isBinaryExpression(parent))
    return !/^(=|[!=]==|(&&|\|\||\?\?)=?|instanceof)$/.test(parent.operatorToken.getText());
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator !== ts.SyntaxKind.ExclamationToken;
  if (ts.isCallOrNewExpression(parent)) return /^(String|Number)$/.test(parent.expression.getText());
  return ts.isTemplateSpan(parent);
}

function placeOf(node: ts.Node, { modules }: Linked, annotations: Annotations): string {
  const path = resolve(node.getSourceFile().fileName);
  const lines = modules
    .get(path)!
    .text.slice(0, annotations.originalPosition(path, node.getStart()))
    .split(/\r\n?|\n/);
  return `${relative(process.cwd(), path)}:${lines.length}:${lines.at(-1)!.length + 1}`;
}
