// A quicker way to the fields of a message than `$isSet` and `$read`, for code that visits every field. On an interpreter,
// each of those two takes as long as writing a number does.

import { viewOf } from "../host/host.js";
import { MAY_HAVE_STRUCTS, MAY_HAVE_TREES } from "../host/program.js";
import type { List } from "../message/collections.js";
import type { FieldFacts } from "../message/facts.js";
import type { MessageClass } from "../message/message.js";
import type { Field } from "../tree/table.js";
import type { BlockList } from "../tree/values/number-list.js";
import { isStruct } from "./storage.js";

// How to tell that a field is set. With all but `ASK`, its value is the message's own property of the field's name.
/** Call `$isSet` and `$read`. */
export const ASK = 0;
/** The value is not 0, false or undefined. Negative zero counts as set. */
export const BY_VALUE = 1;
/** The message's property `$marker` has `$bit`. */
export const BY_BIT = 2;
/** The message's property `$marker` is the field's name. */
export const BY_CASE = 3;
/** The list or map has a `length`. */
export const BY_COUNT = 4;
/** The string or bytes value has a `$length`. */
export const BY_LENGTH = 5;

export interface Access {
  readonly $test: number;
  readonly $marker: string;
  readonly $bit: number;
}

export function accessOf(type: MessageClass, facts: FieldFacts): Access {
  const field = facts as Field;
  const by = (test: number, marker: string): Access => ({ $test: test, $marker: marker, $bit: field.bit });
  if ((MAY_HAVE_STRUCTS && (!MAY_HAVE_TREES || isStruct(type))) || field.always) return by(ASK, "");
  if (field.oneof) return by(BY_CASE, field.oneof.name);
  if (field.bit !== 0) return by(BY_BIT, field.word);
  if (field.isRepeated || field.isByteString) return by(field.isRepeated ? BY_COUNT : BY_LENGTH, "");
  return by(field.isWide ? ASK : BY_VALUE, "");
}

/** The elements of a list of 32-bit integers that `BY_COUNT` applies to. Unlike `view()`, this holds no block in place. */
export function integersOf(list: List<unknown>): ArrayLike<number> {
  const { $data: data, $start: start } = list as unknown as BlockList<number>;
  return viewOf(data, start, start + list.length);
}
