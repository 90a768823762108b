import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import type { Schema } from "../workloads/index.js";

/** How a user of one library reads a message. Each member takes and returns source text. */
export interface Reading {
  field(message: string, field: DescField): string;
  /** The test that a member of a oneof is the active one. */
  isActive(message: string, field: DescField): string;
  /** A test for a list or map that the library may leave out. */
  guard?(container: string): string;
  /** An element of a list, or a byte. */
  element(list: string, index: string): string;
  /** The head of a loop over a map, and the key and value within it. */
  entries(map: string): { loop: string; key: string; value: string };
  int64(value: string): string;
  string(value: string): string;
}

/** A field that the workload's data has, in every message of its type or only in some. */
export interface UsedField {
  field: DescField;
  always: boolean;
}

/** All that the benchmark knows of a library: how to generate its code, and how its users write theirs. */
export interface Library {
  /** Changes when `generate` would give other output for the same schema. */
  version(): string;
  generate(schema: Schema, folder: string): unknown;
  /** Imports and shared objects, at the top of the printed program. `generated` is the folder that `generate` filled. */
  prelude(schema: Schema, generated: string): string;
  reading: Reading;
  /** The TypeScript type of a message. Only `boundbuf bundle` needs one. */
  typeOf?(type: DescMessage): string;
  /** A function `fill<Type>` that makes a message from an application's data. */
  fill(type: DescMessage, fields: UsedField[]): string;
  /**
   * For a root type, the functions `decode` (which may give the same message each time), `decodeNew`, `encode`,
   * `output` and `fill`. print-program.ts makes a `Codec` (guest/contract.ts) of them.
   */
  codec(type: DescMessage): string;
  /** An expression, in `input` and `data`, for a message to encode. Usually it is `decodeNew(input)`. */
  toEncode?(type: DescMessage): string;
  /** More members of that `Codec`. They may use `held`, the messages of `hold`, and set `last`, which `digest` reads. */
  more?(type: DescMessage): string;
}

/** `Outer_Inner` for a nested type. */
export function typeName(type: DescMessage, separator = "_"): string {
  return type.parent ? `${typeName(type.parent, separator)}${separator}${type.name}` : type.name;
}

/** These types, and all that they reach. */
export function typesWithin(roots: DescMessage[]): DescMessage[] {
  const types = new Set(roots);
  for (const type of types) for (const field of type.fields) if (field.message) types.add(field.message);
  return [...types];
}

export function is64Bit(scalar: ScalarType | undefined): boolean {
  const { INT64, UINT64, SINT64, FIXED64, SFIXED64 } = ScalarType;
  return scalar !== undefined && [INT64, UINT64, SINT64, FIXED64, SFIXED64].includes(scalar);
}
