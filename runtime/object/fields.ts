import { factsOf } from "../fields/facts-of.js";
import type { FieldFacts, MessageFacts } from "../message/facts.js";
import { ENUM_NOTES, type EnumNotes, type MessageNotes } from "../message/notes.js";

/** The field that a property holds. */
export function fieldNamed(table: MessageFacts, name: string): FieldFacts | undefined {
  return table.fields.filter((field) => field.name === name)[0];
}

/** The field that describes one value: for a map, that of its entries. */
export function valueField(field: FieldFacts): FieldFacts {
  return field.isMap ? factsOf(field.child!).fields[1]! : field;
}

/** The table of the messages that a field holds, if it holds any. */
export function tableWithin(field: FieldFacts): MessageFacts | undefined {
  const { child } = valueField(field);
  return child && factsOf(child);
}

export const NAMES_NEED_REFLECTION = "enum names need reflection=true";

/** The names of the enum that a field of this table holds. Undefined unless both were generated with `reflection=true`. */
export function enumOf(table: MessageFacts | undefined, field: FieldFacts): EnumNotes | undefined {
  return enumIn((field.isMap ? field.child!.$table : table)?.reflection, valueField(field).number);
}

/** The same for the field with this number, in the type that has these notes. */
export function enumIn(notes: MessageNotes | undefined, number: number): EnumNotes | undefined {
  const note = notes?.$fieldNotes().filter((each) => each.$number === number)[0];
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
