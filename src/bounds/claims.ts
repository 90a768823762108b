import { type DescExtension, type DescField, type DescFile, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import type { Constants } from "../constants/types.js";
import type { OptionReader } from "../schema/custom-options.js";
import type { Place, Problems } from "../support/problems.js";
import type { BoundsOptions } from "./types.js";

export type Field = DescField | DescExtension;

/** What one source says about one property. */
export interface Claim<T> {
  readonly value: T;
  /** The option that says so: `nanopb max_size`. */
  readonly option: string;
  readonly place: Place;
}

export interface ValueClaims {
  readonly maxBytes?: Claim<number> | undefined;
  readonly fixedBytes?: Claim<"exact" | "orEmpty" | false> | undefined;
  readonly intBits?: Claim<number> | undefined;
  /** What keeps this source from bounding the value. */
  readonly waiver?: Claim<unknown> | undefined;
}

/** All that one source says about a field. What does not apply to the field's type is dropped later. */
export interface FieldClaims {
  /** The field's value, a list's elements, or a map's values. */
  readonly value?: ValueClaims | undefined;
  readonly key?: ValueClaims | undefined;
  readonly maxCount?: Claim<number> | undefined;
  readonly fixedCount?: Claim<boolean> | undefined;
  /** What keeps this source from bounding the count. */
  readonly waiver?: Claim<unknown> | undefined;
}

/** A source of bounds, opened for one file. It is asked once about each field and message. */
export interface Source {
  ofField(field: Field): FieldClaims;
  idOf?(message: DescMessage): number | undefined;
}

export type OpenSource = (file: DescFile, request: Request) => Source;

export interface Request {
  readonly reader: OptionReader;
  readonly constants: Constants;
  readonly options: BoundsOptions;
  readonly problems: Problems;
}

export function originOf({ option, place }: Claim<unknown>): string {
  return `${option} at ${place.file}:${place.line}`;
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
