// The changes that leave a schema wire-compatible, and still make one side refuse what the other sends.

import { partsOf } from "../model/fields.js";
import type { FieldModel, MessageModel } from "../model/index.js";
import { fullNameOf } from "../model/require-bounds.js";
import { factsOf } from "../model/scalars.js";
import { placeOf } from "../schema/source.js";
import { boundsOf, describeBound, FULL_WIDTH } from "./field-bounds.js";
import type { BoundReport, Finding } from "./report.js";
import type { Version } from "./version.js";

/** Messages are paired by full name, and fields by number. */
export function boundChanges(current: Version, old: Version): { errors: Finding[]; warnings: string[] } {
  const oldMessages = new Map(old.messagesIn(old.ownFiles).map((message) => [message.desc!.typeName, message]));
  const errors: Finding[] = [];
  const warnings: string[] = [];
  let paired = 0;

  function compareFields(now: FieldModel, was: FieldModel): void {
    for (const { rule, text } of overrideChanges(now, was)) {
      const message = `${fullNameOf(now)} ${text}. Restore the option, or use a new field number.`;
      errors.push({ rule, ...current.locate(placeOf(now.desc)), message });
    }
    const oldBounds = boundsOf(was, old);
    for (const bound of boundsOf(now, current)) {
      const before = oldBounds.find((each) => each.of === bound.of);
      const change = before && changeOf(bound, before);
      if (!change) continue;
      const fromTo = `from ${withSource(before)} to ${withSource(bound)}`;
      const message = `${fullNameOf(now)} ${change.verb} ${fromTo}: ${change.effect}. Restore the bound, or use a new field number.`;
      errors.push({ rule: change.rule, ...current.locate(placeOf(now.desc)), message });
    }
  }

  function compareMessages(now: MessageModel, was: MessageModel): void {
    const name = now.desc!.typeName;
    const place = current.locate(placeOf(now.desc!));
    if (was.id !== undefined && now.id !== was.id) {
      const message = `${name} changed its id from ${was.id} to ${now.id ?? "none"}: old devices route it by ${was.id}. Restore the id.`;
      errors.push({ rule: "ID_CHANGED", ...place, message });
    }
    for (const field of now.fields) {
      const before = was.fields.find((each) => each.number === field.number);
      if (before) compareFields(field, before);
    }
    const size = now.worstCase.bounded ? now.worstCase.encodedSize : Infinity;
    if (was.worstCase.bounded && size > was.worstCase.encodedSize) {
      const growth = `from ${was.worstCase.encodedSize} bytes to ${size === Infinity ? "unbounded" : size}`;
      warnings.push(
        `${place.file}:${place.line}:${place.column}: warning: the largest ${name} grew ${growth}, which may not fit an old device's buffer.`,
      );
    }
  }

  for (const message of current.messagesIn(current.ownFiles)) {
    const before = oldMessages.get(message.desc!.typeName);
    if (!before) continue;
    paired++;
    compareMessages(message, before);
  }
  if (paired === 0) warnings.push("warning: the two versions share no message, so no bounds were compared.");
  return { errors, warnings };
}

interface Change {
  readonly rule: string;
  readonly verb: string;
  readonly effect: string;
}

const REFUSED_HERE = "what old devices send may be refused";
const REFUSED_THERE = "old devices may refuse what is sent to them";

/** buf judges the declared type and label, and this those that nanopb's options put in their place. */
function* overrideChanges(now: FieldModel, was: FieldModel): Iterable<{ rule: string; text: string }> {
  if (now.required !== was.required && (now.bounds.label ?? was.bounds.label)) {
    const change = now.required ? "became required" : "stopped being required";
    yield {
      rule: "LABEL_CHANGED",
      text: `${change} through label_override: ${now.required ? REFUSED_HERE : REFUSED_THERE}`,
    };
  }
  const [values, oldValues] = [now, was].map((field) => (field.shape === "map" ? partsOf(field) : [field]));
  for (const [index, value] of values!.entries()) {
    const before = oldValues![index] ?? value;
    const [type, oldType] = [factsOf(value).word, factsOf(before).word];
    if (type === oldType || !(value.bounds.heldAs ?? before.bounds.heldAs)) continue;
    const text = `changed from ${oldType} to ${type} through type_override: each side may refuse or misread the other`;
    yield { rule: "TYPE_CHANGED", text };
  }
}

function changeOf(now: BoundReport, was: BoundReport): Change | undefined {
  // A change of type alone is for buf to judge.
  if (now.source === FULL_WIDTH && was.source === FULL_WIDTH) return undefined;
  const [max, oldMax] = [now.max ?? Infinity, was.max ?? Infinity];
  if (max < oldMax) return { rule: "BOUND_SHRANK", verb: "shrank", effect: REFUSED_HERE };
  if (max > oldMax) return { rule: "BOUND_GREW", verb: "grew", effect: REFUSED_THERE };
  if (now.fixed === was.fixed) return undefined;
  return { rule: "FIXED_CHANGED", verb: "changed", effect: now.fixed ? REFUSED_HERE : REFUSED_THERE };
}

function withSource(bound: BoundReport): string {
  return describeBound(bound) + (bound.source === null ? "" : ` (${bound.source})`);
}
