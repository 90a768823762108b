// What the quick reader and the quick writer decide about a type once, in place of asking each field for every value.

import { factsOf } from "../fields/facts-of.js";
import { DEEPEST } from "../host/host.js";
import type { FieldFacts } from "../message/facts.js";
import type { MessageClass } from "../message/message.js";
import { type FieldInfo, infoOf } from "../reflect/message-info.js";
import { formOf, PLAIN } from "./well-known.js";

/** Both call themselves for each level of messages, up to this many. The plain code takes what lies deeper. */
export const QUICK_LEVELS: number = DEEPEST < 64 ? DEEPEST >> 2 : 16;

/** A type's fields in order of number; undefined if it has no names, one that needs escapes, or a form of its own in JSON. */
export function plainFieldsOf(type: MessageClass): FieldInfo[] | undefined {
  const facts = factsOf(type);
  const info = formOf(facts) === PLAIN ? infoOf(facts) : undefined;
  const fields = info && facts.fields.map((field: FieldFacts) => info.$byNumber[field.number]!);
  return fields?.every(({ jsonName }) => isPlainName(jsonName)) ? fields : undefined;
}

/** Whether a name stands in JSON as it is, without escapes, on every engine. */
export function isPlainName(name: string): boolean {
  return !/[^ !#-[\]-~]/.test(name);
}
