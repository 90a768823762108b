// Which methods a program can call on messages, lists and the runtime's other objects. The types answer that as long as
// every such object stays in the script, under a type that says what it is.

import { relative } from "node:path";
import ts from "typescript";
import { compile } from "./compile.js";
import { escapes, isValue } from "./escapes.js";
import type { Linked } from "./link.js";
import type { MemberUse } from "./shake.js";
import { Types } from "./types.js";

export interface Usage {
  /** What the user's modules read from such objects; undefined if they, or other code, may read anything. */
  readonly members: MemberUse[] | undefined;
  /** The first place that makes it so, as `file:line:column`. */
  readonly escape?: string;
}

export function findUsage(linked: Linked): Usage {
  const program = compile(linked);
  const types = new Types(program);
  const members: MemberUse[] = [];
  const visit = (node: ts.Node): ts.Node | undefined => {
    if (escapes(types, node)) return node;
    members.push(...membersRead(types, node));
    return node.forEachChild(visit);
  };
  let found = exportedObject(types, program.getSourceFile(linked.entry)!);
  for (const [path, { role }] of linked.modules) {
    if (role === "user") found ??= visit(program.getSourceFile(path)!);
  }
  return found ? { members: undefined, escape: placeOf(found) } : { members };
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
  const owner = declaration && !another && ts.isClassDeclaration(declaration.parent) ? declaration.parent : undefined;
  return [...uses, { name: parent.name.text, owner: owner && types.isOurs(owner) ? owner.name?.text : undefined }];
}

function mayBecomeText({ parent }: ts.Expression): boolean {
  if (ts.isPropertyAccessExpression(parent)) return /^(join|sort|toSorted|to\w*String)$/.test(parent.name.text);
  if (ts.isBinaryExpression(parent))
    return !/^(=|[!=]==|(&&|\|\||\?\?)=?|instanceof)$/.test(parent.operatorToken.getText());
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator !== ts.SyntaxKind.ExclamationToken;
  if (ts.isCallOrNewExpression(parent)) return /^(String|Number)$/.test(parent.expression.getText());
  return ts.isTemplateSpan(parent);
}

function placeOf(node: ts.Node): string {
  const file = node.getSourceFile();
  const { line, character } = file.getLineAndCharacterOfPosition(node.getStart());
  return `${relative(process.cwd(), file.fileName)}:${line + 1}:${character + 1}`;
}
