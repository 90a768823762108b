// The types that have a JSON form of their own. They are known by name and fields, not by class, so that a copy which a
// program generated or built at run time counts too, and so that JSON pulls none of them into a bundle.

import { factsOf } from "../fields/facts-of.js";
import type { MessageFacts } from "../message/facts.js";
import { ENUM_NOTES, type EnumNotes } from "../message/notes.js";
import type { FieldInfo } from "../reflect/message-info.js";

export const PLAIN = 0;
export const ANY = 1;
export const TIMESTAMP = 2;
export const DURATION = 3;
export const FIELD_MASK = 4;
export const VALUE = 5;
/** A wrapper, `Struct` or `ListValue`, which is written as its only field is. */
export const WRAPPER = 6;

// The members of a `Value`, by index.
export const NULL_MEMBER = 0;
export const NUMBER_MEMBER = 1;
export const STRING_MEMBER = 2;
export const BOOL_MEMBER = 3;
export const STRUCT_MEMBER = 4;
export const LIST_MEMBER = 5;

/** The form of a type that has names. */
export function formOf(table: MessageFacts): number {
  const notes = table.reflection;
  if (!notes) return PLAIN;
  const cache = notes.$cache();
  cache.$jsonForm ??= findForm(notes.typeName, table);
  return cache.$jsonForm;
}

function findForm(typeName: string, table: MessageFacts): number {
  if (typeName.slice(0, 16) !== "google.protobuf.") return PLAIN;
  // The fields' types by their numbers in descriptor.proto, so that a namesake with other fields is a plain message.
  const types = table.fields.map((field) => field.type + (field.isMap ? "{}" : field.isRepeated ? "[]" : ""));
  switch (`${typeName.slice(16)} ${types.join(" ")}`) {
    case "Any 9 12":
      return ANY;
    case "Timestamp 3 5":
      return TIMESTAMP;
    case "Duration 3 5":
      return DURATION;
    case "FieldMask 9[]":
      return FIELD_MASK;
    case "Value 14 1 9 8 11 11":
      return VALUE;
    case "Struct 11{}":
    case "ListValue 11[]":
    case "DoubleValue 1":
    case "FloatValue 2":
    case "Int64Value 3":
    case "UInt64Value 4":
    case "Int32Value 5":
    case "BoolValue 8":
    case "StringValue 9":
    case "BytesValue 12":
    case "UInt32Value 13":
      return WRAPPER;
    default:
      return PLAIN;
  }
}

export function isNullValue({ enumType }: FieldInfo): boolean {
  return (enumType?.[ENUM_NOTES] as unknown as EnumNotes | undefined)?.typeName === "google.protobuf.NullValue";
}

/** Whether `null` is one of the field's values, and not a way to leave it out. */
export function holdsNull(field: FieldInfo): boolean {
  return field.messageType ? formOf(factsOf(field.messageType)) === VALUE : isNullValue(field);
}

/** A field mask's path as JSON has it; undefined if that would not read back the same. */
export function pathToJson(path: string): string | undefined {
  if (path === "" || /[A-Z,]/.test(path) || /_[^a-z]/.test(`${path}.`)) return undefined;
  return path.replace(/_[a-z]/g, (pair) => pair.charAt(1).toUpperCase());
}

export function pathFromJson(path: string): string | undefined {
  if (path === "" || path.indexOf("_") >= 0) return undefined;
  return path.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}
