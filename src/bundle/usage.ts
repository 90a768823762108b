// Which methods a program can call on messages, lists and the runtime's other objects. The types answer that as long as
// every such object stays in the script, under a type that says what it is. Any doubt counts as an escape.

import ts from "typescript";
import { isOperation } from "./effects.js";
import { type Linked, runtimeFolder } from "./link.js";
import { roleOf } from "./modules.js";
import type { MemberUse } from "./shake.js";
import { walk } from "./source.js";

/** What the user's modules read from such objects, or undefined if other code may get hold of one. */
export function usedMembers({ entry, userModules, runtimeFolders }: Linked): MemberUse[] | undefined {
  const program = compile(userModules);
  const checker = program.getTypeChecker();
  const isOurs = (node: ts.Node): boolean => roleOf(node.getSourceFile().fileName, runtimeFolders) !== "user";
  const isBuiltIn = (node: ts.Node): boolean => program.isSourceFileDefaultLibrary(node.getSourceFile());
  const holds = holdsOurObjects(checker, isOurs, isBuiltIn);
  const typeOf = (node: ts.Node): ts.Type => checker.getTypeAtLocation(node);
  const isUntyped = (node: ts.Node): boolean => (typeOf(node).flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;

  function passesOn(call: ts.CallExpression | ts.NewExpression, argument: ts.Expression): boolean {
    const callee = checker.getResolvedSignature(call)?.declaration;
    if (callee === undefined) return true;
    if (isOurs(callee)) return false;
    if (isBuiltIn(callee)) {
      return !(ts.isPropertyAccessExpression(call.expression) && holds(typeOf(call.expression.expression)));
    }
    const parameter = callee.parameters[call.arguments!.indexOf(argument)];
    return !("body" in callee && callee.body && parameter && holds(typeOf(parameter)));
  }

  function isOwnVariable(node: ts.Expression): boolean {
    if (ts.isPropertyAccessExpression(node)) return node.expression.kind === ts.SyntaxKind.ThisKeyword;
    const declaration = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)?.valueDeclaration;
    return !!declaration && !isAmbient(declaration);
  }

  /** For an expression that is or holds one of our objects. */
  function escapes(node: ts.Expression): boolean {
    const { parent } = node;
    if (ts.isCallOrNewExpression(parent)) return parent.expression !== node && passesOn(parent, node);
    if (ts.isElementAccessExpression(parent))
      return !(typeOf(parent.argumentExpression).flags & ts.TypeFlags.NumberLike);
    if (ts.isForInStatement(parent) || ts.isThrowStatement(parent) || ts.isHeritageClause(parent)) return true;
    if (ts.isSpreadAssignment(parent) || isOperation(parent, ts.SyntaxKind.InKeyword)) return true;
    if (ts.isBinaryExpression(parent) && parent.right === node && parent.operatorToken.getText().match(/^[|&?]*=$/)) {
      if (!isOwnVariable(parent.left) || !holds(typeOf(parent.left))) return true;
    }
    if (ts.isAssertionExpression(parent) || ts.isConditionalExpression(parent) || ts.isArrayLiteralExpression(parent)) {
      if ((parent as ts.ConditionalExpression).condition !== node && !holds(typeOf(parent))) return true;
    }
    const expected = checker.getContextualType(node);
    return expected !== undefined && !holds(expected) && !isWithinOurCall(node);
  }

  function isWithinOurCall(node: ts.Node): boolean {
    const outer = ts.findAncestor(node.parent, (each) => !ts.isExpression(each) || ts.isCallOrNewExpression(each));
    const callee = outer && ts.isCallOrNewExpression(outer) && checker.getResolvedSignature(outer)?.declaration;
    return !!callee && isOurs(callee);
  }

  /** Whether one of our objects may arrive here without its type. */
  function isBlindSource(node: ts.Node): boolean {
    if (ts.isImportSpecifier(node) || ts.isImportClause(node) || ts.isNamespaceImport(node)) {
      if (node.name === undefined || ts.isTypeOnlyImportDeclaration(node)) return false;
      const target = checker.getAliasedSymbol(checker.getSymbolAtLocation(node.name)!);
      return checker.isUnknownSymbol(target) || ((target.flags & ts.SymbolFlags.Value) !== 0 && isUntyped(node.name));
    }
    if (ts.isExportDeclaration(node))
      return !!node.moduleSpecifier && !checker.getSymbolAtLocation(node.moduleSpecifier);
    if (!ts.isCallExpression(node)) return false;
    if (/^(require|import|eval)$/.test(node.expression.getText())) return true;
    const callee = checker.getResolvedSignature(node)?.declaration;
    return !!callee && isOurs(callee) && /^(Record<string, )?(unknown|any)\b/.test(checker.typeToString(typeOf(node)));
  }

  const entrySymbol = checker.getSymbolAtLocation(program.getSourceFile(entry)!);
  const exported = entrySymbol ? checker.getExportsOfModule(entrySymbol) : [];
  let open = exported.some((symbol) => holds(checker.getTypeOfSymbol(symbol)));
  const uses: MemberUse[] = [];
  for (const path of userModules.keys()) {
    if (path.endsWith(".json")) continue;
    walk(program.getSourceFile(path)!, (node) => {
      open ||= isBlindSource(node) || (isValue(node) && holds(typeOf(node)) && escapes(node));
      if (open) return;
      if (isValue(node) && mayBecomeText(node) && holds(typeOf(node))) uses.push({ name: "toString" });
      if (ts.isBindingElement(node)) {
        const name = node.propertyName ?? node.name;
        const takesRest = node.dotDotDotToken && ts.isObjectBindingPattern(node.parent);
        if (ts.isComputedPropertyName(name) || takesRest) open = holds(typeOf(node.parent)) || isUntyped(node.parent);
        else if ("text" in name) uses.push({ name: name.text });
      } else if (
        ts.isPropertyAccessExpression(node) &&
        (holds(typeOf(node.expression)) || isUntyped(node.expression))
      ) {
        const [declaration, another] = checker.getSymbolAtLocation(node.name)?.declarations ?? [];
        const owner =
          declaration && !another && ts.isClassDeclaration(declaration.parent) ? declaration.parent : undefined;
        uses.push({ name: node.name.text, owner: owner && isOurs(owner) ? owner.name?.text : undefined });
      }
    });
  }
  return open ? undefined : uses;
}

/** TypeScript's own declarations, which are the same for every bundle. */
const libraries = new Map<string, ts.SourceFile | undefined>();

function compile(modules: ReadonlyMap<string, string>): ts.Program {
  const options: ts.CompilerOptions = {
    target: ts.ScriptTarget.ES2022,
    lib: ["lib.es2022.d.ts"],
    types: [],
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    paths: { boundbuf: [`${runtimeFolder}index`], "boundbuf/*": [`${runtimeFolder}*/index`] },
    allowJs: true,
    resolveJsonModule: true,
    strict: true,
  };
  const host = ts.createCompilerHost(options, true);
  host.readFile = (path) => modules.get(ts.sys.resolvePath(path)) ?? ts.sys.readFile(path);
  const { getSourceFile } = host;
  host.getSourceFile = (path, ...rest) => {
    if (!path.startsWith(host.getDefaultLibLocation!())) return getSourceFile(path, ...rest);
    if (!libraries.has(path)) libraries.set(path, getSourceFile(path, ...rest));
    return libraries.get(path);
  };
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeInfo;
  return ts.createProgram([...modules.keys()], options, host);
}

/** How many types one search may visit. A generic type can unfold without end. */
const MAX_TYPES = 20_000;

/** Makes the test for whether a value of a type is, holds, takes or gives an object with methods of ours. */
function holdsOurObjects(
  checker: ts.TypeChecker,
  isOurs: (node: ts.Node) => boolean,
  isBuiltIn: (node: ts.Node) => boolean,
): (type: ts.Type) => boolean {
  const known = new Map<ts.Type, boolean>();

  function partsOf(type: ts.Type): readonly ts.Type[] {
    if (type.isUnionOrIntersection()) return type.types;
    if (type.flags & ts.TypeFlags.TypeParameter) return [checker.getBaseConstraintOfType(type) ?? type];
    if (!(type.flags & ts.TypeFlags.Object)) return [];
    const isInterface = (type.symbol?.flags & ts.SymbolFlags.Interface) !== 0;
    if (checker.isTupleType(type) || (isInterface && type.symbol.declarations?.some(isBuiltIn))) {
      return "target" in type ? checker.getTypeArguments(type as ts.TypeReference) : [];
    }
    const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    const members = [...type.getProperties(), ...signatures.flatMap(({ parameters }) => parameters)];
    return [
      ...members.map((member) => checker.getTypeOfSymbol(member)),
      ...signatures.map((signature) => signature.getReturnType()),
      ...checker.getIndexInfosOfType(type).map((index) => index.type),
    ];
  }

  function search(start: ts.Type): boolean {
    const seen = new Set([start]);
    for (const type of seen) {
      if (known.get(type) === false) continue;
      const methods = type.getProperties().filter(({ flags }) => flags & ts.SymbolFlags.Method);
      if (seen.size > MAX_TYPES || methods.some(({ declarations }) => declarations?.some(isOurs))) return true;
      for (const part of partsOf(type)) seen.add(part);
    }
    for (const type of seen) known.set(type, false);
    return false;
  }

  return (type) => {
    if (!known.has(type)) known.set(type, search(type));
    return known.get(type)!;
  };
}

function isValue(node: ts.Node): node is ts.Expression {
  const { parent } = node;
  if (!ts.isExpression(node) || ts.findAncestor(parent, ts.isPartOfTypeNode)) return false;
  return (parent as ts.NamedDeclaration).name !== node || ts.isShorthandPropertyAssignment(parent);
}

function mayBecomeText(node: ts.Expression): boolean {
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent)) return /^(join|sort|toSorted|to\w*String)$/.test(parent.name.text);
  if (ts.isBinaryExpression(parent))
    return !/^(=|[!=]==|(&&|\|\||\?\?)=?|instanceof)$/.test(parent.operatorToken.getText());
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator !== ts.SyntaxKind.ExclamationToken;
  return ts.isTemplateSpan(parent) || ts.isComputedPropertyName(parent);
}

function isAmbient(declaration: ts.Declaration): boolean {
  const declared = (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient) !== 0;
  return declared || declaration.getSourceFile().isDeclarationFile || !!ts.findAncestor(declaration, ts.isModuleBlock);
}
