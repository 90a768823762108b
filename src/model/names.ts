// A valid schema is never refused for its names, and a name never changes in a later release, so these lists never grow.

import type { DescEnum, DescField, DescMessage, DescOneof } from "@bufbuild/protobuf";
import { protoCamelCase } from "@bufbuild/protobuf/reflect";
import { stemOf } from "../../runtime/message/facts.js";

const words = (text: string): readonly string[] => text.trim().split(/\s+/);

/** What protoplugin's `safeIdentifier` escapes, and after the gap, the other names that a module cannot declare. */
const RESERVED_IDENTIFIERS: ReadonlySet<string> = new Set(
  words(`
    break case catch class const continue debugger default delete do else export extends false finally for function if
    import in instanceof new null return super switch this throw true try typeof var void while with yield enum
    implements interface let package private protected public static Object bigint number boolean string object
    globalThis Uint8Array Partial

    await eval arguments undefined any unknown never symbol keyof infer readonly unique as satisfies
    exports require module __dirname __filename __esModule __proto__`),
);

const OBJECT_MEMBERS = words(`
  constructor hasOwnProperty isPrototypeOf propertyIsEnumerable toLocaleString toString valueOf
  __proto__ __defineGetter__ __defineSetter__ __lookupGetter__ __lookupSetter__`);

const MEMBERS = words(`
  create parse parseFrom mergeFrom mergeAtomically serialize encodedSize validate moveFrom copyFrom clone equals clear
  release reserve MAX_ENCODED_SIZE MAX_FOOTPRINT then toJSON`).concat(OBJECT_MEMBERS);

const FUNCTION_MEMBERS = words("apply arguments bind call caller length name prototype");

/** Hands out names, each once. One that is taken gets `$` until it is free. */
export class Scope {
  private readonly taken: Set<string>;

  constructor(reserved: Iterable<string>) {
    this.taken = new Set(reserved);
  }

  has(name: string): boolean {
    return this.taken.has(name);
  }

  claim(name: string): string {
    while (this.taken.has(name)) name += "$";
    this.taken.add(name);
    return name;
  }
}

export function fileScope(): Scope {
  return new Scope(RESERVED_IDENTIFIERS);
}

export function objectScope(): Scope {
  return new Scope(OBJECT_MEMBERS);
}

export function staticScope(): Scope {
  return new Scope([...MEMBERS, ...FUNCTION_MEMBERS]);
}

/** `Outer_Inner`, before any escaping. */
export function nestedName(desc: DescMessage | DescEnum): string {
  return desc.parent ? `${nestedName(desc.parent)}_${desc.name}` : desc.name;
}

export function depthOf(desc: DescMessage | DescEnum): number {
  return desc.parent ? depthOf(desc.parent) + 1 : 0;
}

/** `fooBar` for `foo_bar`. A name that would be empty or start with a digit keeps one underscore. */
export function camelCase(name: string): string {
  const camel = protoCamelCase(name);
  return /^[A-Za-z]/.test(camel) ? camel : `_${camel}`;
}

export interface MemberName {
  readonly name: string;
  readonly stem: string;
}

/** Names a message's properties and accessors. Accessors come first, so that a field yields to another's accessor. */
export function nameMembers(
  message: DescMessage,
  verbsOf: (field: DescField) => readonly string[],
): Map<DescField | DescOneof, MemberName> {
  const scope = new Scope(MEMBERS);
  const members = [...message.fields, ...message.oneofs];
  const stems = members.map((member) => {
    const verbs = member.kind === "oneof" ? ["clear"] : verbsOf(member);
    let stem = stemOf(camelCase(member.name));
    while (verbs.some((verb) => scope.has(verb + stem))) stem += "$";
    for (const verb of verbs) scope.claim(verb + stem);
    return stem;
  });
  const cases = new Map(message.oneofs.map((oneof) => [oneof, scope.claim(`${camelCase(oneof.name)}Case`)]));
  return new Map(
    members.map((member, i) => {
      const name = member.kind === "oneof" ? cases.get(member)! : scope.claim(camelCase(member.name));
      return [member, { name, stem: stems[i]! }];
    }),
  );
}
