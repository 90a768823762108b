import { defineGetter, defineMethod, stemAt } from "./accessors.js";
import { locate, wordsOf } from "./handle.js";
import { MARKS } from "./layout.js";
import type { StructMessage } from "./message.js";
import { indexOf, type Shape } from "./shape.js";

/** Adds the accessors of a type's oneofs. In place of a row, each is given the offset of its oneof's mark. */
export function $oneofs(prototype: object, shape: Shape, names: readonly string[]): void {
  function readCase(message: StructMessage, markAt: number): string | undefined {
    const at = locate(message);
    const mark = at < 0 ? 0 : wordsOf(message)[at + markAt]!;
    return mark < 0 ? names[indexOf(-mark)] : undefined;
  }

  // The oneofs are the last of the names, and of the marks.
  for (let index = indexOf(shape.$rows.length); index < names.length; index++) {
    const markAt = shape.$rows[MARKS]! - names.length + index;
    defineGetter(names[index]!, prototype, readCase, markAt);
    defineMethod(`clear${stemAt(shape, names, index, -"Case".length)}`, prototype, clearOneof, markAt);
  }
}

function clearOneof(message: StructMessage, markAt: number): void {
  const at = locate(message);
  if (at >= 0) wordsOf(message)[at + markAt] = 0;
}
