// njs has a stack of 64 KiB, and gives a function a frame with a slot for each argument of each call in it. The two long
// functions of a script are the one around it all, and the decoder of an `optimize=speed` message.

import ts from "typescript";
import { decodeMethod, names as runtime } from "../../../runtime/bundling.js";
import { isCallOf } from "../internals.js";
import { type Edit, parse, propertyUse, rewrite, type Source, walk } from "../source.js";
import { rejoinCodecs } from "../trim/rejoin.js";

// The unit is the share of a frame that a decoder takes for one tag. With fields of any one kind, njs 0.7.9 held 213.
const STACK = 160;
const STRAIGHT_LINE_LEVEL = 4;
const TABLE_LEVEL = 12;

interface Level {
  readonly frame: number;
  readonly children: ReadonlySet<string>;
}

/** How many levels of these messages fit the stack, up to `limit`; -1 if some message does not fit on its own. */
export function fittingDepth(source: Source, limit: number): number {
  const levels = new Map<string, Level>();
  for (const { node, role } of parse(rejoinCodecs(source))) {
    if (role !== "generated") continue;
    const declarations = ts.isVariableStatement(node) ? node.declarationList.declarations : [node];
    for (const declaration of declarations) {
      const frame = frameOf(declaration);
      const name = (declaration as ts.NamedDeclaration).name?.getText();
      if (frame > 0 && name) levels.set(name, { frame, children: childrenOf(declaration) });
    }
  }
  // The most stack that each message takes with `depth` levels inside it.
  let needs = new Map<string, number>();
  for (let depth = 0; depth <= limit; depth++) {
    const inner = needs;
    const deepestOf = (names: Iterable<string>): number => Math.max(0, ...Array.from(names, (n) => inner.get(n) ?? 0));
    needs = new Map(Array.from(levels, ([name, { frame, children }]) => [name, frame + deepestOf(children)]));
    if (Math.max(...needs.values()) > STACK) return depth - 1;
  }
  return limit;
}

/** 0 for anything but a message. */
function frameOf(declaration: ts.Node): number {
  let frame = 0;
  walk(declaration, (node) => {
    if (isCallOf(node, runtime.tableClass)) frame = TABLE_LEVEL;
    if (!ts.isMethodDeclaration(node) || node.name.getText() !== decodeMethod) return;
    frame += STRAIGHT_LINE_LEVEL;
    const deeper = `${node.parameters[3]?.name.getText()} - 1`;
    walk(node, (each) => {
      if (readsOneTag(each)) frame += each.getText().includes(deeper) ? 2 : 1;
    });
  });
  return frame;
}

/** A decoder picks its fields by a `switch`, or by comparing a variable with a tag. */
function readsOneTag(node: ts.Node): boolean {
  if (ts.isCaseClause(node)) return true;
  return (ts.isIfStatement(node) || ts.isWhileStatement(node)) && /^\w+ === -?[\de]+$/.test(node.expression.getText());
}

/** A decoder calls `finishVarint` for each field that it predicts. This passes the arguments outside the frame. */
export function shareArguments(source: Source): Source {
  const name = (index: number): string => `__boundbufArgument${index}`;
  let relay = "";
  const edit: Edit = (node) => {
    if (!isCallOf(node, runtime.varint)) return undefined;
    const names = node.arguments.map((_, index) => name(index)).join();
    relay = `var ${names};\nfunction __boundbufVarint() { return ${node.expression.getText()}(${names}); }\n`;
    return `(${node.arguments.map((each, index) => `${name(index)} = ${each.getText()}`)}, __boundbufVarint())`;
  };
  const code = rewrite(parse(source), ({ role }) => (role === "generated" ? edit : undefined));
  return { ...source, code: relay + code };
}

function childrenOf(declaration: ts.Node): Set<string> {
  const names = new Set<string>();
  walk(declaration, (node) => {
    if (!isCallOf(node, runtime.childRow, runtime.groupRow)) return;
    // Within a class, esbuild calls it by a second name.
    const child = node.arguments[2]!.getText();
    names.add(child).add(child.replace(/^_/, ""));
  });
  return names;
}

/**
 * Puts the user's statements that end a script into a function of this name, to be called once the one around the script
 * has returned. `result` is what it returns. Gives undefined if an earlier statement needs one of them.
 */
export function deferEnding(source: Source, name: string, result: string): string | undefined {
  const statements = parse(source);
  const first = statements.findLastIndex(({ role }) => role !== "user") + 1;
  if (first === 0 || first === statements.length) return undefined;
  const declared = new Set<string>();
  for (const { node } of statements.slice(first)) noteDeclared(node, declared);
  let isNeeded = false;
  for (const { node } of statements.slice(0, first)) {
    walk(node, (each) => {
      isNeeded ||= ts.isIdentifier(each) && propertyUse(each) !== "property" && declared.has(each.text);
    });
  }
  if (isNeeded) return undefined;
  const start = statements[first]!.node.getStart();
  return `${source.code.slice(0, start)}function ${name}(){${source.code.slice(start)}\nreturn ${result}}`;
}

/** Adds the names that a statement declares outside any function. */
function noteDeclared(node: ts.Node, names: Set<string>): void {
  const isDeclaration = ts.isVariableDeclaration(node) || ts.isBindingElement(node) || ts.isFunctionDeclaration(node);
  if ((isDeclaration || ts.isClassDeclaration(node)) && node.name && ts.isIdentifier(node.name))
    names.add(node.name.text);
  if (!ts.isFunctionLike(node)) node.forEachChild((child) => noteDeclared(child, names));
}
