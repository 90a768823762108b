import type { PathScope } from "../memory/error-report.js";
import type { MessageFacts } from "../message/facts.js";
import type { MessageNotes } from "../message/notes.js";
import { LEN } from "../protocol/types.js";
import {
  BASE,
  BOUND,
  COLUMNS,
  EXTRAS,
  type Extras,
  FIRST_CHAR,
  FIRST_ROW,
  HAS_TWO_WORDS,
  IS_CHILD,
  KIND,
  type Layout,
  MARK,
  MARK_AT,
  MARKS_PER_WORD,
  NUMBER,
  SIZE,
  WIRE,
} from "./layout.js";

/** A layout with its table read into one flat array. */
export class Shape implements PathScope {
  declare readonly $layout: Layout;
  declare readonly $rows: readonly number[];
  declare readonly $extras: Extras;
  declare readonly reflection: MessageNotes | undefined;
  /** The shapes of the children that have been met, by row. */
  declare readonly $children: Record<number, Shape | undefined>;
  /** Where `factsOf` keeps what it has made of this. */
  declare $facts: MessageFacts | undefined;

  constructor(layout: Layout) {
    const table = layout[0];
    const rows: number[] = [];
    for (let i = 0, value = 0; i < table.length; i++) {
      const code = table.charCodeAt(i) - FIRST_CHAR;
      value = value * BASE + (code % BASE);
      if (code < BASE) continue;
      do {
        rows.push(value);
        value = 0;
      } while (code >= 2 * BASE && rows.length % COLUMNS > 0);
    }
    for (let row = FIRST_ROW, i = 0, number = 0; row < rows.length; row += COLUMNS, i++) {
      rows[row + NUMBER] = number += rows[row + NUMBER]! + 1;
      rows[row + MARK] = rows[row + MARK_AT] ? -row : 1 << (i % MARKS_PER_WORD);
      rows[row + MARK_AT] ||= (i / MARKS_PER_WORD) | 0;
    }
    this.$layout = layout;
    // The copy has no room to spare.
    this.$rows = rows.slice();
    this.$extras = rows[EXTRAS] ? (layout[rows[EXTRAS]] as Extras) : {};
    this.reflection = this.$extras.$notes;
    this.$children = {};
  }

  $within(number: number): Shape | undefined {
    const rows = this.$rows;
    let row = FIRST_ROW;
    while (row < rows.length && rows[row + NUMBER] !== number) row += COLUMNS;
    return rows[row + KIND]! & IS_CHILD ? childShape(this, row) : undefined;
  }
}

/** Each layout that has been met, followed by its shape. It is replaced, never changed, since XS may have frozen it. */
let shapes: readonly (Layout | Shape)[] = [];

/** Call it only once a message is made, so that no shape exists at load, to be frozen. */
export function shapeOf(layout: Layout): Shape {
  if (shapes.indexOf(layout) < 0) shapes = shapes.concat([layout, new Shape(layout)]);
  return shapes[shapes.indexOf(layout) + 1] as Shape;
}

export function childShape(shape: Shape, row: number): Shape {
  shape.$children[row] ??= shapeOf(shape.$layout[shape.$rows[row + BOUND]!] as Layout);
  return shape.$children[row];
}

/** The words that one value of a field takes. */
export function strideOf(shape: Shape, row: number): number {
  const kind = shape.$rows[row + KIND]!;
  if (kind & IS_CHILD) return childShape(shape, row).$rows[SIZE]!;
  return (kind & WIRE) === LEN ? (shape.$rows[row + BOUND]! + 7) >> 2 : kind & HAS_TWO_WORDS ? 2 : 1;
}

/** The properties of the fields, in the order of their rows, and then those of the oneofs. */
export function namesOf(shape: Shape): string[] {
  return shape.$layout[1] ? shape.$layout[1].split(" ") : [];
}

/** The row of the field with this index. */
export function rowAt(index: number): number {
  return FIRST_ROW + index * COLUMNS;
}

/** A field's default, if the schema gives it one. */
export function defaultOf(shape: Shape, row: number): number | boolean | readonly number[] | undefined {
  return shape.$extras.$defaults?.[shape.$rows[row + NUMBER]!];
}
