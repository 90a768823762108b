// How straight-line code empties a message.
//
// A decoder resets the fields that have a presence bit last, and only those that the input left alone: in a stream of
// like messages, none. Meanwhile it keeps the bits in locals, and the message has them all set, so that the reset which
// follows a failure misses nothing.

import { LEN } from "../../runtime/protocol/types.js";
import type { FieldModel, MessageModel } from "../model/index.js";
import { factsOf } from "../model/scalars.js";
import { type Lines, type Printer, when } from "./printer.js";
import {
  ifAnyPresent,
  isPresent,
  localFor,
  markPresent,
  maskOf,
  maskOfAll,
  presenceGroups,
  presenceWords,
  resetValues,
  wordOf,
} from "./state.js";

/** Up to this many fields, emptying a message takes less time than the call of its decoder that would do it. */
const FEW_FIELDS = 8;

export function resetter(p: Printer, message: MessageModel): Lines {
  if (message.desc === undefined || message.fields.length === 0 || message.fields.length > FEW_FIELDS) return [];
  const takesCall = (field: FieldModel): boolean => factsOf(field).wire === LEN && field.initial !== undefined;
  const reset = (group: readonly FieldModel[]): Lines => [
    resetValues(
      p,
      group.filter((field) => !takesCall(field)),
    ),
    group.filter(takesCall).map((field) => when(isPresent("m", field), resetValues(p, [field]))),
  ];
  const marked = message.fields.filter((field) => field.presence === "bit");
  return [
    "$reset() {",
    "const m = this;",
    resetUnmarked(p, message),
    presenceGroups(marked).map((group) => ifAnyPresent(`m.${wordOf(group[0]!)}`, group, reset(group))),
    presenceWords(message).map((word) => `m.${word} = 0;`),
    "},",
  ];
}

/** What a decoder does before it reads. */
export function beginDecoding(p: Printer, message: MessageModel): Lines {
  const take = (word: string): Lines => {
    const stale = localFor(word, "stale");
    return [
      `let ${stale} = m.${word}, ${localFor(word)} = fresh ? 0 : ${stale};`,
      `m.${word} = ${maskOfAll(fieldsIn(message, word))};`,
    ];
  };
  return [when("fresh", resetUnmarked(p, message)), presenceWords(message).map(take)];
}

/** `markPresent`, for a decoder. */
export function markDecoded(field: FieldModel): Lines {
  return field.presence === "bit" ? `${localFor(wordOf(field))} |= ${maskOf(field)};` : markPresent("m", field);
}

/** What a decoder does once it has read all its fields. */
export function endDecoding(p: Printer, message: MessageModel): Lines {
  return presenceWords(message).map((word) => {
    const [stale, present] = [localFor(word, "stale"), localFor(word)];
    const ifStale = (fields: readonly FieldModel[], body: Lines): Lines =>
      when(`(${stale} & ${maskOfAll(fields)}) !== 0`, body);
    const resetEach = (fields: readonly FieldModel[]): Lines =>
      fields.map((field) => ifStale([field], resetValues(p, [field])));
    const groups = presenceGroups(fieldsIn(message, word));
    return [
      `m.${word} = ${present};`,
      `if (${stale} !== ${present}) {`,
      `${stale} &= ~${present};`,
      groups.map((group) =>
        groups.length > 1 && group.length > 2 ? ifStale(group, resetEach(group)) : resetEach(group),
      ),
      "}",
    ];
  });
}

function resetUnmarked(p: Printer, message: MessageModel): Lines {
  return [
    resetValues(
      p,
      message.fields.filter((field) => !field.oneof && field.presence !== "bit"),
    ),
    message.oneofs.map(({ name, stem }) => `if (m.${name} !== undefined) m.clear${stem}();`),
    "if (m.$unknown !== undefined) m.$unknown.$length = 0;",
  ];
}

function fieldsIn(message: MessageModel, word: string): FieldModel[] {
  return message.fields.filter((field) => field.presence === "bit" && wordOf(field) === word);
}
