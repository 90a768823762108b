// The functions that a generated field table calls. Each pulls in only the classes that its fields need, so a
// bundle without maps, say, has no code for them.

import { isStruct } from "../fields/storage.js";
import { newBytes, SHORTCUTS } from "../host/host.js";
import { MAY_HAVE_STRUCTS } from "../host/program.js";
import { stemOf } from "../message/facts.js";
import type { MessageClass, TypeTable } from "../message/message.js";
import { Int64, type Integer64, Uint64 } from "../protocol/int64.js";
import {
  BOOL,
  BYTES,
  DOUBLE,
  ENUM,
  FIXED32,
  FIXED64,
  FLOAT,
  I32,
  I64,
  INT32,
  INT64,
  LEN,
  MESSAGE,
  SFIXED32,
  SFIXED64,
  SINT32,
  SINT64,
  START_GROUP,
  STRING,
  UINT32,
  UINT64,
  UNBOUNDED,
  VARINT,
} from "../protocol/types.js";
import { BYTE_STRING_COST, INT64_COST, LIST_COST, MAP_COST } from "../tree/cost.js";
import type { TreeClass } from "../tree/message.js";
import type { Cell, Part } from "../tree/part.js";
import { BITS_PER_WORD, Field, type FieldRows, type LazyTable, lazyTable } from "../tree/table.js";
import { TreeMutableBytes } from "../tree/values/bytes.js";
import { EntryList } from "../tree/values/map.js";
import { BoolList, elementWidth, IntegerList, RealList } from "../tree/values/number-list.js";
import { ObjectList } from "../tree/values/object-list.js";
import { TreeUtf8 } from "../tree/values/utf8.js";
import { VarintList } from "../tree/values/varint-list.js";

/** `checked` says that the message, or one inside it, has required fields or fixed lists. */
export function $table(rows: FieldRows, checked: boolean = false, id?: number): LazyTable {
  return lazyTable(rows, checked, id);
}

// Each kind of value has a `new` of its own, for which V8 then knows the class. That makes it several times faster.
type Make = (owner: Part, field: Field) => Part;

function plain(number: number, name: string, type: number, wire: number, initial: number | boolean): Field {
  const field = new Field(number, name, type, wire);
  field.initial = initial;
  return field;
}

/** `bits` narrows the range, as nanopb's `int_size` does. */
function integer(number: number, name: string, type: number, wire: number, signed: boolean, bits?: number): Field {
  const field = plain(number, name, type, wire, 0);
  const half = 2 ** ((bits ?? 32) - 1);
  field.min = signed ? -half : 0;
  field.max = (signed ? half : half * 2) - 1;
  field.isUnsigned = !signed;
  field.narrow = bits !== undefined;
  return field;
}

function wide(field: Field, type: new () => Integer64): Field {
  field.initial = undefined;
  field.isWide = true;
  field.cell = {
    cost: INT64_COST,
    make(): Cell {
      const value = new type();
      if (field.defaulted) value.$reset(field);
      return value;
    },
  };
  return field;
}

function real(number: number, name: string, type: number, wire: number): Field {
  const field = plain(number, name, type, wire, 0);
  field.isReal = true;
  return field;
}

export function $double(number: number, name: string): Field {
  return real(number, name, DOUBLE, I64);
}

export function $float(number: number, name: string): Field {
  return real(number, name, FLOAT, I32);
}

export function $bool(number: number, name: string): Field {
  return plain(number, name, BOOL, VARINT, false);
}

export function $int32(number: number, name: string, bits?: number): Field {
  return integer(number, name, INT32, VARINT, true, bits);
}

export function $uint32(number: number, name: string, bits?: number): Field {
  return integer(number, name, UINT32, VARINT, false, bits);
}

export function $sint32(number: number, name: string, bits?: number): Field {
  return integer(number, name, SINT32, VARINT, true, bits);
}

export function $fixed32(number: number, name: string): Field {
  return integer(number, name, FIXED32, I32, false);
}

export function $sfixed32(number: number, name: string): Field {
  return integer(number, name, SFIXED32, I32, true);
}

export function $int64(number: number, name: string, bits?: number): Field {
  return wide(integer(number, name, INT64, VARINT, true, bits), Int64);
}

export function $uint64(number: number, name: string, bits?: number): Field {
  return wide(integer(number, name, UINT64, VARINT, false, bits), Uint64);
}

export function $sint64(number: number, name: string, bits?: number): Field {
  return wide(integer(number, name, SINT64, VARINT, true, bits), Int64);
}

export function $fixed64(number: number, name: string): Field {
  return wide(integer(number, name, FIXED64, I64, false), Uint64);
}

export function $sfixed64(number: number, name: string): Field {
  return wide(integer(number, name, SFIXED64, I64, true), Int64);
}

/** A closed enum lists its values. An open one may be narrowed as an integer is. */
export function $enum(number: number, name: string, closed?: readonly number[], bits?: number, unsigned?: true): Field {
  const field = integer(number, name, ENUM, VARINT, !unsigned, bits);
  field.closed = closed;
  return field;
}

/** A string whose bytes on the wire are not checked for UTF-8. */
export function $uncheckedString(number: number, name: string, maxBytes: number = UNBOUNDED): Field {
  const field = new Field(number, name, STRING, LEN);
  field.cell = { cost: BYTE_STRING_COST, make: (owner, row) => new TreeUtf8(owner, row) };
  field.isByteString = true;
  field.maxBytes = maxBytes;
  return field;
}

export function $string(number: number, name: string, maxBytes?: number): Field {
  const field = $uncheckedString(number, name, maxBytes);
  field.verifyUtf8 = true;
  return field;
}

/** `fixed` is "exact", or "orEmpty" if an empty value on the wire stands for zeros. */
export function $bytes(number: number, name: string, maxBytes: number = UNBOUNDED, fixed?: "exact" | "orEmpty"): Field {
  const field = new Field(number, name, BYTES, LEN);
  field.cell = { cost: BYTE_STRING_COST, make: (owner, row) => new TreeMutableBytes(owner, row) };
  field.isByteString = true;
  field.maxBytes = maxBytes;
  field.fixedBytes = fixed !== undefined;
  field.zeroFill = fixed === "orEmpty";
  return field;
}

/** A class that is not of `optimize=memory`. */
type NoStruct = MessageClass & { readonly $table: TypeTable & { readonly $layout?: undefined } };

function child(number: number, name: string, wire: number, type: MessageClass): Field {
  if (MAY_HAVE_STRUCTS && isStruct(type)) {
    throw new TypeError(
      `The type of the field "${name}" was generated with optimize=memory, and its parent was not. Generate both in one run.`,
    );
  }
  const field = new Field(number, name, MESSAGE, wire);
  field.child = type as TreeClass;
  field.isExplicit = true;
  return field;
}

export function $message(number: number, name: string, type: NoStruct): Field {
  return child(number, name, LEN, type);
}

export function $group(number: number, name: string, type: NoStruct): Field {
  return child(number, name, START_GROUP, type);
}

/** A string's or bytes' default comes as an array of bytes, and a 64-bit one as a decimal string. */
export function $default(value: number | boolean | string | readonly number[], field: Field): Field {
  field.defaulted = true;
  if (typeof value !== "object") {
    field.initial = value;
    return field;
  }
  const bytes = newBytes(value.length);
  for (let i = 0; i < value.length; i++) bytes[i] = value[i]!;
  field.initial = bytes;
  return field;
}

/** Gives a field the presence bit with this index. */
export function $optional(index: number, field: Field): Field {
  field.word = `$${Math.floor(index / BITS_PER_WORD)}`;
  field.isExplicit = true;
  field.bit = 1 << (index % BITS_PER_WORD);
  return field;
}

export function $required(field: Field): Field {
  field.required = true;
  return field;
}

/** Names a field's accessors, where the usual names are taken. */
export function $stem(stem: string, field: Field): Field {
  field.stem = stem;
  return field;
}

/** `name` is the property that holds the case. */
export function $oneof(
  name: string,
  members: readonly Field[],
  stem: string = stemOf(name).slice(0, -4),
): readonly Field[] {
  const oneof = { name, stem, members };
  members.forEach((member) => {
    member.oneof = oneof;
    member.isExplicit = true;
  });
  return members;
}

function repeated(field: Field, make: Make, maxCount: number = UNBOUNDED, fixed: boolean = false): Field {
  field.container = { cost: field.isMap ? MAP_COST : LIST_COST, make };
  field.isRepeated = true;
  field.isExplicit = false;
  field.leastCost = field.child ? 1 : field.cell ? field.cell.cost : elementWidth(field);
  field.maxCount = maxCount;
  field.fixedCount = fixed;
  return field;
}

/** A list of messages, strings, bytes or 64-bit integers. */
export function $list(element: Field, maxCount?: number, fixed?: boolean): Field {
  return repeated(element, (owner, row) => new ObjectList(owner, row), maxCount, fixed);
}

export function $integerList(element: Field, maxCount?: number, fixed?: boolean): Field {
  const isPlain = SHORTCUTS && element.wire === VARINT && !element.narrow && !element.closed;
  const make: Make = (owner, row) => (isPlain ? new VarintList(owner, row) : new IntegerList(owner, row));
  return repeated(element, make, maxCount, fixed);
}

export function $realList(element: Field, maxCount?: number, fixed?: boolean): Field {
  return repeated(element, (owner, row) => new RealList(owner, row), maxCount, fixed);
}

export function $boolList(element: Field, maxCount?: number, fixed?: boolean): Field {
  return repeated(element, (owner, row) => new BoolList(owner, row), maxCount, fixed);
}

export function $packed(list: Field): Field {
  list.packed = true;
  return list;
}

/** `entries` is a message field whose type has a key and a value, each marked by `$entry`. */
export function $map(entries: Field, maxCount?: number): Field {
  entries.isMap = true;
  return repeated(entries, (owner, row) => new EntryList(owner, row), maxCount);
}

export function $entry(field: Field): Field {
  field.always = true;
  return field;
}
