// The words that `reflection=true` prints. They only record names; `boundbuf/reflect` makes sense of them.

import type { Reflection, Table } from "../message/table.js";

/** What the schema says of a field, beyond what the codecs need. */
export interface FieldNote {
  readonly $number: number;
  readonly $name: string;
  /** Undefined if it is the name in lowerCamelCase. */
  readonly $jsonName: string | undefined;
  $enumObject: object | undefined;
  $oneofName: string | undefined;
  $isDeprecated: boolean;
}

export class MessageNotes implements Reflection {
  readonly typeName: string;
  readonly $isDeprecated: boolean;
  /** Where `boundbuf/reflect` keeps what it has made of these. */
  $info: unknown = undefined;
  /** Where `boundbuf/json` keeps whether the type has a form of its own. */
  $jsonForm: number | undefined = undefined;
  private readonly $rows: () => readonly FieldNote[];
  private $notes: readonly FieldNote[] | undefined = undefined;

  constructor(typeName: string, rows: () => readonly FieldNote[], deprecated: boolean) {
    this.typeName = typeName;
    this.$rows = rows;
    this.$isDeprecated = deprecated;
  }

  /** In order of declaration. */
  $fieldNotes(): readonly FieldNote[] {
    this.$notes ??= this.$rows();
    return this.$notes;
  }

  fieldName(number: number): string | undefined {
    return this.$fieldNotes().filter((note) => note.$number === number)[0]?.$name;
  }
}

/** Gives a table its names. Like its fields, they are built on first use. */
export function $reflect(table: Table, typeName: string, rows: () => readonly FieldNote[], deprecated?: true): Table {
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

/** A value's key in the enum object, and its number. Its name in the schema is given unless it is prefix and key. */
export type EnumRow = readonly [key: string, number: number, deprecated?: boolean, name?: string];

/** What few enums have. */
export interface EnumTraits {
  readonly isClosed?: true;
  readonly isDeprecated?: true;
  /** Both ends are included. */
  readonly reservedRanges?: readonly (readonly [number, number])[];
  readonly reservedNames?: readonly string[];
}

export interface EnumNotes {
  readonly typeName: string;
  /** What the keys lack of the values' names in the schema. */
  readonly $prefix: string;
  readonly $rows: readonly EnumRow[];
  readonly $traits: EnumTraits;
  $info: unknown;
}

/** The property of an enum object that holds its notes. It is not enumerable, and no value can have its name. */
export const ENUM_NOTES = "$_notes";

/** Makes an enum object that knows its names. */
export function $enumType<T>(typeName: string, prefix: string, rows: readonly EnumRow[], traits: EnumTraits = {}): T {
  const values: Record<string, number> = {};
  rows.forEach((row) => {
    values[row[0]] = row[1];
  });
  const notes: EnumNotes = { typeName, $prefix: prefix, $rows: rows, $traits: traits, $info: undefined };
  return Object.defineProperty(values, ENUM_NOTES, { value: notes }) as T;
}
