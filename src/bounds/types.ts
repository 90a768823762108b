import type { DescExtension, DescField, DescFile, DescMessage, ScalarType } from "@bufbuild/protobuf";

export interface Bound {
  /** Up to 2^32 - 1. It can be 0: nanopb's `max_size:1` on a string leaves room for the terminator alone. */
  readonly value: number;
  /** Where the bound was written, for people: `nanopb max_size at mesh.options:12`. */
  readonly source: string;
}

/** The limits on one value: a singular field, a list's element, or a map's key or value. */
export interface ValueBounds {
  /** Strings and bytes only. */
  readonly maxBytes?: Bound;
  /** Bytes of exactly `maxBytes`. With `"orEmpty"`, as in nanopb, a length of 0 on the wire means all zeros. */
  readonly fixedBytes?: "exact" | "orEmpty";
  /**
   * Varint integers and open enums only: 8, 16 or 32. On a 32-bit type, 32 says that a wider value on the wire is refused, where
   * protobuf would cut it.
   */
  readonly intBits?: Bound;
  /**
   * The integer type that takes the declared one's place. It has the same width, but another sign or encoding. An enum
   * stays an enum, and takes only the sign of its `intBits` from this.
   */
  readonly heldAs?: ScalarType;
  /** Where a bound is missing: the option that makes the field a nanopb callback or pointer, which takes none. */
  readonly waivedBy?: string;
  /** With `waivedBy`: the plugin parameter that would make a bound of the size that is stated all the same. */
  readonly restoredBy?: string;
}

export interface FieldBounds extends ValueBounds {
  /** Lists and maps only. */
  readonly maxCount?: Bound;
  /** A list of exactly `maxCount` elements, or none. */
  readonly fixedCount?: boolean;
  /** A map's keys. The inherited properties then describe its values. */
  readonly key?: ValueBounds;
  /** The label that takes the declared one's place. A list with one is written as a singular field is: not packed. */
  readonly label?: "optional" | "required";
}

/** The bounds of a request, with the precedence of their sources settled. */
export interface Bounds {
  ofField(field: DescField | DescExtension): FieldBounds;
  /** The number that framing routes the message by. */
  idOf(message: DescMessage): number | undefined;
}

export interface BoundsOptions {
  /** The files to give warnings about; all of them by default. */
  readonly generated?: readonly DescFile[] | undefined;
  readonly defaultMaxBytes?: number | undefined;
  readonly defaultMaxCount?: number | undefined;
  /** Takes the sizes that are stated beside nanopb's `FT_POINTER` as bounds. */
  readonly pointerBounds?: boolean | undefined;
  /** nanopb's `-f`: the name of the side files, with `%s` for the schema's. Without `%s`, one file serves all. */
  readonly optionsFile?: string | undefined;
  /** nanopb's `-s`: options that every file starts from, each as `option:value`. */
  readonly nanopbSettings?: readonly string[] | undefined;
  /** The well-known types take bounds like any other, as they do where they are generated with the schemas. */
  readonly boundsWellKnown?: boolean | undefined;
  readonly readSideFile?: ReadSideFile | undefined;
}

/** Finds the nanopb side file with this name, such as `a/b.options`. */
export type ReadSideFile = (name: string) => SideFile | undefined;

export interface SideFile {
  /** The path to show in messages. */
  readonly path: string;
  readonly content: Uint8Array;
  /** Why the content could not be read, if the file is there but closed to us. */
  readonly unreadable?: string;
}
