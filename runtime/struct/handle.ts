// A handle holds no data. It names a place under a root, and finds it anew at each use, so it survives the moves of the
// block, and knows when its place has gone.

import type { Memory } from "../host/host.js";
import type { Context } from "../memory/context.js";
import { INVALID_ARGUMENT } from "../status.js";
import type { StructClass, StructMessage } from "./message.js";
import { valueAt, valueCount } from "./words.js";

/** Where a handle finds nothing, though a write would make a place: a root without a block, or an absent field. */
export const NOWHERE = -1;

/** What stands in a program for a struct, or for a value in one that is not a plain number. */
export abstract class Handle {
  declare readonly $ctx: Context;
  declare readonly $root: StructMessage;
  /** The message that has the field. Undefined for a root. */
  declare readonly $owner: StructMessage | undefined;
  declare readonly $row: number;
  /** The place in a list or map, or -1. */
  declare $position: number;

  constructor(ctx: Context, owner?: StructMessage, row: number = 0, position: number = -1) {
    this.$ctx = ctx;
    this.$root = owner ? owner.$root : (this as Handle as StructMessage);
    this.$owner = owner;
    this.$row = row;
    this.$position = position;
  }
}

export function memoryOf(handle: Handle): Memory {
  return handle.$root.$block?.memory ?? handle.$ctx.$empty;
}

/** Where a message lies. `INVALID_ARGUMENT` for a child that has left its field, or `NOWHERE`. */
export function locate(message: StructMessage): number {
  const owner = message.$owner;
  if (!owner) return message.$block ? message.$block.offset >> 2 : NOWHERE;
  const at = locateValue(owner, message.$row, message.$position);
  return at < 0 ? INVALID_ARGUMENT : at;
}

/** Where a singular field's value lies, or with a position, an element. `NOWHERE` if it is absent. */
export function locateValue(owner: StructMessage, row: number, position: number): number {
  const at = locate(owner);
  const shape = owner.$shape;
  return Math.max(position, 0) < valueCount(memoryOf(owner).$words, shape.$rows, at, row)
    ? valueAt(shape, at, row, position)
    : NOWHERE;
}

/** Whether a value is a handle whose message has left its field. What it reads is then not what the program means. */
export function isStale(value: unknown): boolean {
  const owner = value instanceof Handle && ((value as StructMessage).$shape ? value : value.$owner);
  return owner ? locate(owner as StructMessage) === INVALID_ARGUMENT : false;
}

export function typeOf(message: StructMessage): StructClass {
  return message.constructor as StructClass;
}
