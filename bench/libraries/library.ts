import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import type { Schema } from "../workloads/index.js";

/** How a user of one library reads a message. Each member takes and returns source text. */
export interface Reading {
  field(message: string, field: DescField): string;
  /** A test for a list or map that the library may leave out. */
  guard?(container: string): string;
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
  /** A function `fill<Type>` that makes a message from an application's data. */
  fill(type: DescMessage, fields: UsedField[]): string;
  /** The members of a `Codec` (guest/contract.ts) for a root type, apart from `read` and `digest`. */
  codec(type: DescMessage): string;
}

/** `Outer_Inner` for a nested type. */
export function typeName(type: DescMessage, separator = "_"): string {
  return type.parent ? `${typeName(type.parent, separator)}${separator}${type.name}` : type.name;
}

export function is64Bit(scalar: ScalarType | undefined): boolean {
  const { INT64, UINT64, SINT64, FIXED64, SFIXED64 } = ScalarType;
  return scalar !== undefined && [INT64, UINT64, SINT64, FIXED64, SFIXED64].includes(scalar);
}
