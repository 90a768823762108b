// A whole new value for a message, as a flat list of writes that have been read from a plain object.

import type { Context } from "../memory/context.js";
import type { Failure } from "../status.js";
import type { FieldFacts } from "./facts.js";

/** The `$index` of a step that gives a message these bytes as its unknown fields. Only one that kept some leads to it. */
export const UNKNOWN_FIELDS = -2;

/** One write: of a field, an element of a list, or an entry of a map. A step comes after its parent. */
export interface Step {
  /** The step of the message, list or map that this one writes into. The root has none, and no field. */
  readonly $parent: Step | undefined;
  readonly $field: FieldFacts;
  /** The place in a list or map, or -1 for a field. */
  readonly $index: number;
  readonly $key: unknown;
  /** How many more levels may open. */
  readonly $depth: number;
  /** What the program gave. Once read: a private copy of it, or the length of a list or map that has steps of its own. */
  $value: unknown;
  /** The message, list, map or element that is written, once its storage is taken. */
  $target: unknown;
}

/** Whether a step is that of a whole list or map. */
export function isContainer(step: Step): boolean {
  return step.$index === -1 && step.$field.isRepeated;
}

/** Reports that a storage cannot take a step, and returns the status. */
export type RefuseStep = (ctx: Context, step: Step, status: Failure) => Failure;
