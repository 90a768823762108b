import type { DescFile, DescMessage } from "@bufbuild/protobuf";

export type Value =
  | { readonly kind: "boolean"; readonly value: boolean }
  | { readonly kind: "i32" | "u32" | "i64" | "u64"; readonly value: bigint }
  | { readonly kind: "f32" | "f64"; readonly value: number }
  | { readonly kind: "str"; readonly value: string };

export interface Constant {
  readonly name: string;
  readonly value: Value;
  /** The expression that gave the value, if it was not a literal. */
  readonly expression: string | undefined;
}

/** The evaluated constants of a request. */
export interface Constants {
  /** The package constants of a file, or the constants of a message, in order of declaration. */
  declaredIn(scope: DescFile | DescMessage): readonly Constant[];
}
