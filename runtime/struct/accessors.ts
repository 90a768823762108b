// The getters and methods that a generated interface declares. Each is a function object, which costs a small engine
// tens of bytes of heap, so `boundbuf bundle` has a class define only those that the program names.

import { USED_ACCESSORS } from "../host/program.js";
import { stemOf } from "../message/facts.js";
import { LEN } from "../protocol/types.js";
import { clearField, ensureChild, mutableBytes, readField, writeValue } from "./access.js";
import { hasValue } from "./block.js";
import { locate, memoryOf } from "./handle.js";
import { COLUMNS, FIRST_ROW, IS_CHILD, IS_EXPLICIT, IS_REPEATED, IS_TEXT, KIND, MARKS, WIRE } from "./layout.js";
import type { StructMessage } from "./message.js";
import { namesOf, rowAt, type Shape } from "./shape.js";

type Operation = (message: StructMessage, row: number, value: unknown) => unknown;

export function addAccessors(prototype: object, shape: Shape): void {
  const rows = shape.$rows;
  const names = namesOf(shape);
  names.forEach((name, index) => {
    const stem = shape.$extras.$stems?.[index] ?? stemOf(name);
    const isOneof = rowAt(index) >= rows.length;
    // In place of a row, a oneof has the offset of its mark. The oneofs are the last of the names and of the marks.
    const row = isOneof ? rows[MARKS]! - names.length + index : rowAt(index);
    const kind = rows[row + KIND]!;

    function add(key: string, operation: Operation): void {
      if (USED_ACCESSORS === undefined || USED_ACCESSORS.indexOf(` ${key} `) >= 0) {
        Object.defineProperty(prototype, key, describe(operation, row, key === name));
      }
    }

    if (isOneof) {
      add(name, caseReader(names));
      add(`clear${shape.$extras.$stems?.[index] ?? stem.slice(0, -"Case".length)}`, clearOneof);
      return;
    }
    add(name, readField);
    add(`clear${stem}`, clearField);
    if (kind & IS_EXPLICIT) add(`has${stem}`, hasValue);
    if (kind & IS_REPEATED) add(`mutable${stem}`, readField);
    else if (kind & IS_CHILD) add(`ensure${stem}`, ensureChild);
    else add(`set${stem}`, writeValue);
    if ((kind & (WIRE | IS_CHILD | IS_TEXT | IS_REPEATED)) === LEN) add(`mutable${stem}`, mutableBytes);
  });
}

/** It stands apart, so that the accessor keeps nothing alive but these two. */
function describe(operation: Operation, row: number, isGetter: boolean): PropertyDescriptor {
  function accessor(this: StructMessage, value?: unknown): unknown {
    return operation(this, row, value);
  }
  return isGetter ? { get: accessor, configurable: true } : { value: accessor, writable: true, configurable: true };
}

function caseReader(names: readonly string[]): Operation {
  return (message, markAt) => {
    const at = locate(message);
    const mark = at < 0 ? 0 : memoryOf(message).$words[at + markAt]!;
    return mark === 0 ? undefined : names[(-mark - FIRST_ROW) / COLUMNS];
  };
}

function clearOneof(message: StructMessage, markAt: number): void {
  const at = locate(message);
  if (at >= 0) memoryOf(message).$words[at + markAt] = 0;
}
