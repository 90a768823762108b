// What the schema says of a message and its fields. Each fact is stated here once, whatever the storage.

import type { MessageClass } from "./message.js";
import type { MessageNotes } from "./notes.js";

/** For a list, the facts up to `child` describe one element. A map is a list of entries, with the fields 1 and 2. */
export interface FieldFacts {
  readonly number: number;
  /** The property that reads the value. */
  readonly name: string;
  readonly type: number;
  readonly wire: number;
  /** The tag of one value, as a signed 32-bit integer. */
  readonly tag: number;

  /** A float or a double. */
  readonly isReal: boolean;
  /** A 64-bit integer. */
  readonly isWide: boolean;
  /** An integer that cannot be negative. */
  readonly isUnsigned: boolean;
  /** An integer's range. For 64 bits, it counts only if `narrow`. */
  readonly min: number;
  readonly max: number;
  /** The range is narrower than the type's, so values from the wire need a check. */
  readonly narrow: boolean;
  /** The values of a closed enum. */
  readonly closed: readonly number[] | undefined;

  /** A string or bytes. */
  readonly isByteString: boolean;
  readonly maxBytes: number;
  /** The length must be `maxBytes`. */
  readonly fixedBytes: boolean;
  /** An empty value on the wire stands for `maxBytes` zeros. */
  readonly zeroFill: boolean;
  readonly verifyUtf8: boolean;
  /** For messages, and for a map's entries. */
  readonly child: MessageClass | undefined;

  /** A list or a map. */
  readonly isRepeated: boolean;
  readonly isMap: boolean;
  readonly packed: boolean;
  readonly maxCount: number;
  readonly fixedCount: boolean;
  /** No more than the allocator is charged for one element, apart from a message's own `cost`. */
  readonly leastCost: number;

  /** It has explicit presence: it can be absent, and then differs from one that holds the default. */
  readonly isExplicit: boolean;
  readonly required: boolean;
  readonly oneof: OneofFacts | undefined;
}

export interface OneofFacts {
  readonly members: readonly FieldFacts[];
}

export interface MessageFacts {
  /** In order of number. */
  readonly fields: readonly FieldFacts[];
  /** The message, or one inside it, has required fields or fixed lists. */
  readonly checked: boolean;
  /** No more than the allocator is charged for one such message inside another. */
  readonly cost: number;
  readonly reflection: MessageNotes | undefined;
  find(number: number): FieldFacts | undefined;
}

/** The usual stem of a property's accessors, which follows `set`, `has` and so on: `fooBar` and `fooBar$` give `FooBar`. */
export function stemOf(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replace(/\$+$/, "");
}
