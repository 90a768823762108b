import ts from "typescript";
import { classOf, type Edit, parse, render, rewrite, type Source } from "../source.js";

/**
 * Turns the fields of the runtime's and of generated classes into assignments, which are smaller and faster than
 * definitions, and mean the same there. Each derived class gets a constructor, so that none needs `arguments`.
 */
export function assignFields(source: Source): Source {
  const statements = parse(source);
  const classes = new Map(statements.flatMap(({ node }) => classOf(node) ?? []).map(({ name, node }) => [name, node]));

  /** The parameters that a class takes if it has no constructor of its own. */
  function inherited(node: ts.ClassLikeDeclaration): string {
    const heritage = node.heritageClauses?.[0]?.types[0];
    if (heritage === undefined) return "";
    const base = classes.get(heritage.getText());
    if (base === undefined) return "...__args";
    const parameters = base.members.find(ts.isConstructorDeclaration)?.parameters;
    if (parameters === undefined) return inherited(base);
    return parameters.map(({ dotDotDotToken }, index) => `${dotDotDotToken ? "..." : ""}__arg${index}`).join(", ");
  }

  const edit: Edit = (statement) => {
    const found = classOf(statement);
    if (!found?.node.members.every(isAssignable)) return undefined;
    return withoutFields(found.node, found.name, inherited(found.node));
  };
  return { ...source, code: rewrite(statements, ({ role }) => (role === "user" ? undefined : edit)) };
}

function withoutFields(node: ts.ClassLikeDeclaration, name: string, inherited: string): string {
  const text = (part: ts.Node): string => render(part, edit);
  const edit: Edit = (part) => {
    if (ts.isIdentifier(part) && part.text === node.name?.text) return name;
    if (!ts.isCallExpression(part) || part.expression.kind !== ts.SyntaxKind.SuperKeyword) return undefined;
    // esbuild may have made the call part of a larger expression.
    return `(${[`super(${part.arguments.map(text).join(", ")})`, ...own].join(", ")})`;
  };
  const assignments = (target: string, statics: boolean): string[] =>
    node.members
      .filter(ts.isPropertyDeclaration)
      .filter((field) => field.initializer && isStatic(field) === statics)
      .map((field) => `${target}.${field.name.getText()} = ${text(field.initializer!)}`);
  const own = assignments("this", false);

  const heritage = node.heritageClauses?.[0]?.getText() ?? "";
  const members = node.members.flatMap((member) => {
    if (ts.isPropertyDeclaration(member)) return [];
    if (!ts.isConstructorDeclaration(member) || heritage) return text(member);
    return `constructor(${member.parameters.map(text).join(", ")}) {${own.join(", ")};${text(member.body!).slice(1)}`;
  });
  if (!node.members.some(ts.isConstructorDeclaration)) {
    members.push(`constructor(${inherited}) {${heritage && `super(${inherited});`}${own.join(", ")}}`);
  }
  const statics = assignments(name, true).map((assignment) => `\n${assignment};`);
  return `var ${name} = class ${heritage} {\n${members.join("\n")}\n};${statics.join("")}`;
}

function isAssignable(member: ts.ClassElement): boolean {
  if (!ts.isPropertyDeclaration(member)) return !ts.isClassStaticBlockDeclaration(member);
  return ts.isIdentifier(member.name) && !(isStatic(member) && /\bthis\b/.test(member.getText()));
}

export function isStatic(member: ts.ClassElement): boolean {
  return (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static) !== 0;
}
