// Where each field of a message lies under `optimize=memory`. runtime/struct/layout.ts describes the result.

import { ENTRY_INDEX_WORDS, MAP_INDEX_WORDS, MARKS_PER_WORD } from "../../runtime/struct/layout.js";
import { childOf } from "./fields.js";
import { factsOf } from "./scalars.js";
import type { FieldModel, MessageModel, Slot, StructLayout } from "./types.js";
import { maxCountOf } from "./wire-size.js";

/** The largest struct. Bounds multiply, and one past this is far more likely a slip than a plan. */
export const MAX_STRUCT_BYTES: number = 16 * 1024 * 1024;

export const WORD_BYTES = 4;

/** Lays out a message whose fields all have bounds, and whose children all have layouts. */
export function layOut(message: MessageModel, layoutOf: (child: MessageModel) => StructLayout): StructLayout {
  const fields = [...message.fields].sort((a, b) => a.number - b.number);
  const bitWords = Math.max(1, Math.ceil(fields.length / MARKS_PER_WORD));
  const marks = bitWords + message.oneofs.length;
  const slots = new Map<FieldModel, Slot>();
  let end = marks;
  let isAligned = false;
  let depth = 0;
  for (const field of fields) {
    if (slots.has(field)) continue;
    const start = end;
    const markAt = field.oneof ? bitWords + message.oneofs.indexOf(field.oneof) : 0;
    for (const member of field.oneof?.members ?? [field]) {
      const child = childOf(member);
      const inner = child && layoutOf(child);
      const { offset, words, needsAlignment } = place(member, inner, start);
      slots.set(member, { field: member, offset, words, markAt });
      end = Math.max(end, start + words);
      isAligned ||= needsAlignment;
      if (inner) depth = Math.max(depth, inner.depth + 1);
    }
  }
  if (isAligned) end += end % 2;
  if (isEntry(message)) end += ENTRY_INDEX_WORDS;
  return { words: end, marks, depth, isAligned, slots: fields.map((field) => slots.get(field)!) };
}

export function isEntry(message: MessageModel): boolean {
  return message.fields[0]?.presence === "always";
}

/** Places a field at `start` or just after it. A list of doubles lies at an even word, so that it can have a view. */
function place(
  field: FieldModel,
  child: StructLayout | undefined,
  start: number,
): Pick<Slot, "offset" | "words"> & { needsAlignment: boolean } {
  const { holder, bits } = factsOf(field);
  const isRepeated = field.shape !== "singular";
  const needsAlignment = child ? child.isAligned : isRepeated && holder === "real" && bits === 64;
  const countWords = isRepeated ? 1 : 0;
  let first = start + countWords + (field.shape === "map" ? MAP_INDEX_WORDS : 0);
  if (needsAlignment) first += first % 2;
  const stride =
    holder === "string" || holder === "bytes"
      ? 1 + Math.ceil((field.bounds.maxBytes?.value ?? 0) / WORD_BYTES)
      : (child?.words ?? (bits === 64 ? 2 : 1));
  const end = first + stride * (isRepeated ? maxCountOf(field)! : 1);
  return { offset: first - countWords, words: end - start, needsAlignment };
}

/** The fields that make a struct large: its largest, then the largest in that one's message, and so on down. */
export function largestPath(layout: StructLayout, layoutOf: (child: MessageModel) => StructLayout): FieldModel[] {
  const largest = layout.slots.reduce<Slot | undefined>((a, b) => (a && a.words >= b.words ? a : b), undefined);
  if (!largest) return [];
  const child = childOf(largest.field);
  return [largest.field, ...(child ? largestPath(layoutOf(child), layoutOf) : [])];
}
