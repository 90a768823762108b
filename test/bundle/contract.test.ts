// runtime/bundling.ts makes promises that its types cannot. These tests have the compiler find what each name stands for in
// the runtime. When one fails, change the declaration, or give the new property a `$`.
import { readFileSync } from "node:fs";
import { relative } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import * as declared from "../../runtime/bundling.js";
import * as programSettings from "../../runtime/host/program.js";
import { isOperation, isWritten } from "../../src/bundle/effects.js";
import { constantsFor, engines } from "../../src/bundle/engines.js";
import { isAmong, roleOf, runtimeFolder } from "../../src/bundle/modules.js";
import { propertyUse, walk } from "../../src/bundle/source.js";

const { contextSettings, ownProperties, recordProperties, sharedCalls, sharedMethods } = declared;

const paths = ts.sys.readDirectory(runtimeFolder, [".ts"]).filter((path) => !path.includes("host-plain"));
const core = paths.filter((path) => roleOf(path, readFileSync(path, "utf8")) === "core");
const options = { lib: ["lib.es2023.d.ts"], types: [], module: ts.ModuleKind.NodeNext, strict: true };
const program = ts.createProgram(core, options);
const checker = program.getTypeChecker();

/** Each place where the core's code names a property, with the classes and interfaces that declare it. */
const uses = core.flatMap((path) => {
  const file = program.getSourceFile(path)!;
  const found: ts.Identifier[] = [];
  walk(file, (node) => {
    if (ts.isIdentifier(node) && propertyUse(node) && !ts.findAncestor(node, ts.isTypeNode)) found.push(node);
  });
  return found.map((node) => ({
    node,
    name: node.text,
    receiver: ts.isPropertyAccessExpression(node.parent) ? node.parent.expression.getText() : undefined,
    owners: declarationsOf(node).map(ownerOf),
    place: `${relative(runtimeFolder, path)}:${file.getLineAndCharacterOfPosition(node.getStart()).line + 1} ${node.text}`,
  }));
});

function declarationsOf(node: ts.Identifier): readonly ts.Declaration[] {
  const { parent } = node;
  const literal = ts.isObjectLiteralExpression(parent.parent) ? checker.getContextualType(parent.parent) : undefined;
  const whole = ts.isBindingElement(parent) ? checker.getTypeAtLocation(parent.parent) : literal;
  const symbol = whole ? checker.getNonNullableType(whole).getProperty(node.text) : checker.getSymbolAtLocation(node);
  return symbol?.declarations ?? [];
}

function ownerOf({ parent }: ts.Declaration): string {
  const file = parent.getSourceFile();
  const name =
    (parent as ts.NamedDeclaration).name?.getText() ?? `literal in ${relative(runtimeFolder, file.fileName)}`;
  return program.isSourceFileDefaultLibrary(file) ? `built-in ${name}` : name;
}

/** The places where one of these names is used against a rule. */
function breaches(names: readonly unknown[], isAllowed: (use: (typeof uses)[number]) => boolean): string[] {
  return uses
    .filter((use) => names.includes(use.name) && !isAllowed(use))
    .map(({ place, owners }) => `${place} of ${owners}`);
}

test("each name on the lists is in use", () => {
  const listed = [...recordProperties, ...ownProperties, ...sharedMethods, ...contextSettings];
  expect(listed.filter((name) => !uses.some((use) => use.name === name))).toEqual([]);
});

test("the names of the field tables' properties stand for nothing else", () => {
  const isRecord = (owner: string) =>
    /^(Field|Table|LazyTable|Oneof|Maker|\w+Facts|IntegerField|NamedField|Shape|literal in struct\/facts\.ts|PathScope|TypeTable|literal in codegenv1\/rows\.ts)$/.test(
      owner,
    );
  const isAllowed = ({ receiver, owners }) => receiver === "Math" || (owners.length > 0 && owners.every(isRecord));
  expect(breaches(recordProperties, isAllowed)).toEqual([]);
});

/** A read of the options in the constructor of `Context`. */
function isOption({ node, receiver }: (typeof uses)[number]): boolean {
  const owner = ts.findAncestor(node, ts.isConstructorDeclaration);
  return owner?.parent.name?.text === declared.names.context && receiver === owner.parameters[1]!.name.getText();
}

test("a name that may be hidden is never the host's, and is read from options only where a context is made", () => {
  const isAllowed = (use) =>
    use.owners.length > 0 &&
    use.owners.every((owner) => !owner.startsWith("built-in") && owner.endsWith("Options") === isOption(use));
  expect(breaches(ownProperties, isAllowed)).toEqual([]);
});

test("the core calls a method that arrays have too on its own objects only as it declares", () => {
  const isDeclared = (node: ts.Identifier, owner: string) =>
    sharedCalls.some(({ user, method, owner: type }) => {
      const isTable = type === "Table" && owner === "MessageFacts";
      const hasUser = user === type || new RegExp(`export function ${user}[(<]`).test(node.getSourceFile().text);
      return method === node.text && (owner === (type ?? owner) || isTable) && hasUser;
    });
  const isAllowed = ({ node, receiver, owners }) =>
    [undefined, "this", "super"].includes(receiver) ||
    (owners.length > 0 && owners.every((owner) => owner.startsWith("built-in") || isDeclared(node, owner)));
  expect(breaches(sharedMethods, isAllowed)).toEqual([]);
});

test("a context's settings are written by its constructor alone", () => {
  const isAllowed = (use) =>
    isWritten(use.node.parent)
      ? ts.findAncestor(use.node, ts.isConstructorDeclaration)?.parent.name?.text === "Context"
      : use.owners.join() === (isOption(use) ? "ContextOptions" : "Context");
  expect(breaches(contextSettings, isAllowed)).toEqual([]);
});

test("each module that is declared is there", () => {
  const places = [...declared.core, ...declared.notCore, ...declared.settable, ...Object.values(declared.modules)];
  const all = ts.sys.readDirectory(runtimeFolder, [".ts"]);
  expect(places.filter((place) => !all.some((path) => isAmong(path, [place])))).toEqual([]);
});

test("each constant that the bundler sets is declared once, with a literal", () => {
  const text = paths.flatMap((path) => (isAmong(path, declared.settable) ? readFileSync(path, "utf8") : [])).join("");
  const settings = Object.assign({}, programSettings, ...Object.values(engines).map(constantsFor));
  const countOf = (name: string) => text.match(new RegExp(`^export const ${name}\\b[^=]*= \\w+;`, "gm"))?.length;
  expect([...Object.keys(settings), ...declared.kindFlags].filter((name) => countOf(name) !== 1)).toEqual([]);
});

test("a flag of a kind is only ever a mask, which is never compared with itself", () => {
  const { AmpersandToken, BarToken } = ts.SyntaxKind;
  const misuses: string[] = [];
  for (const path of core.filter((each) => each.includes("struct"))) {
    const masks = [...declared.kindFlags];
    walk(program.getSourceFile(path)!, (node) => {
      if (!ts.isIdentifier(node) || !masks.includes(node.text)) return;
      if (ts.isImportSpecifier(node.parent) || ts.isVariableDeclaration(node.parent)) return;
      const user = ts.findAncestor(
        node.parent,
        (each) => !ts.isParenthesizedExpression(each) && !isOperation(each, BarToken) && each.getText()[0] !== "~",
      )!;
      if (ts.isVariableDeclaration(user)) masks.push(user.name.getText());
      else if (!isOperation(user, AmpersandToken) && !/^has\(/.test(user.getText())) misuses.push(user.getText());
    });
  }
  expect(misuses).toEqual([]);
});

test("each class that has the members of a public interface is declared to stand behind one", () => {
  const classes: ts.InterfaceType[] = [];
  const interfaces = new Map<string, ts.Type>();
  for (const path of core) {
    walk(program.getSourceFile(path)!, (node) => {
      if (ts.isClassDeclaration(node)) classes.push(checker.getTypeAtLocation(node) as ts.InterfaceType);
      if (ts.isInterfaceDeclaration(node)) interfaces.set(node.name.text, checker.getTypeAtLocation(node));
    });
  }
  const lineOf = (type: ts.Type): string[] => [
    type.symbol.name,
    ...(((type as ts.TypeReference).target ?? type).getBaseTypes() ?? []).flatMap(lineOf),
  ];
  const all = Object.values(declared.implementers).flat();
  const strangers = Object.keys(declared.implementers).flatMap((name) => {
    const members = interfaces
      .get(name)!
      .getProperties()
      .filter((member) => /^[a-z]/.test(member.name));
    const alike = classes.filter((type) => members.every((member) => type.getProperty(member.name)));
    expect(alike.length).toBeGreaterThan(1);
    return alike
      .filter((type) => !lineOf(type).some((each) => all.includes(each)))
      .map((type) => `${type.symbol.name} for ${name}`);
  });
  expect(strangers).toEqual([]);
});

test("the host on plain arrays exports all that the usual one does", async () => {
  const [usual, plain] = await Promise.all([
    import("../../runtime/host/host.js"),
    import("../../runtime/host/host-plain.js"),
  ]);
  expect(Object.keys(plain).sort()).toEqual(Object.keys(usual).sort());
});
