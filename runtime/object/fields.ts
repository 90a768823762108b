import { ENUM_NOTES, type EnumNotes, type MessageNotes } from "../codegenv1/reflection.js";
import type { Field, Table } from "../message/table.js";

/** The field that a property holds. */
export function fieldNamed(table: Table, name: string): Field | undefined {
  return table.resolve().fields.filter((field) => field.name === name)[0];
}

/** The field that describes one value: for a map, that of its entries. */
export function valueField(field: Field): Field {
  return field.isMap ? field.child!.$table.resolve().fields[1]! : field;
}

/** The table of the messages that a field holds, if it holds any. */
export function tableWithin(field: Field): Table | undefined {
  return valueField(field).child?.$table;
}

export const NAMES_NEED_REFLECTION = "enum names need reflection=true";

/** The names of the enum that a field of this table holds. Undefined unless both were generated with `reflection=true`. */
export function enumOf(table: Table | undefined, field: Field): EnumNotes | undefined {
  const notes = (field.isMap ? field.child!.$table : table)?.reflection as MessageNotes | undefined;
  const note = notes?.$fieldNotes().filter((each) => each.$number === valueField(field).number)[0];
  return (note?.$enumObject as Record<string, EnumNotes> | undefined)?.[ENUM_NOTES];
}

/** The name of a number, or the number of a name. What the enum does not declare stays as it is. */
export function translate({ $rows: rows, $prefix: prefix }: EnumNotes, value: unknown): unknown {
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i]!;
    const name = row[3] ?? prefix + row[0];
    if (value === row[1]) return name;
    if (value === name) return row[1];
  }
  return value;
}
