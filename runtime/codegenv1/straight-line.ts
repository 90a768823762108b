// What the classes of `optimize=speed` call, by field number, for all that is not on a hot path.

import { clearField, ensureChild, keptChild, mutableBytes, setField } from "../message/access.js";
import type { Message } from "../message/message.js";
import { tableOf } from "../message/table.js";
import type { Result, Status } from "../status.js";
import type { MutableBytes } from "../values/bytes.js";

/** A message as its own methods see it, with its properties writable. */
export type $Open<T> = { -readonly [K in keyof T]: T[K] };

// A schema may have a message with the name of any of these.
export type $DataView = DataView;
export type $Int32Array = Int32Array;
export type $Uint32Array = Uint32Array;
export type $Float32Array = Float32Array;
export type $Float64Array = Float64Array;

/** The object that holds a string, bytes, 64-bit, list or map field. */
export function $make<T>(message: Message, number: number): T {
  const field = tableOf(message).find(number)!;
  return (field.container ?? field.cell)!.make(message, field) as T;
}

/** Makes the child that a field keeps; undefined if the budget is spent. */
export function $spawn<T extends Message>(message: Message, number: number): T | undefined {
  return keptChild(message, tableOf(message).find(number)!) as T | undefined;
}

export function $ensure<T extends Message>(message: Message, number: number): Result<T> {
  return ensureChild(message, tableOf(message).find(number)!) as Result<T>;
}

export function $set(message: Message, number: number, value: unknown): Status {
  return setField(message, tableOf(message).find(number)!, value);
}

export function $clear(message: Message, number: number): void {
  clearField(message, tableOf(message).find(number)!);
}

export function $mutableBytes(message: Message, number: number): Result<MutableBytes> {
  return mutableBytes(message, tableOf(message).find(number)!);
}
