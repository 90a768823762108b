// A handle holds no data. It names a place under a root, and finds it anew at each use, so it survives the moves of the
// block, and knows when its place has gone. A message is a handle too.

import type { Memory } from "../host/host.js";
import type { Context } from "../memory/context.js";
import { INVALID_ARGUMENT } from "../status.js";
import type { StructMessage } from "./message.js";
import { reportRow } from "./report.js";
import { valueAt, valueCount } from "./words.js";

/** Where a handle finds nothing, though a write would make a place: a root without a block, or an absent field. */
export const NOWHERE = -1;

/** What stands in a program for a string, bytes, list or map. */
export abstract class Handle {
  declare readonly $ctx: Context;
  /** The message that has the field. */
  declare readonly $owner: StructMessage;
  declare readonly $row: number;
  /** The place in a list, or -1. */
  declare $position: number;

  constructor(owner: StructMessage, row: number, position: number) {
    this.$ctx = owner.$ctx;
    this.$owner = owner;
    this.$row = row;
    this.$position = position;
  }

  protected $report<T>(result: T): T {
    return reportRow(this.$owner, this.$row, result);
  }
}

export function memoryOf(message: StructMessage): Memory {
  const block = message.$root.$block;
  return block ? block.memory! : message.$ctx.$empty;
}

export function wordsOf(message: StructMessage): Int32Array {
  return memoryOf(message).$words;
}

/** Where a message lies. `INVALID_ARGUMENT` for a child that has left its field, or `NOWHERE`. */
export function locate(message: StructMessage): number {
  const { $owner: owner, $block: block } = message;
  if (!owner) return block ? block.offset >> 2 : NOWHERE;
  const at = locateValue(owner, message.$row, message.$position);
  return at < 0 ? INVALID_ARGUMENT : at;
}

/** Where a singular field's value lies, or with a position, an element. `NOWHERE` if it is absent. */
export function locateValue(owner: StructMessage, row: number, position: number): number {
  const at = locate(owner);
  const count = valueCount(wordsOf(owner), owner.$shape.$rows, at, row);
  // Duktape passes a getter its key, which arrives here in place of a position, and compares as NaN does.
  return count > 0 && !(position >= count) ? valueAt(owner.$shape, at, row, position) : NOWHERE;
}

/**
 * Whether a value is a handle whose place has gone: a child that is absent, an element that was removed, or a field of
 * either. What it reads is then not what the program means. Every kind of handle has a row, and a root has none.
 */
export function isStale(value: unknown): boolean {
  const handle = value as StructMessage;
  return (
    handle?.$row > 0 && locate(handle.$shape || handle.$position >= 0 ? handle : handle.$owner!) === INVALID_ARGUMENT
  );
}
