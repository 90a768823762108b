// `toObject`, straight from the words. By way of `MessageAsFields` it would leave a handle behind for each value, and an
// object for each field of each type: several times the heap of all the rest.

import { RESERVES_PROTO, SHORTCUTS } from "../host/host.js";
import { MAY_DELETE_KEYS } from "../host/program.js";
import { addEntry, type Plain, type PlainForm } from "../message/plain-form.js";
import { decimalOf } from "../protocol/decimal.js";
import { decodePlainly } from "../protocol/plain-text.js";
import { LEN } from "../protocol/types.js";
import { locate, memoryOf, NOWHERE } from "./handle.js";
import {
  BOUND,
  COLUMNS,
  FIRST_ROW,
  HAS_TWO_WORDS,
  IS_BOOL,
  IS_CHILD,
  IS_ENUM,
  IS_EXPLICIT,
  IS_MAP,
  IS_REPEATED,
  IS_SIGNED,
  IS_TEXT,
  isWide,
  KEY_ROW,
  KIND,
  MARK,
  MARK_AT,
  NUMBER,
  OFFSET,
  VALUE_ROW,
  WIRE,
} from "./layout.js";
import type { StructMessage } from "./message.js";
import { childShape, namesOf, nameTextOf, type Shape } from "./shape.js";
import { numberAt } from "./values.js";
import { sizeAt, valueAt, valueCount } from "./words.js";

export function structToPlain(message: StructMessage, form: PlainForm): Plain {
  const ctx = message.$ctx;
  const { bytes, $words: words } = memoryOf(message);

  function plainStruct(shape: Shape, at: number, prefix: string): Plain {
    const plain: Plain = {};
    const rows = shape.$rows;
    const names = nameTextOf(shape);
    // Shortcut: the names are cut apart once, and kept.
    if (SHORTCUTS) shape.$names ??= namesOf(shape);
    for (let row = FIRST_ROW, end = -1; row < rows.length; row += COLUMNS) {
      const kind = rows[row + KIND]!;
      // Shortcut: a field without its presence bit.
      const isAbsent = SHORTCUTS && rows[row + MARK]! > 0 && !(words[at + rows[row + MARK_AT]!]! & rows[row + MARK]!);
      const count = isAbsent ? 0 : valueCount(words, rows, at, row);
      // `end` is where the last name ended in the text, or with the shortcut that name's index.
      const start = end + 1;
      end = SHORTCUTS ? start : names.indexOf(" ", start);
      if (count === 0 && kind & IS_EXPLICIT) continue;
      const name = SHORTCUTS ? shape.$names![end]! : names.slice(start, end < 0 ? names.length : end);
      const path = prefix + name;
      if (!form.$wants(path)) continue;
      if (!(kind & IS_REPEATED)) {
        // Shortcut: most absent fields are numbers.
        const isZero =
          SHORTCUTS && count === 0 && (kind & WIRE) !== LEN && !(kind & (IS_BOOL | IS_ENUM | HAS_TWO_WORDS));
        plain[name] = isZero ? 0 : plainValue(shape, row, count === 0 ? NOWHERE : at + rows[row + OFFSET]!, path);
        continue;
      }
      const values = kind & IS_MAP ? {} : [];
      plain[name] = values;
      for (let i = 0; i < count; i++) {
        const from = valueAt(
          shape,
          at,
          row,
          MAY_DELETE_KEYS && kind & IS_MAP ? shape.$features.$entries!.$positionOf(words, shape, at, row, count, i) : i,
        );
        if (kind & IS_MAP) addPlainEntry(values, childShape(shape, row), from, path);
        else (values as unknown[]).push(plainValue(shape, row, from, path));
      }
    }
    return plain;
  }

  function addPlainEntry(map: Plain, entry: Shape, at: number, path: string): void {
    const kind = entry.$rows[KEY_ROW + KIND]!;
    const from = valueAt(entry, at, KEY_ROW, 0);
    const key =
      kind & HAS_TWO_WORDS ? decimalOf(words[from]! >>> 0, highAt(kind, from)) : plainValue(entry, KEY_ROW, from, path);
    if (RESERVES_PROTO && key === "__proto__") form.$refuseProto!(path);
    addEntry(map, String(key), plainValue(entry, VALUE_ROW, valueAt(entry, at, VALUE_ROW, 0), path));
  }

  /** A field without explicit presence may lie nowhere, and then holds zero. */
  function plainValue(shape: Shape, row: number, from: number, path: string): unknown {
    const rows = shape.$rows;
    const kind = rows[row + KIND]!;
    if (kind & IS_CHILD) return plainStruct(childShape(shape, row), from, `${path}.`);
    if ((kind & WIRE) === LEN) {
      const start = from * 4 + 4;
      const length = from < 0 ? 0 : sizeAt(words, from, rows[row + BOUND]!);
      return kind & IS_TEXT ? decodePlainly(bytes, start, start + length) : form.$ofBytes(bytes, start, length);
    }
    if (isWide(kind))
      return from < 0 ? form.$ofWide(0, 0, path) : form.$ofWide(words[from]! >>> 0, highAt(kind, from), path);
    const value = numberAt(ctx, words, kind, from);
    return kind & IS_ENUM ? form.$ofEnum(value as number, shape.$extras.$notes, rows[row + NUMBER]!, path) : value;
  }

  function highAt(kind: number, from: number): number {
    return kind & IS_SIGNED ? words[from + 1]! : words[from + 1]! >>> 0;
  }

  return plainStruct(message.$shape, locate(message), "");
}
