import type { Field, Table } from "../message/table.js";

/** The field that a property holds. */
export function fieldNamed(table: Table, name: string): Field | undefined {
  return table.resolve().fields.filter((field) => field.name === name)[0];
}

/** The field that describes one value: for a map, that of its entries. */
export function valueField(field: Field): Field {
  return field.isMap ? field.child!.$table.resolve().fields[1]! : field;
}
