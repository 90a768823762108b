// The bundler renames and drops properties by name. These tests have the compiler find what each name stands for in the
// runtime. When one fails, change the list in src/bundle/internals.ts, or give the new property a `$`.
import { readFileSync } from "node:fs";
import { relative } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { isWritten } from "../../src/bundle/effects.js";
import { constantsFor, engines } from "../../src/bundle/engines.js";
import {
  arrayMethods,
  contextSettings,
  hiddenUnlessNamed,
  recordProperties,
  TYPED_SET,
} from "../../src/bundle/internals.js";
import { roleOf, runtimeFolder } from "../../src/bundle/modules.js";
import { propertyUse, walk } from "../../src/bundle/source.js";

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
function breaches(names: ReadonlySet<string>, isAllowed: (use: (typeof uses)[number]) => boolean): string[] {
  return uses
    .filter((use) => names.has(use.name) && !isAllowed(use))
    .map(({ place, owners }) => `${place} of ${owners}`);
}

test("each name on the lists is in use", () => {
  const listed = [...recordProperties, ...hiddenUnlessNamed, ...arrayMethods, ...contextSettings];
  expect(listed.filter((name) => !uses.some((use) => use.name === name))).toEqual([]);
});

test("the names of the field tables' properties stand for nothing else", () => {
  const isRecord = (owner: string) =>
    /^(Field|Table|Oneof|Maker|\w+Facts|IntegerField|Shape|literal in struct\/facts\.ts|PathScope|TypeTable|literal in codegenv1\/rows\.ts)$/.test(owner);
  const isAllowed = ({ receiver, owners }) => receiver === "Math" || (owners.length > 0 && owners.every(isRecord));
  expect(breaches(recordProperties, isAllowed)).toEqual([]);
});

test("a name that may be hidden is never the host's, and is read from options only under that name", () => {
  const isAllowed = ({ receiver, owners }) =>
    owners.length > 0 &&
    owners.every((owner) => !owner.startsWith("built-in") && owner.endsWith("Options") === (receiver === "options"));
  expect(breaches(hiddenUnlessNamed, isAllowed)).toEqual([]);
});

test("the core calls a method that arrays have too on no list but `this`", () => {
  const isAllowed = ({ receiver, owners }) =>
    [undefined, "this", "super"].includes(receiver) ||
    (owners.length > 0 && owners.every((owner) => /^(built-in|Table$|MessageFacts$)/.test(owner)));
  expect(breaches(arrayMethods, isAllowed)).toEqual([]);
});

test("a typed array's `set` is told from a list's by how it is spelled", () => {
  const isAllowed = ({ node, owners }) =>
    TYPED_SET.test(node.parent.getText()) === owners.every((owner) => owner.startsWith("built-in"));
  expect(breaches(new Set(["set"]), isAllowed)).toEqual([]);
});

test("a context's settings are written by its constructor alone", () => {
  const isAllowed = ({ node, owners, receiver }) =>
    isWritten(node.parent)
      ? ts.findAncestor(node, ts.isConstructorDeclaration)?.parent.name?.text === "Context"
      : owners.join() === (receiver === "options" ? "ContextOptions" : "Context");
  expect(breaches(contextSettings, isAllowed)).toEqual([]);
});

test("each constant that the bundler sets is a literal in the runtime", () => {
  const text = (name: string) => readFileSync(`${runtimeFolder}host/${name}.ts`, "utf8");
  for (const name of Object.keys(constantsFor(engines.es5))) {
    expect(text("host") + text("native")).toMatch(new RegExp(`const ${name}: \\w+ = (\\d+|true);`));
  }
});

test("the host on plain arrays exports all that the usual one does", async () => {
  const [usual, plain] = await Promise.all([
    import("../../runtime/host/host.js"),
    import("../../runtime/host/host-plain.js"),
  ]);
  expect(Object.keys(plain).sort()).toEqual(Object.keys(usual).sort());
});
