import ts from "typescript";
import { type Edit, parse, render, rewrite, type Source, soleVariable } from "./source.js";

const helper = "__boundbufClass";

/** Stands for `this`, which a minifier cannot shorten. Where that saves nothing, it puts `this` back. */
const self = "__boundbufThis";

const helperCode = `function ${helper}(base, type, members) {
  type.prototype = Object.create(base.prototype);
  members.constructor = type;
  for (var key in members) {
    var member = Object.getOwnPropertyDescriptor(members, key);
    member.enumerable = false;
    Object.defineProperty(type.prototype, key, member);
  }
  for (key in base) type[key] = base[key];
  return type;
}
`;

/**
 * Writes the runtime's classes as a constructor and one literal of methods. TypeScript's ES5 form of a class has to
 * allow for any base, and takes a tenth more bytes for the same prototypes.
 */
export function flattenClasses(source: Source): Source {
  const edit: Edit = (node) => {
    if (ts.isClassDeclaration(node)) return flatten(node, node.name!.text);
    const declaration = soleVariable(node);
    const value = declaration?.initializer;
    return value && ts.isClassExpression(value) ? flatten(value, declaration.name.getText()) : undefined;
  };
  const code = rewrite(parse(source), ({ role }) => (role === "core" ? edit : () => undefined));
  return { ...source, code: helperCode + code };
}

/** Gives undefined for a class with a kind of member that the runtime does not use, which TypeScript then lowers. */
function flatten(node: ts.ClassLikeDeclaration, name: string): string | undefined {
  if (!node.members.every(isSimple)) return undefined;
  const base = node.heritageClauses?.[0]?.types[0]?.getText();
  const text = (part: ts.Node): string => render(part, edit);
  const edit: Edit = (part) => {
    if (ts.isIdentifier(part) && part.text === node.name?.text) return name;
    if (part.kind === ts.SyntaxKind.ThisKeyword && sharesThis(part, node)) return self;
    if (!ts.isCallExpression(part)) return undefined;
    const callee = part.expression.getText();
    if (!/^super\b/.test(callee)) return undefined;
    const args = [self, ...part.arguments.map(text)].join(", ");
    return callee === "super"
      ? `(${base}.call(${args})${fields})`
      : `${base}.prototype${callee.slice(5)}.call(${args})`;
  };
  // Each starts with a comma, to follow another expression.
  const fields: string = node.members
    .filter(ts.isPropertyDeclaration)
    .map(({ name, initializer }) => (initializer ? `, ${self}.${name.getText()} = ${text(initializer)}` : ""))
    .join("");
  const asFunction = ({ parameters, body }: ts.FunctionLikeDeclaration, first = ""): string =>
    `function (${parameters.map(text).join(", ")}) {var ${self} = this;${first}${text(body!).slice(1)}`;

  let type = `function () {var ${self} = this;${base ? `${base}.apply(this, arguments)` : "0"}${fields};}`;
  const methods: string[] = [];
  const assignments: string[] = [];
  for (const member of node.members) {
    if (ts.isConstructorDeclaration(member)) {
      type = asFunction(member, base ? "" : `0${fields};`);
    } else if (ts.isMethodDeclaration(member) && !isPlainMember(member)) {
      const key = ts.isIdentifier(member.name) ? `.${member.name.text}` : member.name.getText();
      assignments.push(`${name}${member.modifiers ? "" : ".prototype"}${key} = ${asFunction(member)};\n`);
    } else if (!ts.isPropertyDeclaration(member)) {
      const method = member as ts.MethodDeclaration;
      const head = method.getText().slice(0, method.name.end - method.getStart());
      methods.push(head + asFunction(method).slice("function ".length));
    }
  }
  return `var ${name} = ${helper}(${base ?? "Object"}, ${type}, {\n${methods.join(",\n")}\n});\n${assignments.join("")}`;
}

function sharesThis(node: ts.Node, owner: ts.ClassLikeDeclaration): boolean {
  const scope = ts.findAncestor(
    node,
    (each) => ts.isClassElement(each) || (ts.isFunctionLike(each) && !ts.isArrowFunction(each)),
  );
  return scope?.parent === owner && !ts.findAncestor(node, ts.isParameter);
}

function isSimple(member: ts.ClassElement): boolean {
  if (ts.isConstructorDeclaration(member) || isPlainMember(member)) return true;
  if (!ts.isMethodDeclaration(member) || member.asteriskToken || ts.isPrivateIdentifier(member.name)) return false;
  return (member.modifiers ?? []).every(({ kind }) => kind === ts.SyntaxKind.StaticKeyword);
}

function isPlainMember(member: ts.ClassElement): boolean {
  return member.name !== undefined && ts.isIdentifier(member.name) && !(member as ts.HasModifiers).modifiers;
}
