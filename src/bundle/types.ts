// What a type says about the objects of the runtime and of generated code, which are called "ours" here.

import ts from "typescript";
import { roleOf } from "./modules.js";

/** How many types one search may visit. A generic type can unfold without end. */
const MAX_TYPES = 20_000;
/** How many levels of functions within functions are compared. */
const MAX_NESTING = 4;

const { Any, Unknown, Object: ObjectType, NonPrimitive, Instantiable, Intersection, TypeParameter } = ts.TypeFlags;

export class Types {
  readonly checker: ts.TypeChecker;
  private readonly program: ts.Program;
  private readonly ourFiles = new Map<ts.SourceFile, boolean>();
  private readonly holders = new Map<ts.Type, boolean>();

  constructor(program: ts.Program) {
    this.program = program;
    this.checker = program.getTypeChecker();
  }

  isOurs(node: ts.Node): boolean {
    const file = node.getSourceFile();
    if (!this.ourFiles.has(file)) this.ourFiles.set(file, roleOf(file.fileName, file.text) !== "user");
    return this.ourFiles.get(file)!;
  }

  isBuiltIn(node: ts.Node): boolean {
    return this.program.isSourceFileDefaultLibrary(node.getSourceFile());
  }

  /** An expression's type. A variable that was narrowed to nothing may have been assigned since, by a call. */
  of(node: ts.Node): ts.Type {
    const type = this.checker.getTypeAtLocation(node);
    const isNothing = this.checker.getNonNullableType(type).flags & ts.TypeFlags.Never;
    const symbol = isNothing ? this.checker.getSymbolAtLocation(node) : undefined;
    return symbol ? this.checker.getTypeOfSymbol(symbol) : type;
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
    if (type.symbol?.flags & ts.SymbolFlags.Class || /\/message\/[^/]+$/.test(fileOf(type))) return true;
    return type.getProperties().some(({ name }) => name.startsWith("$"));
  }

  /** Whether it is one of the shapes that `toObject` gives and `assign` takes. */
  private isData(type: ts.Type): boolean {
    if (type.isIntersection()) return type.types.every((part) => this.isData(part));
    return /\/object\/types\.[^/]+$/.test(fileOf(type)) && this.isOurs(type.symbol.declarations![0]!);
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

function fileOf(type: ts.Type): string {
  return type.symbol?.declarations?.[0]?.getSourceFile().fileName ?? "";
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
