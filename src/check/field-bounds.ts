import { ScalarType } from "@bufbuild/protobuf";
import type { Bound } from "../bounds/types.js";
import { partsOf } from "../model/fields.js";
import type { FieldModel } from "../model/index.js";
import { factsOf } from "../model/scalars.js";
import { maxCountOf } from "../model/wire-size.js";
import type { BoundReport, Measure } from "./report.js";
import type { Version } from "./version.js";

/** An integer's width when nothing narrows it. */
export const FULL_WIDTH = "the field's type";

/** Each bound that applies to a field, whether it is set or not. */
export function boundsOf(field: FieldModel, version: Version): BoundReport[] {
  const report = (of: Measure, bound: Bound | undefined, fixed: unknown = false): BoundReport => ({
    of,
    max: bound?.value ?? null,
    fixed: Boolean(fixed),
    source: bound ? version.locateSource(bound.source) : null,
  });
  const ofValue = (value: FieldModel, bytes: Measure, bits: Measure): BoundReport[] => {
    const { holder, bits: width } = factsOf(value);
    const { maxBytes, fixedBytes, intBits, heldAs } = value.bounds;
    if (holder === "string" || holder === "bytes") return [report(bytes, maxBytes, fixedBytes)];
    const isInteger = holder === "integer" || holder === "wide";
    if (!isInteger) return [];
    return [
      {
        ...report(bits, intBits ?? { value: width, source: FULL_WIDTH }),
        ...(heldAs && { heldAs: ScalarType[heldAs].toLowerCase() }),
      },
    ];
  };

  if (field.shape === "singular") return ofValue(field, "bytes", "bits");
  const count = report("count", countOf(field), field.bounds.fixedCount);
  if (field.shape === "list") return [count, ...ofValue(field, "bytes", "bits")];
  const [key, value] = partsOf(field);
  return [count, ...ofValue(key, "keyBytes", "keyBits"), ...ofValue(value, "bytes", "bits")];
}

function countOf(field: FieldModel): Bound | undefined {
  const value = maxCountOf(field);
  const { maxCount } = field.bounds;
  return value === undefined || value === maxCount?.value ? maxCount : { value, source: "the number of distinct keys" };
}

const units: Readonly<Record<Measure, string>> = {
  count: "element",
  keyBytes: "key byte",
  keyBits: "key bit",
  bytes: "byte",
  bits: "bit",
};

/** Such as "exactly 32 bytes" or "unbounded elements". */
export function describeBound({ of, max, fixed, heldAs }: BoundReport): string {
  return `${fixed ? "exactly " : ""}${max ?? "unbounded"} ${units[of]}${max === 1 ? "" : "s"}${heldAs ? ` of ${heldAs}` : ""}`;
}
