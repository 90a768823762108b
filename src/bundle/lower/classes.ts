import ts from "typescript";
import { classOf, type Edit, parse, render, rewrite, type Source } from "../source.js";
import { isStatic } from "./fields.js";

const helper = "__boundbufClass";

/** Stands for `this`, which a minifier cannot shorten. Where that saves nothing, it puts `this` back. */
const self = "__boundbufThis";

/** Statics are copied first, since Espruino counts a function's `prototype` among them. */
const helperCode = `function ${helper}(type, members, base) {
  base = base || Object;
  for (var key in base) type[key] = base[key];
  type.prototype = Object.create(base.prototype);
  members.constructor = type;
  for (key in members) Object.defineProperty(type.prototype, key, { value: members[key], writable: true, configurable: true });
  return type;
}
function ${helper}Getter(type, key, get) {
  Object.defineProperty(type.prototype, key, { get: get, configurable: true });
}
`;

/**
 * Lowers each class of the runtime and of generated code to ES5, as a constructor and one literal of methods:
 * TypeScript's form of a class has to allow for any base, and takes a tenth more bytes for the same prototypes.
 */
export function flattenClasses(source: Source): Source {
  let aliases = 0;
  const statements = parse(source);
  const classes = statements.flatMap(({ node }) => classOf(node) ?? []);
  const idle = new Set(classes.filter(({ node }) => constructsNothing(node)).map(({ name }) => name));
  const edit: Edit = (statement) => {
    const found = classOf(statement);
    return found && flatten(found.node, found.name, idle, () => `$$${(aliases++).toString(36)}`);
  };
  const code = rewrite(statements, ({ role }) => (role === "user" ? undefined : edit));
  return { ...source, code: helperCode + code };
}

function constructsNothing({ members, heritageClauses }: ts.ClassLikeDeclaration): boolean {
  const type = members.find(ts.isConstructorDeclaration);
  return !heritageClauses && members.every(isSimple) && type?.parameters.length === 0 && !type.body?.statements.length;
}

/**
 * Gives undefined for a kind of class that the runtime does not use, which TypeScript then lowers. `idle` names the
 * classes whose constructors need not be called.
 */
function flatten(
  node: ts.ClassLikeDeclaration,
  name: string,
  idle: ReadonlySet<string>,
  newAlias: () => string,
): string | undefined {
  const type = node.members.find(ts.isConstructorDeclaration);
  if (type === undefined || !node.members.every(isSimple)) return undefined;
  const base = node.heritageClauses?.[0]?.types[0]?.getText();
  // An overridden method stays on the prototype under another name, since `call` costs an interpreter a second call.
  const overridden = new Map<string, string>();

  const text = (part: ts.Node): string => render(part, edit);
  const edit: Edit = (part) => {
    if (part.kind === ts.SyntaxKind.ThisKeyword && sharesThis(part, node)) return self;
    if (ts.isPropertyAccessExpression(part) && part.expression.kind === ts.SyntaxKind.SuperKeyword) {
      if (!overridden.has(part.name.text)) overridden.set(part.name.text, newAlias());
      return `${self}.${overridden.get(part.name.text)}`;
    }
    if (!ts.isCallExpression(part) || part.expression.kind !== ts.SyntaxKind.SuperKeyword) return undefined;
    if (idle.has(base!) && part.arguments.length === 0) return "void 0";
    return `${base}.call(${[self, ...part.arguments.map(text)].join(", ")})`;
  };
  const signatureAndBody = ({ parameters, body }: ts.FunctionLikeDeclaration): string =>
    `(${parameters.map(text).join(", ")}) {var ${self} = this;${text(body!).slice(1)}`;

  const methods: string[] = [];
  const assignments: string[] = [];
  for (const member of node.members.filter((each) => each !== type) as ts.MethodDeclaration[]) {
    if (ts.isGetAccessor(member as ts.Node)) {
      assignments.push(`${helper}Getter(${name}, "${member.name.getText()}", function ${signatureAndBody(member)});\n`);
    } else if (ts.isIdentifier(member.name) && !isStatic(member)) {
      methods.push(member.getText().slice(0, member.name.end - member.getStart()) + signatureAndBody(member));
    } else {
      const key = ts.isIdentifier(member.name) ? `.${member.name.text}` : member.name.getText();
      assignments.push(
        `${name}${isStatic(member) ? "" : ".prototype"}${key} = function ${signatureAndBody(member)};\n`,
      );
    }
  }
  const create = `function ${signatureAndBody(type)}`;
  for (const [method, alias] of overridden) methods.push(`${alias}: ${base}.prototype.${method}`);
  const parts = [create, `{\n${methods.join(",\n")}\n}`, ...(base ? [base] : [])];
  const value = base || methods.length > 0 ? `/*@__PURE__*/ ${helper}(${parts.join(", ")})` : create;
  return `var ${name} = ${value};\n${assignments.join("")}`;
}

function sharesThis(node: ts.Node, owner: ts.ClassLikeDeclaration): boolean {
  const scope = ts.findAncestor(
    node,
    (each) => ts.isClassElement(each) || (ts.isFunctionLike(each) && !ts.isArrowFunction(each)),
  );
  return scope?.parent === owner && !ts.findAncestor(node, ts.isParameter);
}

function isSimple(member: ts.ClassElement): boolean {
  if (ts.isConstructorDeclaration(member)) return true;
  if (ts.isGetAccessor(member)) return ts.isIdentifier(member.name) && !isStatic(member);
  if (!ts.isMethodDeclaration(member) || member.asteriskToken) return false;
  if (!ts.isIdentifier(member.name) && !ts.isComputedPropertyName(member.name)) return false;
  if (isStatic(member) && /\bsuper\b/.test(member.getText())) return false;
  return (member.modifiers ?? []).every(({ kind }) => kind === ts.SyntaxKind.StaticKeyword);
}
