import { factsOf } from "../fields/facts-of.js";
import { failWith } from "../memory/error.js";
import type { FieldFacts, MessageFacts } from "../message/facts.js";
import { classOf, isMessage, isMessageClass, type Message, type MessageClass } from "../message/message.js";
import type { FieldNote, MessageNotes } from "../message/notes.js";
import { START_GROUP, UNBOUNDED } from "../protocol/types.js";
import { INVALID_ARGUMENT, NEEDS_REFLECTION, type Result } from "../status.js";
import type { EnumObject } from "./enum-info.js";
import { jsonNameOf, NameIndex } from "./names.js";

/** What to tell whoever gets `NeedsReflection`. */
export const WITHOUT_REFLECTION = "this type has no names: generate its file with reflection=true";

/** By their numbers in descriptor.proto. */
const TYPE_NAMES = [
  undefined,
  "double",
  "float",
  "int64",
  "uint64",
  "int32",
  "fixed64",
  "fixed32",
  "bool",
  "string",
  undefined,
  "message",
  "bytes",
  "uint32",
  "enum",
  "sfixed32",
  "sfixed64",
  "sint32",
  "sint64",
] as const;

export type FieldType = NonNullable<(typeof TYPE_NAMES)[number]>;

/** What the schema says of a field. For a list or a map, the type and the bounds on bytes and bits are its values'. */
export interface FieldInfo {
  /** As in the schema: `hop_limit`. */
  readonly name: string;
  readonly jsonName: string;
  /** As on the message: `hopLimit`. */
  readonly propertyName: string;
  readonly number: number;
  readonly shape: "singular" | "list" | "map";
  readonly type: FieldType;
  readonly messageType: MessageClass | undefined;
  readonly enumType: EnumObject | undefined;
  /** A map's keys. */
  readonly key: FieldInfo | undefined;
  /** A field with implicit presence is set when it differs from its default, or has elements. */
  readonly presence: "implicit" | "explicit" | "required";
  /** The name of its oneof, as in the schema. */
  readonly oneof: string | undefined;
  readonly packed: boolean;
  /** A message that is encoded as a group. */
  readonly delimited: boolean;
  readonly deprecated: boolean;
  readonly maxBytes: number | undefined;
  /** The length is exactly `maxBytes`. */
  readonly fixedBytes: boolean;
  readonly maxCount: number | undefined;
  /** There are `maxCount` elements, or none. */
  readonly fixedCount: boolean;
  /** The width of an integer that is narrower than its type. */
  readonly intBits: number | undefined;
  readonly $field: FieldFacts;
  /** The row of one value: a map's value field, or else `$field`. */
  readonly $value: FieldFacts;
}

/** What the schema says of a message. */
export class MessageInfo {
  /** With its package: `mesh.Packet`. */
  readonly typeName: string;
  /** In order of declaration. */
  readonly fields: readonly FieldInfo[];
  readonly deprecated: boolean;
  /** The fields by JSON name, then by name in the schema. */
  readonly $byJsonKey: NameIndex<FieldInfo> = new NameIndex();
  readonly $byNumber: Record<number, FieldInfo | undefined> = {};
  private readonly $byName: NameIndex<FieldInfo> = new NameIndex();

  constructor(table: MessageFacts, notes: MessageNotes) {
    this.typeName = notes.typeName;
    this.deprecated = notes.$isDeprecated;
    this.fields = notes.$fieldNotes().map((note) => describeField(table.find(note.$number)!, note));
    this.fields.forEach((field) => {
      this.$byNumber[field.number] = field;
      this.$byName.$add(field.name, field);
      this.$byJsonKey.$add(field.jsonName, field);
    });
    this.fields.forEach((field) => {
      this.$byName.$add(field.propertyName, field);
      this.$byJsonKey.$add(field.name, field);
    });
  }

  /** A field by its number, or by its name in the schema, on the message or in JSON, in that order. */
  field(numberOrName: number | string): FieldInfo | undefined {
    if (typeof numberOrName === "number") return this.$byNumber[numberOrName];
    if (typeof numberOrName !== "string") return undefined;
    return this.$byName.$find(numberOrName) ?? this.$byJsonKey.$find(numberOrName);
  }
}

function describeField(field: FieldFacts, note: FieldNote): FieldInfo {
  const entry = field.isMap ? infoOf(factsOf(field.child!))!.fields : undefined;
  const value = entry ? entry[1]!.$field : field;
  return {
    name: note.$name,
    jsonName: note.$jsonName ?? jsonNameOf(note.$name),
    propertyName: field.name,
    number: field.number,
    shape: entry ? "map" : field.isRepeated ? "list" : "singular",
    type: TYPE_NAMES[value.type]!,
    messageType: value.child,
    enumType: entry ? entry[1]!.enumType : (note.$enumObject as EnumObject | undefined),
    key: entry?.[0],
    presence: field.required ? "required" : field.isExplicit ? "explicit" : "implicit",
    oneof: note.$oneofName,
    packed: field.packed,
    delimited: field.wire === START_GROUP,
    deprecated: note.$isDeprecated,
    maxBytes: value.maxBytes === UNBOUNDED ? undefined : value.maxBytes,
    fixedBytes: value.fixedBytes,
    maxCount: field.maxCount === UNBOUNDED ? undefined : field.maxCount,
    fixedCount: field.fixedCount,
    intBits: value.narrow ? Math.round(Math.log(value.max - value.min + 1) / Math.LN2) : undefined,
    $field: field,
    $value: value,
  };
}

/** Undefined if the table was generated without `reflection=true`. */
export function infoOf(table: MessageFacts): MessageInfo | undefined {
  const notes = table.reflection;
  if (!notes) return undefined;
  const cache = notes.$cache();
  cache.$info ??= new MessageInfo(table, notes);
  return cache.$info as MessageInfo;
}

/** Describes a message class, or a message's class. `NeedsReflection` if it was generated without `reflection=true`. */
export function reflectMessage(typeOrMessage: MessageClass | Message): Result<MessageInfo> {
  if (isMessage(typeOrMessage))
    return (
      infoOf(factsOf(classOf(typeOrMessage))) ?? failWith(typeOrMessage.$ctx, NEEDS_REFLECTION, WITHOUT_REFLECTION)
    );
  return isMessageClass(typeOrMessage) ? (infoOf(factsOf(typeOrMessage)) ?? NEEDS_REFLECTION) : INVALID_ARGUMENT;
}
