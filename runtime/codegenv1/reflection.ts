// The functions that `reflection=true` adds calls to. They only record names; `boundbuf/reflect` makes sense of them.

import { once } from "../host/frozen.js";
import { HIDDEN_PROPERTIES } from "../host/host.js";
import {
  ENUM_NOTES,
  type EnumNotes,
  type EnumRow,
  type EnumTraits,
  type FieldNote,
  MessageNotes,
} from "../message/notes.js";
import type { LazyTable } from "../tree/table.js";

/** Gives a table its names. Like its fields, they are built on first use. */
export function $reflect(
  table: LazyTable,
  typeName: string,
  rows: () => readonly FieldNote[],
  deprecated?: true,
): LazyTable {
  table.reflection = new MessageNotes(typeName, rows, deprecated === true);
  return table;
}

export function $named(number: number, name: string, jsonName?: string): FieldNote {
  return {
    $number: number,
    $name: name,
    $jsonName: jsonName,
    $enumObject: undefined,
    $oneofName: undefined,
    $isDeprecated: false,
  };
}

export function $ofEnum(enumObject: object, note: FieldNote): FieldNote {
  note.$enumObject = enumObject;
  return note;
}

export function $inOneof(name: string, note: FieldNote): FieldNote {
  note.$oneofName = name;
  return note;
}

export function $deprecated(note: FieldNote): FieldNote {
  note.$isDeprecated = true;
  return note;
}

/** Makes an enum object that knows its names. */
export function $enumType<T>(typeName: string, prefix: string, rows: readonly EnumRow[], traits: EnumTraits = {}): T {
  const values: Record<string, number> = {};
  rows.forEach((row) => {
    values[row[0]] = row[1];
  });
  const notes: EnumNotes = { typeName, $prefix: prefix, $rows: rows, $traits: traits, $cache: once(() => ({})) };
  if (HIDDEN_PROPERTIES) return Object.defineProperty(values, ENUM_NOTES, { value: notes }) as T;
  return Object.setPrototypeOf(values, { [ENUM_NOTES]: notes });
}
