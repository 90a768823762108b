import { nearest } from "../../support/suggest.js";
import type { Claim } from "../claims.js";

export const FieldType = { FT_DEFAULT: 0, FT_CALLBACK: 1, FT_STATIC: 2, FT_IGNORE: 3, FT_POINTER: 4, FT_INLINE: 5 };

const IntSize = { IS_DEFAULT: 0, IS_8: 8, IS_16: 16, IS_32: 32, IS_64: 64 };

const Bool = { false: 0, true: 1, False: 0, True: 1, f: 0, t: 1 };

export interface OptionType {
  readonly number: number;
  /** An enum's or a bool's values, or the name of an integer type. */
  readonly values: Readonly<Record<string, number>> | "int32" | "uint32";
}

/** The fields of `NanoPBOptions` that have an effect here. */
export const optionTypes = {
  max_size: { number: 1, values: "int32" },
  max_count: { number: 2, values: "int32" },
  type: { number: 3, values: FieldType },
  int_size: { number: 7, values: IntSize },
  msgid: { number: 9, values: "uint32" },
  max_length: { number: 14, values: "int32" },
  fixed_length: { number: 15, values: Bool },
  fixed_count: { number: 16, values: Bool },
} as const satisfies Record<string, OptionType>;

export type OptionName = keyof typeof optionTypes;

/** The options in force for a file, message or field. Enums and bools are numbers. */
export type Settings = { [Name in OptionName]?: Claim<number> };

/** The rest of `NanoPBOptions`, which shapes the C code only. */
const optionsWithoutEffect = [
  "anonymous_oneof",
  "callback_datatype",
  "callback_function",
  "default_has",
  "descriptorsize",
  "discard_deprecated",
  "discard_unused_automatic_types",
  "enum_intsize",
  "enum_to_string",
  "enum_validate",
  "exclude",
  "fallback_type",
  "include",
  "initializer",
  "label_override",
  "long_names",
  "mangle_names",
  "no_unions",
  "package",
  "packed_enum",
  "packed_struct",
  "proto3",
  "proto3_singular_msgs",
  "skip_message",
  "sort_by_tag",
  "submsg_callback",
  "type_override",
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
