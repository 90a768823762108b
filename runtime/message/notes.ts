// The names that `reflection=true` records. `boundbuf/reflect` makes sense of them.

import { once } from "../host/frozen.js";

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

/** What the layers above have made of a type's notes. */
export interface NotesCache {
  /** The description that `boundbuf/reflect` gives. */
  $info?: unknown;
  /** Whether the type has a JSON form of its own. */
  $jsonForm?: number;
  /** What the quick reader and the quick writers of JSON have decided about it. */
  $jsonReading?: unknown;
  $jsonWriting?: unknown;
  $jsonPrint?: unknown;
}

export class MessageNotes {
  /** The message's name in the schema, with its package. */
  readonly typeName: string;
  readonly $isDeprecated: boolean;
  /** In order of declaration. */
  readonly $fieldNotes: () => readonly FieldNote[];
  readonly $cache: () => NotesCache = once(() => ({}));

  constructor(typeName: string, rows: () => readonly FieldNote[], deprecated: boolean) {
    this.typeName = typeName;
    this.$fieldNotes = once(rows);
    this.$isDeprecated = deprecated;
  }

  /** A field's name in the schema. */
  fieldName(number: number): string | undefined {
    return this.$fieldNotes().filter((note) => note.$number === number)[0]?.$name;
  }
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
  readonly $cache: () => NotesCache;
}

/** The property of an enum object that holds its notes. It is not enumerable, and no value can have its name. */
export const ENUM_NOTES = "$_notes";
