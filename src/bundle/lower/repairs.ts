// Where an engine has a built-in or a piece of syntax, but gives it an older meaning, the program's code takes another way.

import ts from "typescript";
import { compile, sourceNodeOf } from "../compile.js";
import type { Linked } from "../link.js";
import type { BuiltIns } from "./built-ins.js";
import { helperName } from "./helpers.js";
import type { Library } from "./library.js";
import type { Substitute } from "./substitutes.js";

const TYPED_ARRAY = /^(Big)?(Int|Uint|Float)\d+(Clamped)?Array$/;

export function repairs(linked: Linked, library: Library, builtIns: BuiltIns): Substitute {
  return (node, text) => {
    if (library.lacks("~stable-sort") && isSort(node)) {
      return `${helperName("stableSort")}(${text(node.expression.expression)}, ${text(node.arguments[0]!)})`;
    }
    if (library.lacks("~iterable-source") && ts.isNewExpression(node) && node.arguments?.length === 1) {
      const [type, source] = [node.expression.getText(), node.arguments[0]!];
      if (TYPED_ARRAY.test(type) && builtIns.isGlobal(type) && !ts.isSpreadElement(source) && mayIterate(linked, node))
        return `new ${type}(${helperName("indexable")}(${text(source)}))`;
    }
    if (library.lacks("~literal-prototype") && ts.isObjectLiteralExpression(node)) return withPrototype(node, text);
    return ts.isClassLike(node) && sharesVariables(node) ? inOwnFunction(node, text) : undefined;
  };
}

function isSort(node: ts.Node): node is ts.CallExpression & { expression: ts.PropertyAccessExpression } {
  if (!ts.isCallExpression(node) || ts.isOptionalChain(node) || !ts.isPropertyAccessExpression(node.expression))
    return false;
  const { name, expression } = node.expression;
  const isPlain = node.arguments.length === 1 && !ts.isSpreadElement(node.arguments[0]!);
  return name.text === "sort" && isPlain && expression.kind !== ts.SyntaxKind.SuperKeyword;
}

/** Whether the types leave open that a typed array is made from something that only an iterator can read. */
function mayIterate(linked: Linked, made: ts.NewExpression): boolean {
  const call = sourceNodeOf(linked, made.expression)?.parent;
  const source = call && ts.isNewExpression(call) ? call.arguments?.[0] : undefined;
  if (source === undefined) return true;
  const checker = compile(linked).getTypeChecker();
  const type = checker.getTypeAtLocation(source);
  const isIndexed = (part: ts.Type): boolean =>
    (part.flags & (ts.TypeFlags.NumberLike | ts.TypeFlags.Null | ts.TypeFlags.Undefined)) !== 0 ||
    checker.isArrayType(part) ||
    checker.isTupleType(part) ||
    TYPED_ARRAY.test(part.symbol?.name) ||
    /^(Shared)?ArrayBuffer$/.test(part.symbol?.name);
  return !(type.isUnion() ? type.types : [type]).every(isIndexed);
}

/** In ES5, `__proto__` is a key like any other. */
function withPrototype(node: ts.ObjectLiteralExpression, text: (part: ts.Node) => string): string | undefined {
  const setter = node.properties.find(
    (member) => ts.isPropertyAssignment(member) && /^"?__proto__"?$/.test(member.name.getText()),
  );
  if (setter === undefined || isPattern(node)) return undefined;
  const source = node.getSourceFile().text;
  // The members keep their order and their lines.
  const members = node.properties.map((member) => {
    const own = member === setter ? `"@@proto": ${text((member as ts.PropertyAssignment).initializer)}` : text(member);
    return source.slice(member.pos, member.getStart()) + own;
  });
  return `${helperName("withPrototype")}({${members.join()}${source.slice(node.properties.end, node.end)})`;
}

function isPattern(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) return parent.left === node;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === node;
  const isPart = ts.isPropertyAssignment(parent) || ts.isArrayLiteralExpression(parent);
  return (isPart || ts.isObjectLiteralExpression(parent)) && isPattern(parent);
}

/** Lowering keeps private members and computed keys in variables of the function, which all turns of a loop would share. */
function sharesVariables(node: ts.ClassLikeDeclaration): boolean {
  const around = ts.findAncestor(node, (each) => ts.isIterationStatement(each, false) || ts.isFunctionLike(each));
  if (around === undefined || ts.isFunctionLike(around)) return false;
  const head = [...(node.heritageClauses ?? []), ...node.members.flatMap(({ name }) => name ?? [])];
  // These would lose their meaning in a function.
  if (head.some((part) => /\b(yield|await)\b/.test(part.getText()))) return false;
  return node.members.some((member) => ts.isPropertyDeclaration(member) || member.name?.getText().startsWith("#"));
}

function inOwnFunction(node: ts.ClassLikeDeclaration, text: (part: ts.Node) => string): string {
  const source = node.getSourceFile().text;
  let [result, position] = ["", node.getStart()];
  node.forEachChild((part) => {
    result += source.slice(position, part.getStart()) + text(part);
    position = part.end;
  });
  // esbuild would take a function without a parameter away again.
  const made = `(((__boundbufTurn) => ${result}${source.slice(position, node.end)})(0))`;
  return ts.isClassDeclaration(node) ? `let ${node.name!.text} = ${made};` : made;
}
