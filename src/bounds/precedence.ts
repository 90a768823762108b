import type { ScalarType } from "@bufbuild/protobuf";
import { placeOf } from "../schema/source.js";
import {
  type Claim,
  defaultLengthOf,
  type Field,
  type FieldClaims,
  fullNameOf,
  holdsBytes,
  isRepeated,
  originOf,
  type Request,
  type ValueClaims,
} from "./claims.js";
import { holdsInteger, integerTypes } from "./integers.js";
import type { Bound, FieldBounds, ValueBounds } from "./types.js";

/** Settles a field's bounds from what its sources claim, strongest first. Each property is settled on its own. */
export function settle(field: Field, claims: readonly FieldClaims[], request: Request): FieldBounds {
  const ofPart = (part: "key" | "value", type: ScalarType | undefined): ValueBounds =>
    settleValue(
      field,
      type,
      claims.map((claim) => claim[part] ?? {}),
      request,
    );
  const key = field.fieldKind === "map" ? ofPart("key", field.mapKey) : {};
  const label = strongest(claims, "label");
  const bounds = {
    ...ofPart("value", field.scalar),
    ...(isRepeated(field) && settleCount(field, claims, request)),
    ...(Object.keys(key).length > 0 && { key }),
    ...(label && { label }),
  };
  checkDefault(field, bounds, request);
  return bounds;
}

function settleValue(
  field: Field,
  type: ScalarType | undefined,
  claims: readonly ValueClaims[],
  request: Request,
): ValueBounds {
  if (!holdsBytes(type)) {
    const [bits, heldAs] = [strongest(claims, "intBits"), strongest(claims, "heldAs")];
    return { ...(bits && { intBits: boundOf(bits) }), ...(heldAs && { heldAs }) };
  }
  const max = strongest(claims, "maxBytes");
  const fixedBytes = fixedTo(field, strongest(claims, "fixedBytes"), max, "its length", request);
  if (max !== undefined) return { maxBytes: boundOf(max), ...(fixedBytes && { fixedBytes }) };

  const { defaultMaxBytes } = request.options;
  if (defaultMaxBytes === undefined) return waived(claims);
  const maxBytes = byDefault("default_max_bytes", defaultMaxBytes, claims);
  // The parameter also reaches schemas that the user cannot edit, so it yields to a longer default value.
  const needed = defaultLengthOf(field);
  return needed > maxBytes.value
    ? { maxBytes: { value: needed, source: "default_max_bytes, raised to fit the field's default" } }
    : { maxBytes };
}

function settleCount(field: Field, claims: readonly FieldClaims[], request: Request): FieldBounds {
  const max = strongest(claims, "maxCount");
  const fixedCount = fixedTo(field, strongest(claims, "fixedCount"), max, "its count", request);
  if (max !== undefined) return { maxCount: boundOf(max), ...(fixedCount && { fixedCount }) };
  const { defaultMaxCount } = request.options;
  if (defaultMaxCount === undefined) return waived(claims);
  return { maxCount: byDefault("default_max_count", defaultMaxCount, claims) };
}

/** A parameter's bound, or a larger size that a source states without enforcing it. */
function byDefault(parameter: string, value: number, claims: readonly (ValueClaims | FieldClaims)[]): Bound {
  const stated = strongest(claims, "waiver")?.stated;
  return stated !== undefined && stated.value > value
    ? { value: stated.value, source: `${parameter}, raised to ${originOf(stated)}` }
    : { value, source: parameter };
}

function waived(claims: readonly (ValueClaims | FieldClaims)[]): ValueBounds {
  const waiver = strongest(claims, "waiver");
  if (waiver === undefined) return {};
  return { waivedBy: originOf(waiver), ...(waiver.restoredBy && { restoredBy: waiver.restoredBy }) };
}

function strongest<T, Property extends keyof T>(claims: readonly T[], property: Property): T[Property] | undefined {
  return claims.find((claim) => claim[property] !== undefined)?.[property];
}

function boundOf(claim: Claim<number>): Bound {
  return { value: claim.value, source: originOf(claim) };
}

/** Whether, and how, a field is fixed to its bound. A bound of 0 leaves nothing to fix. */
function fixedTo<T>(
  field: Field,
  fixed: Claim<T | false> | undefined,
  max: Claim<number> | undefined,
  measure: string,
  { problems }: Request,
): T | false {
  if (fixed?.value && max === undefined) {
    const sizeOption = fixed.option.startsWith("nanopb") ? "max_size" : "max_bytes";
    const cure = `Add ${measure === "its count" ? "max_count" : sizeOption}.`;
    problems.error(fixed.place, `field ${fullNameOf(field)}: ${fixed.option} needs a bound on ${measure}. ${cure}`);
  }
  return fixed !== undefined && max !== undefined && max.value > 0 && fixed.value;
}

/** A field reads as its declared default while it is absent, so the default must be a value that it can hold. */
function checkDefault(field: Field, bounds: ValueBounds, { problems }: Request): void {
  if (field.fieldKind !== "scalar") return;
  const { maxBytes, fixedBytes, intBits, heldAs } = bounds;
  const refuse = (fault: string, source: string): void => {
    const message = `its default ${fault} (${source}). Change the default or the bound.`;
    problems.error(placeOf(field), `field ${fullNameOf(field)}: ${message}`);
  };
  const length = defaultLengthOf(field);
  if (maxBytes !== undefined && (length > maxBytes.value || (fixedBytes && length > 0 && length < maxBytes.value))) {
    refuse(
      `has ${length} byte${length === 1 ? "" : "s"}, but the field holds ${fixedBytes ? "exactly" : "at most"} ${maxBytes.value}`,
      maxBytes.source,
    );
  }
  if (intBits !== undefined || heldAs !== undefined) {
    const value = BigInt(field.getDefaultValue()?.toString() ?? 0);
    const { signed, bits: width } = integerTypes[heldAs ?? field.scalar]!;
    const bits = intBits?.value ?? width;
    if (!holdsInteger(signed, bits, value)) {
      const sign = heldAs === undefined ? "" : signed ? " signed" : " unsigned";
      refuse(`${value} does not fit in ${bits}${sign} bits`, intBits?.source ?? "nanopb type_override");
    }
  }
}
