import { missingImportFor } from "../bounds/own-options.js";
import { placeOf } from "../schema/source.js";
import { wellKnownFiles } from "../schema/well-known-files.js";
import type { Problems } from "../support/problems.js";
import { childOf } from "./fields.js";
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

/** Reports every unbounded field and every cycle that the given messages hold, at any depth and in any file. */
export function requireBounds(messages: readonly MessageModel[], problems: Problems): void {
  const done = new Set<MessageModel>();
  const open: MessageModel[] = [];
  const path: FieldModel[] = [];
  const report = (field: FieldModel, reason: Unbounded["reason"], text: string): void =>
    problems.error(placeOf(field.desc), `require_bounds: ${reason === "cycle" ? "" : `${fullNameOf(field)} `}${text}`);

  function visit(message: MessageModel): void {
    if (done.has(message)) return;
    open.push(message);
    for (const field of message.fields) {
      if (neverHolds(field)) continue;
      for (const missing of lacks(field)) {
        const option = optionFor(field, missing);
        const missingImport = missingImportFor(field.desc);
        const andImport = missingImport === undefined ? "" : ` and ${missingImport} to its file`;
        report(
          field,
          missing,
          `has no ${option}. Add [(boundbuf.field).${option} = N] to it${andImport}, bound it in a nanopb .options file, or pass default_max_${missing}=N`,
        );
      }
      const child = childOf(field);
      if (!child) continue;
      if (child.desc && wellKnownFiles.includes(child.desc.file.proto.name) && !child.worstCase.bounded) {
        const cure = "Declare a message with the same fields, and bound those";
        report(field, "bytes", `holds a ${child.desc.typeName}, which takes no bounds. ${cure}`);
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
    open.pop();
    done.add(message);
  }
  for (const message of messages) visit(message);
}

/** A list of strings can lack both bounds. */
export function lacks(field: FieldModel): ("bytes" | "count")[] {
  const missing = [missingBound(field), missingBound({ ...field, shape: "singular" })];
  return [...new Set(missing)].filter((each) => each !== undefined);
}
