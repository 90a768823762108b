// What a program gives to `assign` and `encodeObject`. Most of their code is for kinds of field that its messages may lack.

import ts from "typescript";
import { assigners, createMethod } from "../../../runtime/bundling.js";
import { roleOf } from "../modules.js";
import { isValue } from "./syntax.js";
import { objectsOf, type Types } from "./types.js";

export interface Assignment {
  /** Fields that the message has. A value of its type can be any message with these, so an empty list allows all. */
  readonly fields: readonly string[];
  /** Whether what it is given may be, or hold, a message or the value of a field. */
  readonly takesStored: boolean;
}

export function assignmentsAt(types: Types, node: ts.Node): Assignment[] {
  const symbol = isValue(node) && !ts.isCallExpression(node) ? types.of(node).symbol : undefined;
  const positions = Object.entries(assigners).find(([name]) => name === symbol?.name)?.[1];
  if (positions === undefined || !symbol!.declarations?.some((each) => types.isOurs(each))) return [];
  const call = node.parent;
  const given = ts.isCallExpression(call) && call.expression === node ? call.arguments : undefined;
  const [target, source] = [given?.[positions.target], given?.[positions.source]];
  if (!target || !source || given!.some(ts.isSpreadElement)) return [{ fields: [], takesStored: true }];
  const takesStored = types.holds(types.of(source));
  return objectsOf(types.of(target)).map((type) => ({ fields: fieldsOf(types, type), takesStored }));
}

/** For a message, or a message's class. */
function fieldsOf({ checker }: Types, type: ts.Type): string[] {
  const create = checker.getApparentType(type).getProperty(createMethod);
  const made = create && checker.getTypeOfSymbol(create).getCallSignatures()[0]?.getReturnType();
  const isField = (each: ts.Declaration): boolean => {
    const { fileName, text } = each.getSourceFile();
    return ts.isPropertySignature(each) && roleOf(fileName, text) === "generated";
  };
  const members = checker.getApparentType(made ?? type).getProperties();
  return members.flatMap(({ name, declarations }) => (declarations?.every(isField) ? name : []));
}
