import { type DescExtension, type DescField, type DescFile, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import type { Constants } from "../constants/types.js";
import type { OptionReader } from "../schema/custom-options.js";
import type { Place, Problems } from "../support/problems.js";
import type { BoundsOptions, FieldBounds } from "./types.js";

export type Field = DescField | DescExtension;

/** What one source says about one property. */
export interface Claim<T> {
  readonly value: T;
  /** The option that says so: `nanopb max_size`. */
  readonly option: string;
  /** A plugin parameter has none. */
  readonly place: Place | undefined;
}

/** An option that keeps its source from giving a bound. */
export interface Waiver extends Claim<unknown> {
  /** The size that the source states all the same. A `default_max_` parameter does not go below it. */
  readonly stated?: Claim<number> | undefined;
  /** The plugin parameter that would make a bound of that size. */
  readonly restoredBy?: string | undefined;
}

export interface ValueClaims {
  readonly maxBytes?: Claim<number> | undefined;
  readonly fixedBytes?: Claim<"exact" | "orEmpty" | false> | undefined;
  readonly intBits?: Claim<number> | undefined;
  readonly heldAs?: ScalarType | undefined;
  /** What keeps this source from bounding the value. */
  readonly waiver?: Waiver | undefined;
}

/** All that one source says about a field. What does not apply to the field's type is dropped later. */
export interface FieldClaims {
  /** The field's value, a list's elements, or a map's values. */
  readonly value?: ValueClaims | undefined;
  readonly key?: ValueClaims | undefined;
  readonly maxCount?: Claim<number> | undefined;
  readonly fixedCount?: Claim<boolean> | undefined;
  /** What keeps this source from bounding the count. */
  readonly waiver?: Waiver | undefined;
  readonly label?: FieldBounds["label"] | undefined;
}

/** A source of bounds, opened for one request. It is asked once about each field and message. */
export interface Source {
  ofField(field: Field): FieldClaims;
  idOf?(message: DescMessage): number | undefined;
}

export type OpenSource = (request: Request) => Source;

export interface Request {
  /** Imports included. */
  readonly files: readonly DescFile[];
  readonly reader: OptionReader;
  readonly constants: Constants;
  readonly options: BoundsOptions;
  readonly problems: Problems;
}

export function originOf({ option, place }: Claim<unknown>): string {
  return place === undefined ? option : `${option} at ${place.file}:${place.line}`;
}

export function fullNameOf(field: Field): string {
  return field.kind === "extension" ? field.typeName : `${field.parent.typeName}.${field.name}`;
}

export function holdsBytes(type: ScalarType | undefined): boolean {
  return type === ScalarType.STRING || type === ScalarType.BYTES;
}

export function isRepeated(field: Field): boolean {
  return field.fieldKind === "list" || field.fieldKind === "map";
}

export function keyTypeOf(field: Field): ScalarType | undefined {
  return field.fieldKind === "map" ? field.mapKey : undefined;
}

/** The bytes in a string's or bytes' declared default. */
export function defaultLengthOf(field: Field): number {
  if (field.fieldKind !== "scalar" || !holdsBytes(field.scalar)) return 0;
  const value = field.getDefaultValue();
  if (typeof value === "string") return new TextEncoder().encode(value).length;
  return value instanceof Uint8Array ? value.length : 0;
}

/** Warnings are given only about the files that are generated. */
export function isGenerated(file: DescFile, { options }: Pick<Request, "options">): boolean {
  return options.generated?.includes(file) ?? true;
}
