// Reads and writes of any field, by its row.

import { LEN } from "../protocol/types.js";
import { INVALID_ARGUMENT, OK, type Status } from "../status.js";
import { occupy, scratchOffset } from "./block.js";
import { check } from "./check.js";
import { type Kind, kindOf, type Store } from "./features.js";
import { isStale, locate, locateValue, memoryOf, wordsOf } from "./handle.js";
import { IS_CHILD, IS_MAP, IS_REPEATED, KIND, MARK, MARK_AT, SIZE, WIRE } from "./layout.js";
import type { StructMessage } from "./message.js";
import { reportRow } from "./report.js";
import { defaultOf, indexOf, type Shape, strideOf } from "./shape.js";
import { numberAt, storeNumber } from "./values.js";
import { claim, copyWords, isMarked, unmarkAll, valueAt } from "./words.js";

/** What a field's property gives. */
export function readField(message: StructMessage, row: number): unknown {
  const shape = message.$shape;
  const kind = shape.$rows[row + KIND]!;
  const features = shape.$features;
  const whole = kind & IS_MAP ? features.$mapHandle : features.$listHandle;
  if (!message.$handles) message.$handles = [];
  return readValue(message, row, -1, kind & IS_REPEATED ? whole : kindOf(shape, row), message.$handles, indexOf(row));
}

/** A field's value, or an element. A handle is made when it is first asked for, and kept at `index` of `kept`. */
export function readValue(
  message: StructMessage,
  row: number,
  position: number,
  code: Kind | undefined,
  kept: unknown[],
  index: number,
): unknown {
  if (!code) return readNumberAt(message, row, position);
  if (code === message.$shape.$features.$childHandle && locateValue(message, row, position) < 0) return undefined;
  // Not every engine has arrays with holes.
  while (kept.length <= index) kept.push(undefined);
  if (!kept[index]) kept[index] = code.$makeHandle(message, row, position);
  return kept[index];
}

/** The value of a field, or an element, that is a plain number or a bool. A singular field has no position. */
export function readNumberAt(message: StructMessage, row: number, position: number = -1): unknown {
  const shape = message.$shape;
  const at = locateValue(message, row, position);
  return (
    (at < 0 ? defaultOf(shape, row) : undefined) ??
    numberAt(message.$ctx, wordsOf(message), shape.$rows[row + KIND]!, at)
  );
}

/** The `Store` of a value of any kind. */
export function storeValue(near: StructMessage, shape: Shape, row: number, to: number, value: unknown): Status {
  const code = kindOf(shape, row);
  return isStale(value) ? INVALID_ARGUMENT : (code ? code.$storeValue! : storeNumber)(near, shape, row, to, value);
}

/** Copies a message of this shape to `to` in the block of `near`, if it is within the limits. */
export function storeMessage(near: StructMessage, shape: Shape, to: number, value: unknown, depth: number): Status {
  const source = value as StructMessage;
  if (source?.$shape !== shape) return shape.$extras.$twin?.$storeTwin(near, shape, to, value) ?? INVALID_ARGUMENT;
  const from = locate(source);
  const status = from === INVALID_ARGUMENT ? from : check(near.$ctx, wordsOf(source), shape, from, depth, true);
  if (status !== OK) return status;
  if (from < 0) unmarkAll(wordsOf(near), shape, to);
  else copyWords(memoryOf(near), to, memoryOf(source), from, shape.$rows[SIZE]!);
  return OK;
}

/**
 * Sets a singular field, appends to a list, or with a position replaces an element. The value goes by way of the
 * scratch room, so a failure changes nothing, and it may lie in the very bytes that it replaces.
 */
export function writeValue(
  message: StructMessage,
  row: number,
  value: unknown,
  position: number,
  store: Store,
): Status {
  const at = occupy(message);
  if (at < 0) return reportRow(message, row, at as Status);
  const shape = message.$shape;
  const scratch = valueAt(shape, at, row, 0) + scratchOffset(message);
  const status = store(message, shape, row, scratch, value);
  if (status !== OK) return reportRow(message, row, status);
  const memory = memoryOf(message);
  const to = position < 0 ? claim(message.$ctx, memory.$words, shape, at, row) : valueAt(shape, at, row, position);
  const isByteString = (shape.$rows[row + KIND]! & (WIRE | IS_CHILD)) === LEN;
  copyWords(memory, to, memory, scratch, isByteString ? (memory.$words[scratch]! + 7) >> 2 : strideOf(shape, row));
  return OK;
}

/** Sets a singular field, or appends to a list. */
export function writeField(message: StructMessage, row: number, value: unknown): Status {
  return writeValue(message, row, value, -1, storeValue);
}

export function clearField(message: StructMessage, row: number): void {
  const rows = message.$shape.$rows;
  const words = wordsOf(message);
  const at = locate(message);
  if (isMarked(words, rows, at, row)) words[at + rows[row + MARK_AT]!]! ^= rows[row + MARK]!;
}

/** What `ensureX()` gives for a message field, and `mutableX()` for a bytes field. */
export function openField(message: StructMessage, row: number): unknown {
  return reportRow(message, row, kindOf(message.$shape, row)!.$openValue!(message, row));
}

/** A handle. The callers of `equals` tell it from a number themselves, since each frame counts on a short stack. */
export interface Comparable {
  equals(other: unknown): boolean;
}
