// What becomes of a value that is passed to a function.

import ts from "typescript";
import { objectsOf, type Types } from "./types.js";

type Call = ts.CallExpression | ts.NewExpression;

/** Whether the callee uses our objects only as the types show, be they in the argument or be they passed to it. */
export function isSafeArgument(types: Types, call: Call, argument: ts.Expression): boolean {
  const holds = types.holds(types.of(argument));
  // A callback gets hold of what its call is given, as in `Array.from(list, callback)`.
  if (![call, call.expression, ...call.arguments!].some((part) => types.holds(types.of(part)))) return true;
  if (!holds && objectsOf(types.of(argument)).length === 0) return true;
  const callee = types.checker.getResolvedSignature(call)?.declaration;
  const wanted = parameterTypeFor(types, call, argument);
  if (callee === undefined || wanted === undefined) return false;
  if (converterAt(types, argument)) return true;
  const index = call.arguments!.indexOf(argument);
  if (types.isOurs(callee)) {
    if (types.holds(wanted)) return !types.callsBack(wanted) || flowsInto(types, argument, wanted);
    // A type argument can hide what comes back, and a callback that takes `any` can make that the type argument.
    const declared = callee.parameters[index] ?? callee.parameters.at(-1);
    return !(holds && call.typeArguments) && (declared === undefined || !types.callsBack(types.of(declared)));
  }
  if (types.isBuiltIn(callee)) {
    const name = call.expression.getText();
    if (/^(String|Number|Boolean)$/.test(name)) return ts.isCallExpression(call) || name !== "Boolean";
    if (name === "Array.from" && index === 0) return keepsElementType(types, types.of(argument), wanted);
    const isKnown = name === "Array.from" || hasOurReceiver(types, call);
    return (isKnown || !holds) && flowsInto(types, argument, wanted);
  }
  // The body sees a parameter as it is declared, whatever the call's type arguments or overload.
  const isOverload =
    (ts.isFunctionDeclaration(callee) || ts.isClassElement(callee)) && !(callee as ts.MethodDeclaration).body;
  const parameter = callee.parameters[index];
  if (parameter === undefined || isOverload) return !holds && !types.holds(wanted);
  return flowsInto(types, argument, types.of(parameter));
}

/** The type that the call takes in an argument's place. Undefined if a spread leaves that open. */
export function parameterTypeFor(types: Types, call: Call, argument: ts.Expression): ts.Type | undefined {
  if (call.arguments!.some(ts.isSpreadElement)) return undefined;
  return types.checker.getResolvedSignature(call)?.getTypeParameterAtPosition(call.arguments!.indexOf(argument));
}

/** For a callback such as `String`, which makes a primitive of what it is passed, and does nothing else with it. */
export function converterAt(types: Types, node: ts.Node): { taken: ts.Type[]; isText: boolean } | undefined {
  const { parent } = node;
  if (!ts.isIdentifier(node) || !/^(String|Number|Boolean|BigInt|parseFloat|parseInt)$/.test(node.text))
    return undefined;
  if (!ts.isCallOrNewExpression(parent) || parent.expression === node) return undefined;
  const { checker } = types;
  if (!checker.getSymbolAtLocation(node)?.declarations?.every((each) => types.isBuiltIn(each))) return undefined;
  const wanted = parameterTypeFor(types, parent, node);
  const [signature, another] = wanted ? checker.getNonNullableType(wanted).getCallSignatures() : [];
  if (signature === undefined || another !== undefined) return undefined;
  const count = node.text === "Boolean" ? 0 : node.text === "parseInt" ? 2 : 1;
  const taken = Array.from({ length: count }, (_, index) => signature.getTypeParameterAtPosition(index));
  // Its own parameter is an `any`, which can become the call's type argument, and so say nothing of what it gets.
  const sources = [parent.arguments![0]!, (parent.expression as ts.PropertyAccessExpression).expression ?? parent];
  if (count > 0) taken.push(...sources.flatMap((source) => types.elementOf(types.of(source)) ?? []));
  return { taken, isText: /^(String|parseFloat)$/.test(node.text) };
}

/** `Array.from<any>(list)` would give our objects without their type. */
function keepsElementType(types: Types, source: ts.Type, wanted: ts.Type): boolean {
  if (!types.holds(source)) return true;
  const [given, taken] = [source, wanted].map((type) => types.elementOf(type));
  return given !== undefined && taken !== undefined && types.fits(given, taken);
}

export function hasOurReceiver(types: Types, { expression }: Call): boolean {
  return ts.isPropertyAccessExpression(expression) && types.holds(types.of(expression.expression));
}

/** Nothing else refers to a literal yet, so it may take another type as long as each of its members can. */
export function flowsInto(types: Types, node: ts.Expression, target: ts.Type): boolean {
  if (types.fits(types.of(node), target)) return true;
  const { checker } = types;
  const [whole, another] = objectsOf(target);
  if (whole === undefined || another !== undefined || types.isOwn(whole) || !types.holds(whole)) return false;
  if (ts.isArrayLiteralExpression(node)) {
    const element = checker.isArrayType(whole) && whole.getNumberIndexType();
    return !!element && node.elements.every((each) => flowsInto(types, each, element));
  }
  if (!ts.isObjectLiteralExpression(node)) return false;
  return node.properties.every((member) => {
    if (!member.name || !ts.isIdentifier(member.name) || ts.isAccessor(member)) return false;
    const property = whole.getProperty(member.name.text);
    const wanted = property ? checker.getTypeOfSymbol(property) : (whole.getStringIndexType() ?? checker.getAnyType());
    if (ts.isPropertyAssignment(member)) return flowsInto(types, member.initializer, wanted);
    return types.fits(types.of(member), wanted);
  });
}
