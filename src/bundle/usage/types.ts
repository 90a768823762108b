// What a type says about the objects of the runtime and of generated code, which are called "ours" here.

import ts from "typescript";
import { implementers, modules } from "../../../runtime/bundling.js";
import { isWritten } from "../effects.js";
import { isAmong, roleOf } from "../modules.js";
import { walk } from "../source.js";

/** How many types one search may visit. A generic type can unfold without end. */
const MAX_TYPES = 20_000;
/** How many levels of functions within functions are compared. */
const MAX_NESTING = 4;

const { Any, Unknown, Object: ObjectType, NonPrimitive, Instantiable, Intersection, TypeParameter } = ts.TypeFlags;

export class Types {
  readonly checker: ts.TypeChecker;
  private readonly program: ts.Program;
  private readonly ourFiles = new Map<ts.SourceFile, boolean>();
  private readonly dataFiles = new Map<ts.SourceFile, boolean>();
  private readonly holders = new Map<ts.Type, boolean>();
  /** For each variable or property that the user's code assigns, the functions that do. */
  private readonly writers = new Map<ts.Node | undefined, Set<ts.Node | undefined>>();

  constructor(program: ts.Program, files: readonly ts.SourceFile[]) {
    this.program = program;
    this.checker = program.getTypeChecker();
    for (const file of files) {
      walk(file, (node) => {
        const target = isReference(node) && isWritten(node) ? this.symbolOf(node)?.valueDeclaration : undefined;
        if (target) this.writers.set(target, (this.writers.get(target) ?? new Set()).add(functionAround(node)));
      });
    }
  }

  isOurs(node: ts.Node): boolean {
    const file = node.getSourceFile();
    if (!this.ourFiles.has(file)) this.ourFiles.set(file, roleOf(file.fileName, file.text) !== "user");
    return this.ourFiles.get(file)!;
  }

  isBuiltIn(node: ts.Node): boolean {
    return this.program.isSourceFileDefaultLibrary(node.getSourceFile());
  }

  /** An expression's type. The compiler keeps a reference narrowed even if a call, or an alias, has assigned it since. */
  of(node: ts.Node): ts.Type {
    const { checker } = this;
    const type = checker.getTypeAtLocation(node);
    if (!isReference(node)) return type;
    const symbol = this.symbolOf(node);
    const writers = [...(this.writers.get(symbol?.valueDeclaration) ?? [])];
    const mayBeStale =
      ts.isElementAccessExpression(node) ||
      checker.getNonNullableType(type).flags & ts.TypeFlags.Never ||
      writers.some((writer) => !ts.isIdentifier(node) || writer !== functionAround(node));
    const declared = mayBeStale && (symbol ? checker.getTypeOfSymbol(symbol) : this.indexedType(node));
    return declared && this.holds(declared) ? declared : type;
  }

  private symbolOf(node: ts.Node): ts.Symbol | undefined {
    const { checker } = this;
    if (ts.isShorthandPropertyAssignment(node.parent)) return checker.getShorthandAssignmentValueSymbol(node.parent);
    if (!ts.isElementAccessExpression(node)) return checker.getSymbolAtLocation(node);
    const key = node.argumentExpression;
    return ts.isLiteralExpression(key) ? this.of(node.expression).getProperty(key.text) : undefined;
  }

  private indexedType(node: ts.Node): ts.Type | undefined {
    if (!ts.isElementAccessExpression(node) && !ts.isPropertyAccessExpression(node)) return undefined;
    const owner = this.checker.getNonNullableType(this.of(node.expression));
    return owner.getStringIndexType() ?? (this.isCollection(owner) ? owner.getNumberIndexType() : undefined);
  }

  /** What iterating gives. For a union, that of its first member, if the others fit it. */
  elementOf(type: ts.Type): ts.Type | undefined {
    const [first, ...others] = objectsOf(type).map((part) => {
      const method = this.symbolMember(part, "iterator");
      const iterator = method && this.checker.getTypeOfSymbol(method).getCallSignatures()[0]?.getReturnType();
      return iterator ? this.argumentsOf(iterator)[0] : part.getNumberIndexType();
    });
    return first && others.every((each) => each && this.fits(each, first)) ? first : undefined;
  }

  /** Whether this is a class of the user's with a `Symbol.hasInstance`, or may be one. */
  answersInstanceOf(type: ts.Type): boolean {
    const declarations = this.symbolMember(type, "hasInstance")?.declarations ?? [];
    return isUntyped(type) || declarations.some((each) => !this.isBuiltIn(each) && !this.isOurs(each));
  }

  private symbolMember(type: ts.Type, symbol: string): ts.Symbol | undefined {
    return this.checker
      .getApparentType(type)
      .getProperties()
      .find(({ name }) => name.startsWith(`__@${symbol}@`));
  }

  /** The members of a union, and of the arrays and other collections among them, at any depth. */
  contentsOf(type: ts.Type): ts.Type[] {
    const contents = new Set(objectsOf(type));
    for (const part of contents) {
      for (const each of this.isCollection(part) ? this.partsOf(part).flatMap(objectsOf) : []) contents.add(each);
    }
    return [...contents];
  }

  /** The names of our classes that a value of this type can be, or descend from. Undefined stands for any. */
  classesOf(type: ts.Type): (string | undefined)[] {
    return objectsOf(type).flatMap((each) => {
      const part = this.constraintOf(each);
      if (part.isUnion()) return this.classesOf(part);
      if (!this.isOwn(part)) return [];
      const isClass = part.symbol?.flags & ts.SymbolFlags.Class;
      // `Message` is the class of one storage, and a test for it holds for the other too.
      return [...(this.familyOf(part) ?? (isClass ? [] : [undefined])), ...(isClass ? [part.symbol.name] : [])];
    });
  }

  /** The classes that stand behind one of our public interfaces, if the type is that interface or has it as a base. */
  private familyOf(type: ts.Type): readonly string[] | undefined {
    const name = type.symbol?.declarations?.some((each) => this.isOurs(each)) && type.symbol.name;
    // A message may have the name of an interface, but it has a base as well, which comes first.
    const bases = type.isIntersection()
      ? type.types
      : (((type as ts.TypeReference).target ?? type).getBaseTypes() ?? []);
    const own = Object.entries(implementers).find(([key, classes]) =>
      [key, ...classes].some((each) => each === name),
    )?.[1];
    return bases.map((base) => this.familyOf(base)).find(Boolean) ?? own;
  }

  /** Whether a value of this type is, holds, takes or gives one of our objects. */
  holds(start: ts.Type): boolean {
    if (!this.holders.has(start)) this.holders.set(start, this.search(start));
    return this.holders.get(start)!;
  }

  /** Whether the type is that of one of our objects, or an interface of ours that one may stand behind. */
  isOwn(type: ts.Type): boolean {
    if (type.isIntersection()) return type.types.some((part) => this.isOwn(part));
    if (!(type.flags & ObjectType) || !type.symbol?.declarations?.some((each) => this.isOurs(each))) return false;
    if (type.symbol.flags & ts.SymbolFlags.Class) return true;
    return !this.isData(type) && type.getProperties().some(({ flags }) => flags & ts.SymbolFlags.Method);
  }

  /** Whether it is an array, a map or the like. */
  isCollection(type: ts.Type): boolean {
    const isInterface = (type.symbol?.flags & ts.SymbolFlags.Interface) !== 0;
    return this.checker.isTupleType(type) || (isInterface && type.symbol.declarations!.some((d) => this.isBuiltIn(d)));
  }

  /** Whether the runtime, given a value as this type, may pass one of our objects to code that the value brings. */
  callsBack(type: ts.Type): boolean {
    return objectsOf(type).some((part) => {
      if (!this.holds(part)) return false;
      if (this.isCollection(part)) return this.partsOf(part).some((element) => this.callsBack(element));
      return !this.isSealed(part);
    });
  }

  /** Whether code outside the script, given a value of this type, can get hold of one of our objects through it. */
  givesAway(type: ts.Type): boolean {
    const signature = this.holds(type) ? soleSignature(type) : undefined;
    if (signature === undefined) return this.holds(type);
    const taken = signature.parameters.flatMap((parameter) => objectsOf(this.checker.getTypeOfSymbol(parameter)));
    return this.holds(signature.getReturnType()) || taken.some((part) => this.holds(part) && !this.isSealed(part));
  }

  /** Whether a value can go from one type to another, and both still show each of our objects that it holds or takes. */
  fits(source: ts.Type, target: ts.Type, nesting: number = 0): boolean {
    if (source === target || (!this.holds(source) && !this.holds(target))) return true;
    const targets = objectsOf(target);
    return objectsOf(source).every((part) => {
      if (targets.includes(part)) return true;
      if (!this.holds(part)) return !isUntyped(part) && targets.every((each) => !this.callsBack(each));
      return targets.some((each) => this.isKindOf(part, each) || this.functionFits(part, each, nesting));
    });
  }

  private isKindOf(source: ts.Type, target: ts.Type): boolean {
    [source, target] = [this.constraintOf(source), this.constraintOf(target)];
    if (!this.isOwn(source) || !this.isOwn(target)) return false;
    // Two classes of one shape still have a method each, and the one that is kept is that of the class in the type.
    if (target.symbol?.flags & ts.SymbolFlags.Class) return descends(source, target.symbol);
    if (this.familyOf(target) !== undefined && this.familyOf(target) !== this.familyOf(source)) return false;
    const shown = this.argumentsOf(target);
    const isShown = (type: ts.Type): boolean => !this.holds(type) || shown.some((each) => this.fits(type, each));
    return (
      this.checker.isTypeAssignableTo(source, target) && (shown.length === 0 || this.argumentsOf(source).every(isShown))
    );
  }

  private argumentsOf(type: ts.Type): readonly ts.Type[] {
    const count = (type as ts.TypeReference).target?.typeParameters?.length;
    return count ? this.checker.getTypeArguments(type as ts.TypeReference).slice(0, count) : [];
  }

  private constraintOf(type: ts.Type): ts.Type {
    return (type.flags & TypeParameter && this.checker.getBaseConstraintOfType(type)) || type;
  }

  private functionFits(source: ts.Type, target: ts.Type, nesting: number): boolean {
    const [given, wanted] = [soleSignature(source), soleSignature(target)];
    if (!given || !wanted || nesting === MAX_NESTING) return false;
    const typeOf = (parameter: ts.Symbol): ts.Type => this.checker.getTypeOfSymbol(parameter);
    const takesAll = given.parameters.every((parameter, index) => {
      const passed = wanted.parameters[index];
      return passed === undefined || this.fits(typeOf(passed), typeOf(parameter), nesting + 1);
    });
    return takesAll && this.fits(given.getReturnType(), wanted.getReturnType(), nesting + 1);
  }

  /** Whether only the runtime makes such objects. A program can bring its own allocator, but not its own list. */
  private isSealed(type: ts.Type): boolean {
    type = this.constraintOf(type);
    if (!this.isOwn(type)) return false;
    if (type.symbol?.flags & ts.SymbolFlags.Class || this.familyOf(type)) return true;
    return type.getProperties().some(({ name }) => name.startsWith("$"));
  }

  /** Whether it is one of the shapes that `toObject` gives and `assign` takes. */
  private isData(type: ts.Type): boolean {
    if (type.isIntersection()) return type.types.every((part) => this.isData(part));
    const file = type.symbol?.declarations?.[0]?.getSourceFile();
    if (file === undefined || !this.isOurs(file)) return false;
    if (!this.dataFiles.has(file)) this.dataFiles.set(file, isAmong(file.fileName, [modules.plainData]));
    return this.dataFiles.get(file)!;
  }

  private search(start: ts.Type): boolean {
    const seen = new Set([start]);
    for (const type of seen) {
      if (this.holders.get(type) === false) continue;
      if (seen.size > MAX_TYPES || this.holders.get(type) || this.isOwn(type)) return true;
      for (const part of this.partsOf(type)) seen.add(part);
    }
    for (const type of seen) this.holders.set(type, false);
    return false;
  }

  private partsOf(type: ts.Type): readonly ts.Type[] {
    const { checker } = this;
    if (type.isUnionOrIntersection()) return type.types;
    if (type.flags & Instantiable) return [checker.getBaseConstraintOfType(type) ?? type];
    if (!(type.flags & ObjectType)) return [];
    if (this.isCollection(type)) return this.argumentsOf(type);
    // What `assign` takes may hold a field's value, but that counts as an escape anywhere but in the call itself.
    if (this.isData(type)) return [];
    const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    const members = [...type.getProperties(), ...signatures.flatMap(({ parameters }) => parameters)];
    return [
      ...members.map((member) => checker.getTypeOfSymbol(member)),
      ...signatures.map((signature) => signature.getReturnType()),
      ...checker.getIndexInfosOfType(type).map((index) => index.type),
    ];
  }
}

export function isUntyped(type: ts.Type): boolean {
  return (type.flags & (Any | Unknown)) !== 0;
}

/** The members of a union that are not primitives. */
export function objectsOf(type: ts.Type): ts.Type[] {
  const mayBeObject = Any | Unknown | ObjectType | NonPrimitive | Instantiable | Intersection;
  // `NoInfer<T>` stands for `T`.
  if (type.flags & ts.TypeFlags.Substitution) return objectsOf((type as ts.SubstitutionType).baseType);
  return (type.isUnion() ? type.types : [type]).filter(({ flags }) => flags & mayBeObject);
}

function isReference(node: ts.Node): boolean {
  return ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

function functionAround(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(node, (each) => ts.isFunctionLike(each) || ts.isClassElement(each));
}

function descends(type: ts.Type, base: ts.Symbol): boolean {
  const declared = (type as ts.TypeReference).target ?? type;
  return type.symbol === base || (declared.getBaseTypes() ?? []).some((each) => descends(each, base));
}

/** The signature of a plain function, with neither type parameters nor a rest parameter. */
function soleSignature(type: ts.Type): ts.Signature | undefined {
  const [signature, another] = type.getCallSignatures();
  if (!signature?.declaration || another || signature.typeParameters || type.getProperties().length > 0) return;
  return ts.hasRestParameter(signature.declaration) ? undefined : signature;
}
