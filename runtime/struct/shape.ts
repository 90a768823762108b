import { newWords } from "../host/host.js";
import { STRUCT_DEPTH } from "../host/program.js";
import type { PathScope } from "../memory/error-report.js";
import type { MessageFacts } from "../message/facts.js";
import type { MessageNotes } from "../message/notes.js";
import { LEN } from "../protocol/types.js";
import type { Features } from "./features.js";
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
  declare readonly $rows: Int32Array;
  declare readonly $extras: Extras;
  declare readonly reflection: MessageNotes | undefined;
  declare readonly $features: Features;
  /** The shapes of the children that have been met, by the index of their layouts. */
  declare readonly $children: (Shape | undefined)[];
  /** Where `factsOf` keeps what it has made of this. */
  declare $facts: MessageFacts | undefined;
  /** The names of the fields, once a write has failed or `toObject` has kept them. */
  declare $names: readonly string[] | undefined;

  constructor(layout: Layout, features: Features) {
    const table = layout[0];
    let size = 0;
    for (let i = 0; i < table.length; i++) if (table.charCodeAt(i) >= FIRST_CHAR + 2 * BASE) size += COLUMNS;
    const rows = newWords(size);
    for (let i = 0, at = 0; i < table.length; i++) {
      const code = table.charCodeAt(i) - FIRST_CHAR;
      rows[at] = rows[at]! * BASE + (code % BASE);
      if (code >= BASE) at += code < 2 * BASE ? 1 : COLUMNS - (at % COLUMNS);
    }
    for (let row = FIRST_ROW, i = 0, number = 0; row < rows.length; row += COLUMNS, i++) {
      rows[row + NUMBER] = number += rows[row + NUMBER]! + 1;
      const markAt = rows[row + MARK_AT];
      rows[row + MARK] = markAt ? -row : 1 << (i % MARKS_PER_WORD);
      rows[row + MARK_AT] = markAt || (i / MARKS_PER_WORD) | 0;
    }
    this.$layout = layout;
    this.$rows = rows;
    this.$extras = rows[EXTRAS] ? (layout[rows[EXTRAS]] as Extras) : {};
    this.reflection = this.$extras.$notes;
    this.$features = features;
    // Most types have no children, and need no array for them.
    if (layout.length > 2) this.$children = layout.map(() => undefined);
  }

  $within(number: number): Shape | undefined {
    const row = findRow(this.$rows, 0, number);
    return row > 0 && this.$rows[row + KIND]! & IS_CHILD ? childShape(this, row) : undefined;
  }
}

/** The row of the field with this number, or 0. Fields mostly come in order, so the search starts from a given row. */
export function findRow(rows: Int32Array, row: number, number: number): number {
  while (row + COLUMNS < rows.length && rows[row + COLUMNS + NUMBER]! <= number) row += COLUMNS;
  while (row > 0 && rows[row + NUMBER]! > number) row -= COLUMNS;
  return rows[row + NUMBER] === number ? row : 0;
}

/** Each layout that has been met, followed by its shape. It is replaced, never changed, since XS may have frozen it. */
let shapes: readonly (Layout | Shape)[] = [];

/** Call it only once a message is made, so that no shape exists at load, to be frozen. */
export function shapeOf(layout: Layout, features: Features): Shape {
  if (shapes.indexOf(layout) < 0) shapes = shapes.concat([layout, new Shape(layout, features)]);
  return shapes[shapes.indexOf(layout) + 1] as Shape;
}

export function childShape(shape: Shape, row: number): Shape {
  const index = shape.$rows[row + BOUND]!;
  const children = shape.$children;
  if (!children[index]) {
    const layout = shape.$layout[index] as Layout | (() => Layout);
    // `boundbuf bundle` makes a function of a layout that has children and that nothing else refers to.
    children[index] = shapeOf(
      STRUCT_DEPTH > 1 && typeof layout === "function" ? layout() : (layout as Layout),
      shape.$features,
    );
  }
  return children[index];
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

/** The same, with spaces between, for a reader that needs few of them and has no heap to spare. */
export function nameTextOf(shape: Shape): string {
  return shape.$layout[1];
}

/** The row of the field with this index. */
export function rowAt(index: number): number {
  return FIRST_ROW + index * COLUMNS;
}

/** The index of the field with this row. */
export function indexOf(row: number): number {
  return (row - FIRST_ROW) / COLUMNS;
}

/** A field's default, if the schema gives it one. */
export function defaultOf(shape: Shape, row: number): number | boolean | readonly number[] | null | undefined {
  const defaults = shape.$extras.$defaults;
  return defaults ? defaults[indexOf(row)] : undefined;
}
