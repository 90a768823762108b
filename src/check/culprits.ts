// In a large schema, a few fields deep down leave most of the messages unbounded.

import { childOf } from "../model/fields.js";
import type { FieldModel, MessageModel } from "../model/index.js";
import { fullNameOf, lacks, optionFor } from "../model/require-bounds.js";
import { neverHolds } from "../model/worst-case.js";
import { placeOf } from "../schema/source.js";
import { wellKnownFiles } from "../schema/well-known-files.js";
import type { Culprit } from "./report.js";
import type { Version } from "./version.js";

const MOST_SHOWN = 5;

/** A field counts for every message that holds it, even if others stand in the way of that message too. */
export function culpritsOf(messages: readonly MessageModel[], version: Version): Culprit[] {
  const unbounded = messages.filter((message) => !message.worstCase.bounded);
  if (unbounded.length < 2) return [];
  const counts = new Map<FieldModel, number>();
  for (const field of unbounded.flatMap(fieldsHeldBy)) counts.set(field, (counts.get(field) ?? 0) + 1);

  const culprits: Culprit[] = [];
  for (const [field, count] of [...counts].sort(([, a], [, b]) => b - a)) {
    const fault = faultOf(field);
    if (fault === undefined) continue;
    culprits.push({ field: fullNameOf(field), fault, messages: count, ...version.locate(placeOf(field.desc)) });
    if (culprits.length === MOST_SHOWN) break;
  }
  return culprits;
}

/** The fields of a message and of the unbounded ones inside it, each once. A map stands for its key and value. */
function fieldsHeldBy(message: MessageModel): FieldModel[] {
  const reached = new Set([message]);
  const fields: FieldModel[] = [];
  for (const each of reached) {
    for (const field of each.fields.filter((one) => !neverHolds(one))) {
      fields.push(field);
      const child = heldBy(field);
      if (child && !child.worstCase.bounded && !isWellKnown(child)) reached.add(child);
    }
  }
  return fields;
}

function faultOf(field: FieldModel): string | undefined {
  const parts = field.shape === "map" ? childOf(field)!.fields : [];
  const missing = [field, ...parts].flatMap((each) => lacks(each).map((bound) => optionFor(each, bound)));
  if (missing.length > 0) return `has no ${missing.join(" or ")}`;
  const child = heldBy(field);
  if (!child || child.worstCase.bounded) return undefined;
  if (isWellKnown(child)) return `holds an unbounded ${child.desc!.typeName}`;
  return fieldsHeldBy(child).includes(field) ? "is part of a cycle" : undefined;
}

/** The message in a field, or in its map's values. */
function heldBy(field: FieldModel): MessageModel | undefined {
  return childOf(field.shape === "map" ? childOf(field)!.fields[1]! : field);
}

function isWellKnown(message: MessageModel): boolean {
  return wellKnownFiles.includes(message.file.proto.name);
}
