// What the classes of `optimize=speed` call, by field number, for all that is not on a hot path.

import { SHORTCUTS } from "../host/host.js";
import { MAY_READ_ERRORS } from "../host/program.js";
import { reportWrite } from "../memory/error.js";
import type { Message } from "../message/message.js";
import type { MutableBytes } from "../message/strings.js";
import type { Result, Status } from "../status.js";
import { clearField, ensureChild, keptChild, mutableBytes, setField } from "../tree/access.js";
import type { TreeClass, TreeMessage } from "../tree/message.js";
import type { Cell } from "../tree/part.js";
import { tableOf } from "../tree/table.js";
import type { ObjectList } from "../tree/values/object-list.js";

/** A message as its own methods see it, with its properties writable. */
export type $Open<T> = { -readonly [K in keyof T]: T[K] };

// A schema may have a message with the name of any of these.
export type $DataView = DataView;
export type $Int32Array = Int32Array;
export type $Uint32Array = Uint32Array;
export type $Float32Array = Float32Array;
export type $Float64Array = Float64Array;

/** A list of messages, strings, bytes or 64-bit integers, under the public type of its elements. */
export type $ObjectList<T = Cell> = ObjectList<T & Cell>;

/** The object that holds a string, bytes, 64-bit, list or map field. */
export function $make<T>(message: TreeMessage, number: number): T {
  // Shortcut: the usual look-up, without its two calls.
  const known = SHORTCUTS && (message.constructor as TreeClass).$table.$built?.dense[number];
  const field = known || tableOf(message).find(number)!;
  return (field.container ?? field.cell)!.make(message, field) as T;
}

/** Makes the child that a field keeps; undefined if the budget is spent. */
export function $spawn<T extends Message>(message: TreeMessage, number: number): T | undefined {
  return keptChild(message, tableOf(message).find(number)!) as Message | undefined as T | undefined;
}

export function $ensure<T extends Message>(message: TreeMessage, number: number): Result<T> {
  return ensureChild(message, tableOf(message).find(number)!) as Result<Message> as Result<T>;
}

export function $set(message: TreeMessage, number: number, value: unknown): Status {
  return setField(message, tableOf(message).find(number)!, value);
}

/** Reports that a setter refuses its value, and returns the status. */
export function $refused(message: TreeMessage, number: number, status: Status): Status {
  return MAY_READ_ERRORS ? reportWrite(message.$ctx, tableOf(message).find(number), status) : status;
}

export function $clear(message: TreeMessage, number: number): void {
  clearField(message, tableOf(message).find(number)!);
}

export function $mutableBytes(message: TreeMessage, number: number): Result<MutableBytes> {
  return mutableBytes(message, tableOf(message).find(number)!);
}
