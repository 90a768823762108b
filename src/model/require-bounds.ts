import { missingImportFor } from "../bounds/own-options.js";
import { placeOf } from "../schema/source.js";
import { wellKnownFiles } from "../schema/well-known-files.js";
import type { Problems } from "../support/problems.js";
import { childOf } from "./fields.js";
import { MAX_STRUCT_BYTES } from "./layout.js";
import type { FieldModel, MessageModel, Unbounded } from "./types.js";
import { missingBound, neverHolds } from "./worst-case.js";

/** A field's full name. A map's key and value go by the map's. */
export function fullNameOf({ desc }: FieldModel): string {
  return desc.kind === "field" ? `${desc.parent.typeName}.${desc.name}` : desc.typeName;
}

/** The option of `(boundbuf.field)` that gives a field the bound that it lacks. */
export function optionFor(field: FieldModel, missing: "bytes" | "count"): string {
  if (missing === "count") return "max_count";
  return field.presence === "always" && field.number === 1 ? "max_key_bytes" : "max_bytes";
}

/** Why a message has no largest size, with the cure. */
export interface Fault {
  /** Where to make the change. */
  readonly field: FieldModel;
  readonly text: string;
}

export function requireBounds(messages: readonly MessageModel[], asStructs: boolean, problems: Problems): void {
  for (const { field, text } of faultsIn(messages, asStructs))
    problems.error(placeOf(field.desc), `require_bounds: ${text}`);
}

/** Every unbounded field, cycle and oversized struct that the given messages hold, at any depth and in any file. */
export function faultsIn(messages: readonly MessageModel[], asStructs: boolean): Fault[] {
  const faults: Fault[] = [];
  const done = new Set<MessageModel>();
  const open: MessageModel[] = [];
  const path: FieldModel[] = [];
  const report = (field: FieldModel, reason: Unbounded["reason"], text: string): void =>
    void faults.push({ field, text: `${reason === "cycle" ? "" : `${fullNameOf(field)} `}${text}` });

  function visit(message: MessageModel): void {
    if (done.has(message)) return;
    open.push(message);
    for (const field of message.fields) {
      if (neverHolds(field) && !(asStructs && childOf(field))) continue;
      for (const missing of lacks(field)) report(field, missing, boundFault(field, missing));
      const child = childOf(field);
      if (!child) continue;
      if (child.desc && wellKnownFiles.includes(child.desc.file.proto.name) && !child.worstCase.bounded) {
        report(field, "bytes", `holds a ${child.desc.typeName}, which ${wellKnownFault(child.worstCase, asStructs)}`);
        continue;
      }
      path.push(field);
      if (open.includes(child)) {
        const cycle = path.slice(open.indexOf(child)).filter((step) => step.presence !== "always");
        report(
          field,
          "cycle",
          `${cycle.map(fullNameOf).join(" -> ")} is a cycle, so it has no largest size. Break the cycle, or carry the inner message as bounded bytes`,
        );
      } else {
        visit(child);
      }
      path.pop();
    }
    const { worstCase } = message;
    if (isOversized(message) && !worstCase.bounded) report(worstCase.path[0]!, "oversize", oversizeFault(worstCase));
    open.pop();
    done.add(message);
  }
  for (const message of messages) visit(message);
  return faults;
}

/** A side file is no cure for a field that nanopb holds as a callback or a pointer. */
function boundFault(field: FieldModel, missing: "bytes" | "count"): string {
  const option = optionFor(field, missing);
  const missingImport = missingImportFor(field.desc);
  const inline = `Add [(boundbuf.field).${option} = N] to it${missingImport ? ` and ${missingImport} to its file` : ""}`;
  const byDefault = `or pass default_max_${missing}=N`;
  const { waivedBy, restoredBy } = field.bounds;
  if (waivedBy === undefined) return `has no ${option}. ${inline}, bound it in a nanopb .options file, ${byDefault}`;
  const stated = restoredBy === undefined ? "" : `pass ${restoredBy} to take the size stated there, `;
  return `has no ${option}, and takes none from nanopb (${waivedBy}). ${inline}, ${stated}${byDefault}`;
}

/** Whether a struct is too large, though each of those inside it is not. */
function isOversized({ worstCase, fields }: MessageModel): boolean {
  return (
    !worstCase.bounded &&
    worstCase.reason === "oversize" &&
    fields.every((field) => childOf(field)?.worstCase.bounded !== false)
  );
}

export function oversizeFault({ path }: Unbounded): string {
  const factors = path.flatMap((field) => [
    ...(field.shape === "singular" ? [] : [`${fullNameOf(field)} (${field.bounds.maxCount?.value ?? 2} elements)`]),
    ...(field.bounds.maxBytes && !childOf(field)
      ? [`${fullNameOf(field)} (${field.bounds.maxBytes.value} bytes)`]
      : []),
  ]);
  return `takes its struct past ${MAX_STRUCT_BYTES / 2 ** 20} MiB. Lower a bound, since they multiply: ${factors.join(", ")}`;
}

export function wellKnownFault({ reason, path }: Unbounded, asStructs: boolean): string {
  // These lack bounds too, but giving them some would not help.
  if (asStructs && path.some(({ desc }) => desc.parent?.file.proto.name === "google/protobuf/struct.proto"))
    return "contains itself, and so has no layout. Carry it as bounded bytes, or declare the fields that you need";
  if (asStructs && (reason === "bytes" || reason === "count"))
    return `has a field without a bound. Pass default_max_${reason}=N`;
  return `${asStructs ? "has no layout" : "takes no bounds"}. Declare a message with the same fields, and bound those`;
}

/** A list of strings can lack both bounds. */
export function lacks(field: FieldModel): ("bytes" | "count")[] {
  const missing = [missingBound(field), missingBound({ ...field, shape: "singular" })];
  return [...new Set(missing)].filter((each) => each !== undefined);
}
