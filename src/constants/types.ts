import type { DescFile, DescMessage } from "@bufbuild/protobuf";
import type { Place } from "../support/problems.js";

export type Value =
  | { readonly kind: "boolean"; readonly value: boolean }
  | { readonly kind: "i32" | "u32" | "i64" | "u64"; readonly value: bigint }
  | { readonly kind: "f32" | "f64"; readonly value: number }
  | { readonly kind: "str"; readonly value: string };

export type Kind = Value["kind"];

export interface Constant {
  readonly name: string;
  readonly value: Value;
  /** The expression that gave the value, if it was not a literal. */
  readonly expression: string | undefined;
  readonly place: Place;
}

/** The evaluated constants of a request. */
export interface Constants {
  /** The package constants of a file, or the constants of a message, in order of declaration. */
  declaredIn(scope: DescFile | DescMessage): readonly Constant[];
  /** The value of a bound's expression, from 1 up. A fault is reported as a problem, and gives `undefined`. */
  evaluateBound(expression: string, site: Site): number | undefined;
}

/** Where an expression stands. */
export interface Site {
  /** What its names are looked up from. */
  readonly scope: DescFile | DescMessage;
  readonly place: Place;
  /** What error messages call it: `constant pkg.LIMIT`. */
  readonly subject: string;
}
