import { ENUM_NOTES, type EnumNotes } from "../message/notes.js";
import { NEEDS_REFLECTION, type Result } from "../status.js";
import { NameIndex } from "./names.js";

/** A generated enum: its numbers by key. */
export type EnumObject<T extends number = number> = Readonly<Record<string, T>>;

export interface EnumValueInfo<T extends number = number> {
  /** As in the schema: `COLOR_RED`. */
  readonly name: string;
  /** As in the enum object: `RED`. */
  readonly propertyName: string;
  readonly number: T;
  readonly deprecated: boolean;
}

/** What the schema says of an enum. */
export class EnumInfo<T extends number = number> {
  /** With its package: `paint.Color`. */
  readonly typeName: string;
  /** In order of declaration, aliases included. */
  readonly values: readonly EnumValueInfo<T>[];
  /** A field of a closed enum holds only declared values. */
  readonly closed: boolean;
  readonly deprecated: boolean;
  /** Both ends are included. */
  readonly reservedRanges: readonly (readonly [number, number])[];
  readonly reservedNames: readonly string[];
  private readonly $byName: NameIndex<T> = new NameIndex();
  private readonly $byNumber: Record<number, string | undefined> = {};

  constructor({ typeName, $prefix: prefix, $rows: rows, $traits: traits }: EnumNotes) {
    this.typeName = typeName;
    this.values = rows.map((row) => ({
      name: row[3] ?? prefix + row[0],
      propertyName: row[0],
      number: row[1] as T,
      deprecated: row[2] === true,
    }));
    this.closed = traits.isClosed === true;
    this.deprecated = traits.isDeprecated === true;
    this.reservedRanges = traits.reservedRanges ?? [];
    this.reservedNames = traits.reservedNames ?? [];
    this.values.forEach(({ name, number }) => {
      this.$byName.$add(name, number);
      this.$byNumber[number] ??= name;
    });
  }

  /** A number's name in the schema. Of aliases, it is the first. */
  nameOf(number: number): string | undefined {
    return typeof number === "number" ? this.$byNumber[number] : undefined;
  }

  /** The number of a name in the schema. */
  numberOf(name: string): T | undefined {
    return typeof name === "string" ? this.$byName.$find(name) : undefined;
  }

  isDeclared(number: number): number is T {
    return this.nameOf(number) !== undefined;
  }

  /** The declared value with this number or name, or else the fallback. */
  from<F>(value: number | string, fallback: F): T | F {
    if (typeof value === "string") return this.numberOf(value) ?? fallback;
    return this.isDeclared(value) ? value : fallback;
  }

  /** Whether this is the value that stands for none: zero, under a name that is or ends in `UNSPECIFIED`. */
  isUnspecified(number: number): boolean {
    return number === 0 && this.values.some((value) => value.number === 0 && /_UNSPECIFIED$/i.test(`_${value.name}`));
  }

  isReserved(numberOrName: number | string): boolean {
    if (typeof numberOrName === "string") return this.reservedNames.indexOf(numberOrName) >= 0;
    return (
      numberOrName % 1 === 0 && this.reservedRanges.some((ends) => numberOrName >= ends[0] && numberOrName <= ends[1])
    );
  }
}

/** Describes a generated enum. `NeedsReflection` if it was generated without `reflection=true`. */
export function reflectEnum<T extends number>(enumObject: EnumObject<T>): Result<EnumInfo<T>> {
  const notes = enumObject?.[ENUM_NOTES] as unknown as EnumNotes | undefined;
  if (!notes) return NEEDS_REFLECTION;
  const cache = notes.$cache();
  cache.$info ??= new EnumInfo(notes);
  return cache.$info as EnumInfo<T>;
}
