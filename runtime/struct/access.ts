// Reads and writes of any field, by its row.

import { sameNumber } from "../protocol/numbers.js";
import { LEN } from "../protocol/types.js";
import { INVALID_ARGUMENT, OK, type Status } from "../status.js";
import { occupy, scratchOffset } from "./block.js";
import { check } from "./check.js";
import { type Handle, isStale, locate, locateValue, memoryOf, typeOf } from "./handle.js";
import type { StructBytes } from "./handles/bytes.js";
import {
  BOUND,
  HAS_FIXED_BYTES,
  HAS_TWO_WORDS,
  IS_CHILD,
  IS_MAP,
  IS_REAL,
  IS_REPEATED,
  IS_TEXT,
  KIND,
  MARK,
  MARK_AT,
  SIZE,
  WIRE,
} from "./layout.js";
import type { StructMessage } from "./message.js";
import { childShape, defaultOf, type Shape, strideOf } from "./shape.js";
import { numberAt, storeNumber } from "./values.js";
import { claim, copyWords, isMarked, unmarkAll, valueAt } from "./words.js";

/** The code for one kind of value that has a handle. */
export interface Kind {
  $make(owner: StructMessage, row: number, position: number): unknown;
  /** Checks a value of a field of `shape`, and writes it at `to` in the block of `near`. A failure may leave junk there. */
  $store?(near: Handle, shape: Shape, row: number, to: number, value: unknown): Status;
}

/** The kinds that a type and the types inside it have. Generated code names them, so a program has no code for others. */
export interface Kinds {
  readonly $textHandle?: Kind;
  readonly $bytesHandle?: Kind;
  readonly $wideHandle?: Kind;
  readonly $listHandle?: Kind;
  readonly $mapHandle?: Kind;
}

/** The code for one value of a field; undefined for a child or a plain number. */
function kindOf(near: Handle, kind: number): Kind | undefined {
  const kinds = typeOf(near.$root).$table.$kinds;
  if (kind & (IS_CHILD | IS_REAL)) return undefined;
  if ((kind & WIRE) === LEN) return kind & IS_TEXT ? kinds.$textHandle : kinds.$bytesHandle;
  return kind & HAS_TWO_WORDS ? kinds.$wideHandle : undefined;
}

/** What a field's property gives. */
export function readField(message: StructMessage, row: number): unknown {
  const kind = message.$shape.$rows[row + KIND]!;
  message.$handles ??= {};
  if (!(kind & IS_REPEATED)) return readValue(message, row, -1, message.$handles, row);
  const kinds = typeOf(message).$table.$kinds;
  message.$handles[row] ??= (kind & IS_MAP ? kinds.$mapHandle : kinds.$listHandle)!.$make(message, row, -1);
  return message.$handles[row];
}

/** A singular field's value, or an element. A handle is made when it is first asked for, and kept under `key`. */
export function readValue(
  message: StructMessage,
  row: number,
  position: number,
  kept: Record<number, unknown>,
  key: number,
): unknown {
  const shape = message.$shape;
  const kind = shape.$rows[row + KIND]!;
  const code = kindOf(message, kind);
  if (!code) {
    const at = locateValue(message, row, position);
    const initial = at < 0 ? defaultOf(shape, row) : undefined;
    if (!(kind & IS_CHILD)) return initial ?? numberAt(message.$ctx, memoryOf(message).$words, kind, at);
    if (at < 0) return undefined;
  }
  kept[key] ??= code ? code.$make(message, row, position) : message.$makeChild(row, position);
  return kept[key];
}

/** Checks one value of any kind, and writes it at `to` in the block of `near`. A failure may leave junk there. */
export function storeValue(near: Handle, shape: Shape, row: number, to: number, value: unknown): Status {
  const kind = shape.$rows[row + KIND]!;
  if (isStale(value)) return INVALID_ARGUMENT;
  if (kind & IS_CHILD) return storeMessage(near, childShape(shape, row), to, value, near.$ctx.maxDepth - 1);
  const code = kindOf(near, kind);
  return code
    ? code.$store!(near, shape, row, to, value)
    : storeNumber(near.$ctx, memoryOf(near).$words, shape, row, to, value);
}

/** Copies a message of this shape to `to` in the block of `near`, if it is within the limits. */
export function storeMessage(near: Handle, shape: Shape, to: number, value: unknown, depth: number): Status {
  const source = value as StructMessage;
  if (source?.$shape !== shape) return shape.$extras.$twin?.$store(near, shape, to, value) ?? INVALID_ARGUMENT;
  const memory = memoryOf(source);
  const from = locate(source);
  const status = from === INVALID_ARGUMENT ? from : check(near.$ctx, memory.$words, shape, from, depth, true);
  if (status !== OK) return status;
  if (from < 0) unmarkAll(memoryOf(near).$words, shape, to);
  else copyWords(memoryOf(near), to, memory, from, shape.$rows[SIZE]!);
  return OK;
}

/**
 * Sets a singular field, appends to a list, or with a position replaces an element. The value goes by way of the
 * scratch room, so a failure changes nothing, and it may lie in the very bytes that it replaces.
 */
export function writeValue(message: StructMessage, row: number, value: unknown, position: number = -1): Status {
  const at = occupy(message);
  if (at < 0) return at as Status;
  const shape = message.$shape;
  const scratch = valueAt(shape, at, row, 0) + scratchOffset(message);
  const status = storeValue(message, shape, row, scratch, value);
  if (status !== OK) return status;
  const memory = memoryOf(message);
  const to = position < 0 ? claim(message.$ctx, memory.$words, shape, at, row) : valueAt(shape, at, row, position);
  const isByteString = (shape.$rows[row + KIND]! & (WIRE | IS_CHILD)) === LEN;
  copyWords(memory, to, memory, scratch, isByteString ? (memory.$words[scratch]! + 7) >> 2 : strideOf(shape, row));
  return OK;
}

export function clearField(message: StructMessage, row: number): void {
  const rows = message.$shape.$rows;
  const words = memoryOf(message).$words;
  const at = locate(message);
  const mark = rows[row + MARK]!;
  if (isMarked(words, rows, at, row)) words[at + rows[row + MARK_AT]!]! ^= mark;
}

/** A field's child, made present and empty if it was absent. */
export function ensureChild(message: StructMessage, row: number): unknown {
  const at = occupy(message);
  if (at < 0) return at;
  claim(message.$ctx, memoryOf(message).$words, message.$shape, at, row);
  return readField(message, row);
}

/** Makes a bytes field present and writable. If it is fixed and was absent, it is filled with zeros. */
export function mutableBytes(message: StructMessage, row: number): unknown {
  const bytes = readField(message, row) as StructBytes;
  const rows = message.$shape.$rows;
  return bytes.$resize(rows[row + KIND]! & HAS_FIXED_BYTES ? rows[row + BOUND]! : bytes.$length) || bytes;
}

/** Whether two values of one field are equal. */
export function sameValue(a: unknown, b: unknown): boolean {
  return typeof a === "object" ? (a as { equals(other: unknown): boolean }).equals(b) : sameNumber(a, b);
}
