// The getters and methods that a generated interface declares. Each is a function object, which costs a small engine
// tens of bytes of heap, so `boundbuf bundle` has a class define only those that the program names.

import { MAY_ASSIGN_FIELDS, MAY_USE_HANDLES, USED_ACCESSORS } from "../host/program.js";
import { stemOf } from "../message/facts.js";
import { LEN } from "../protocol/types.js";
import type { Status } from "../status.js";
import { clearField, openField, readField, readNumberAt, writeField, writeValue } from "./access.js";
import { hasValue } from "./block.js";
import { COLUMNS, FIRST_ROW, IS_CHILD, IS_EXPLICIT, IS_REPEATED, IS_TEXT, isNumber, KIND, WIRE } from "./layout.js";
import type { StructMessage } from "./message.js";
import { namesOf, type Shape } from "./shape.js";
import { storeNumber } from "./values.js";

export type Operation = (message: StructMessage, row: number, value: never) => unknown;

export function addAccessors(prototype: object, shape: Shape): void {
  const rows = shape.$rows;
  const names = namesOf(shape);
  for (let row = FIRST_ROW, index = 0; row < rows.length; row += COLUMNS, index++) {
    // A script has only the names that it asks for.
    if (!names[index]) continue;
    const kind = rows[row + KIND]!;
    const stem = stemAt(shape, names, index, undefined);
    defineMethod(`clear${stem}`, prototype, clearField, row);
    if (kind & IS_EXPLICIT) defineMethod(`has${stem}`, prototype, hasValue, row);
    if (isNumber(kind)) {
      defineGetter(names[index]!, prototype, readNumberAt, row);
      defineMethod(`set${stem}`, prototype, writeNumber, row);
    } else if (MAY_USE_HANDLES) {
      defineGetter(names[index]!, prototype, readField, row);
      if (kind & IS_REPEATED) defineMethod(`mutable${stem}`, prototype, readField, row);
      else if (kind & IS_CHILD) defineMethod(`ensure${stem}`, prototype, openField, row);
      else defineMethod(`set${stem}`, prototype, writeField, row);
      if ((kind & (WIRE | IS_CHILD | IS_TEXT | IS_REPEATED)) === LEN)
        defineMethod(`mutable${stem}`, prototype, openField, row);
    }
  }
  shape.$features.$oneofs?.(prototype, shape, names);
}

/** What follows the verb in the names of a field's or a oneof's methods. The usual stem is cut at `end`. */
export function stemAt(shape: Shape, names: readonly string[], index: number, end: number | undefined): string {
  return shape.$extras.$stems?.[index] ?? stemOf(names[index]!).slice(0, end);
}

export function defineGetter(key: string, prototype: object, operation: Operation, row: number): void {
  if (!isUsed(key)) return;
  Object.defineProperty(
    prototype,
    key,
    MAY_ASSIGN_FIELDS
      ? { get: bind(operation, row), set: refuseAssignment, configurable: true }
      : { get: bind(operation, row), configurable: true },
  );
}

/** Without a setter, code that is not strict would have its assignment dropped in silence. */
function refuseAssignment(): never {
  throw new TypeError("a field is read-only: write m.setHops(3), not m.hops = 3");
}

export function defineMethod(key: string, prototype: object, operation: Operation, row: number): void {
  if (isUsed(key))
    Object.defineProperty(prototype, key, { value: bind(operation, row), writable: true, configurable: true });
}

function isUsed(key: string): boolean {
  return USED_ACCESSORS === undefined || USED_ACCESSORS.indexOf(` ${key} `) >= 0;
}

/** A closure keeps the variables around it alive. Made in a function of its own, it keeps only these parameters. */
function bind(operation: Operation, row: number): () => unknown {
  return function (this: StructMessage, value?: unknown): unknown {
    return operation(this, row, value as never);
  };
}

function writeNumber(message: StructMessage, row: number, value: unknown): Status {
  return writeValue(message, row, value, -1, storeNumber);
}
