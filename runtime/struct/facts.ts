// A struct's fields as an object each, for JSON, reflection and `assign`. The codec and `toObject` do without them.

import type { FieldFacts, MessageFacts } from "../message/facts.js";
import type { MessageClass } from "../message/message.js";
import {
  BOOL,
  BYTES,
  DOUBLE,
  ENUM,
  FIXED32,
  FIXED64,
  FLOAT,
  INT32,
  INT64,
  LEN,
  MESSAGE,
  SFIXED32,
  SFIXED64,
  SINT32,
  SINT64,
  STRING,
  UINT32,
  UINT64,
  UNBOUNDED,
  VARINT,
} from "../protocol/types.js";
import { classFor } from "./classes.js";
import {
  BOUND,
  CHECKED,
  COLUMNS,
  COUNT,
  FILLS_ZEROS,
  FIRST_ROW,
  HAS_FIXED_BYTES,
  HAS_FIXED_COUNT,
  HAS_TWO_WORDS,
  IS_BOOL,
  IS_CHILD,
  IS_CLOSED,
  IS_ENUM,
  IS_EXPLICIT,
  IS_IN_ENTRY,
  IS_MAP,
  IS_NARROW,
  IS_PACKED,
  IS_REAL,
  IS_REPEATED,
  IS_REQUIRED,
  IS_SIGNED,
  IS_TEXT,
  IS_UNCHECKED,
  IS_ZIGZAG,
  isWide,
  KIND,
  MARK,
  MARK_AT,
  NUMBER,
  WIRE,
} from "./layout.js";
import type { StructField, StructTable } from "./message.js";
import { childShape, namesOf, shapeOf } from "./shape.js";

export function structFacts({ $layout: layout, $features: features }: StructTable): MessageFacts {
  const shape = shapeOf(layout, features);
  if (shape.$facts) return shape.$facts;
  const rows = shape.$rows;
  const names = namesOf(shape);
  const oneofs: Record<number, { members: FieldFacts[] } | undefined> = {};
  const fields: StructField[] = [];
  for (let row = FIRST_ROW; row < rows.length; row += COLUMNS) {
    const kind = rows[row + KIND]!;
    const bound = rows[row + BOUND]!;
    const number = rows[row + NUMBER]!;
    const isByteString = (kind & (WIRE | IS_CHILD)) === LEN;
    const half = (1 << ((has(kind, IS_NARROW) ? bound : 32) - 2)) * 2;
    const markAt = rows[row + MARK_AT]!;
    if (rows[row + MARK]! < 0) oneofs[markAt] ??= { members: [] };
    const oneof = oneofs[markAt];
    const field: StructField = {
      $row: row,
      number,
      name: names[fields.length]!,
      type: fieldType(kind),
      wire: kind & WIRE,
      tag: (number << 3) | (kind & WIRE),
      isReal: has(kind, IS_REAL),
      isWide: isWide(kind),
      isUnsigned: !has(kind, IS_SIGNED),
      min: has(kind, IS_SIGNED) ? -half : 0,
      max: (has(kind, IS_SIGNED) ? half : half * 2) - 1,
      narrow: has(kind, IS_NARROW),
      closed: has(kind, IS_CLOSED) ? (layout[bound] as readonly number[]) : undefined,
      isByteString,
      maxBytes: isByteString ? bound : UNBOUNDED,
      fixedBytes: has(kind, HAS_FIXED_BYTES),
      zeroFill: has(kind, FILLS_ZEROS),
      verifyUtf8: has(kind, IS_TEXT) && !has(kind, IS_UNCHECKED),
      child: has(kind, IS_CHILD)
        ? (classFor(childShape(shape, row).$layout, features) as unknown as MessageClass)
        : undefined,
      isRepeated: has(kind, IS_REPEATED),
      isMap: has(kind, IS_MAP),
      packed: has(kind, IS_PACKED),
      maxCount: has(kind, IS_REPEATED) ? rows[row + COUNT]! : UNBOUNDED,
      fixedCount: has(kind, HAS_FIXED_COUNT),
      leastCost: 0,
      isExplicit: has(kind, IS_EXPLICIT) && !has(kind, IS_IN_ENTRY),
      required: has(kind, IS_REQUIRED),
      oneof,
    };
    oneof?.members.push(field);
    fields.push(field);
  }
  const find = (number: number): FieldFacts | undefined => fields.filter((field) => field.number === number)[0];
  shape.$facts = { fields, checked: rows[CHECKED] === 1, cost: 0, reflection: shape.reflection, find };
  return shape.$facts;
}

function has(kind: number, flag: number): boolean {
  return (kind & flag) !== 0;
}

function fieldType(kind: number): number {
  const isLong = kind & HAS_TWO_WORDS;
  if (kind & IS_CHILD) return MESSAGE;
  if ((kind & WIRE) === LEN) return kind & IS_TEXT ? STRING : BYTES;
  if (kind & IS_REAL) return isLong ? DOUBLE : FLOAT;
  if (kind & (IS_BOOL | IS_ENUM)) return kind & IS_BOOL ? BOOL : ENUM;
  if (kind & IS_ZIGZAG) return isLong ? SINT64 : SINT32;
  if ((kind & WIRE) !== VARINT) return kind & IS_SIGNED ? (isLong ? SFIXED64 : SFIXED32) : isLong ? FIXED64 : FIXED32;
  return kind & IS_SIGNED ? (isLong ? INT64 : INT32) : isLong ? UINT64 : UINT32;
}
