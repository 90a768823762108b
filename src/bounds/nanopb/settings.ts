import { nearest } from "../../support/suggest.js";
import type { Claim } from "../claims.js";

export const FieldType = { FT_DEFAULT: 0, FT_CALLBACK: 1, FT_STATIC: 2, FT_IGNORE: 3, FT_POINTER: 4, FT_INLINE: 5 };

export const Mangling = { M_NONE: 0, M_STRIP_PACKAGE: 1, M_FLATTEN: 2, M_PACKAGE_INITIALS: 3 };

export const Label = { LABEL_OPTIONAL: 1, LABEL_REQUIRED: 2, LABEL_REPEATED: 3 };

/** descriptor.proto's types, which count from 1. A scalar's number is its `ScalarType`. */
export const typeNames: readonly string[] =
  "double float int64 uint64 int32 fixed64 fixed32 bool string group message bytes uint32 enum sfixed32 sfixed64 sint32 sint64".split(
    " ",
  );

const Type = Object.fromEntries(typeNames.map((name, index) => [`TYPE_${name.toUpperCase()}`, index + 1]));

const IntSize = { IS_DEFAULT: 0, IS_8: 8, IS_16: 16, IS_32: 32, IS_64: 64 };

const Bool = { false: 0, true: 1, False: 0, True: 1, f: 0, t: 1 };

export interface OptionType {
  readonly number: number;
  /** An enum's or a bool's values, or the name of a type. */
  readonly values: Readonly<Record<string, number>> | "int32" | "uint32" | "string";
}

/** The fields of `NanoPBOptions` that have an effect here. */
export const optionTypes = {
  max_size: { number: 1, values: "int32" },
  max_count: { number: 2, values: "int32" },
  type: { number: 3, values: FieldType },
  skip_message: { number: 6, values: Bool },
  int_size: { number: 7, values: IntSize },
  no_unions: { number: 8, values: Bool },
  msgid: { number: 9, values: "uint32" },
  proto3: { number: 12, values: Bool },
  max_length: { number: 14, values: "int32" },
  fixed_length: { number: 15, values: Bool },
  fixed_count: { number: 16, values: Bool },
  mangle_names: { number: 17, values: Mangling },
  package: { number: 25, values: "string" },
  type_override: { number: 27, values: Type },
  fallback_type: { number: 29, values: FieldType },
  label_override: { number: 31, values: Label },
  enum_intsize: { number: 34, values: IntSize },
  discard_deprecated: { number: 35, values: Bool },
} as const satisfies Record<string, OptionType>;

export type OptionName = keyof typeof optionTypes;

/** The options in force for a file, message, enum or field. Enums and bools are numbers. */
export type Settings = { [Name in OptionName]?: Claim<Name extends "package" ? string : number> };

/** The rest of `NanoPBOptions`. docs/nanopb.md says why each has none. */
export const optionsWithoutEffect: readonly string[] = [
  "anonymous_oneof",
  "callback_datatype",
  "callback_function",
  "default_has",
  "descriptorsize",
  "discard_unused_automatic_types",
  "enum_to_string",
  "enum_validate",
  "exclude",
  "include",
  "initializer",
  "long_names",
  "packed_enum",
  "packed_struct",
  "proto3_singular_msgs",
  "sort_by_tag",
  "submsg_callback",
];

export function hasEffect(name: string): name is OptionName {
  return Object.hasOwn(optionTypes, name);
}

/** The warning that an option's name deserves, if any. */
export function warningFor(name: string): string | undefined {
  if (hasEffect(name) || optionsWithoutEffect.includes(name)) return undefined;
  const near = nearest(name, [...Object.keys(optionTypes), ...optionsWithoutEffect]);
  return `unknown nanopb option ${name} is ignored. ${near ? `Did you mean ${near}?` : "Check its spelling."}`;
}
