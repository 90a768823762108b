// The quick ways between plain objects and object storage decide once for each type what its fields are. They take only
// the usual cases. At anything else, a fault included, they change nothing and give up, and the general way then does
// the work or names the fault. So they need no error reporting, and the general way is their oracle in tests.

import { isFrozen } from "../../host/frozen.js";
import { COMPILES, DEEPEST } from "../../host/host.js";
import type { Context } from "../../memory/context.js";
import { giveUp } from "../../message/give-up.js";
import type { Plain } from "../../message/plain-form.js";
import { BOOL, BYTES, FLOAT, SINT32, SINT64, START_GROUP, VARINT } from "../../protocol/types.js";
import { blockCost } from "../../tree/cost.js";
import type { TreeClass } from "../../tree/message.js";
import type { PlainMethods, Put, Values } from "../../tree/plain-methods.js";
import type { Field, Table } from "../../tree/table.js";
import { elementCost } from "../../tree/values/object-list.js";

// The kinds of value. Interpreters try cases in order, and those below `WIDE` lie in the message itself.
export const INTEGER = 0;
export const FLAG = 1;
export const SINGLE = 2;
export const DOUBLE = 3;
export const WIDE = 4;
export const TEXT = 5;
export const BINARY = 6;
export const CHILD = 7;

// The ways in which the decoder reads a value: varints, four bytes, eight bytes, the rest, and those with a length.
export const READ_UNSIGNED = 0;
export const READ_SIGNED = 1;
export const READ_ZIGZAG = 2;
export const READ_BOOL = 3;
export const READ_CLOSED = 4;
export const READ_LONG = 5;
export const READ_FLOAT = 6;
export const READ_FIXED = 7;
export const READ_EIGHT = 8;
const READ_OTHER = 9;
export const READ_TEXT = 10;
const READ_BINARY = 11;
export const READ_CHILD = 12;
const READ_ENTRY = 13;

/** Field numbers below this are found by their tags. */
const TAGGED_NUMBERS = COMPILES ? 256 : 32;

/** What the quick ways need to know of a field. */
export class Slot {
  readonly $field: Field;
  readonly $index: number;
  readonly $kind: number;
  readonly $way: number;
  /** It is neither repeated nor in a oneof. */
  readonly $isAlone: boolean;
  readonly $tag: number;
  readonly $wire: number;
  readonly $repeats: boolean;
  readonly $isUnsigned: boolean;
  readonly $isZigzag: boolean;
  /** A closed enum, or an integer with a narrower range than its type's. */
  readonly $isPicky: boolean;
  /** A string or bytes value up to this length needs no other check of its field. */
  readonly $maxBytes: number;
  /** It is written even when it holds zero. */
  readonly $keepsZero: boolean;
  /** The bit of its oneof among the message's oneofs, or 0. */
  $rivals: number = 0;
  /** What the allocator is charged for one value, apart from a block. It is set along with `$shape`. */
  $cost: number = 0;
  $shape: Shape | undefined = undefined;

  constructor(field: Field, index: number) {
    this.$field = field;
    this.$index = index;
    this.$kind = kindOf(field);
    this.$tag = field.tag;
    this.$wire = field.wire;
    this.$repeats = field.isRepeated;
    this.$isUnsigned = field.isUnsigned;
    this.$isZigzag = field.type === SINT32 || field.type === SINT64;
    this.$isPicky = field.narrow || field.closed !== undefined;
    this.$way = wayOf(this);
    this.$isAlone = !field.isRepeated && !field.oneof;
    this.$maxBytes = field.fixedBytes ? -1 : field.maxBytes;
    this.$keepsZero = field.isExplicit || field.always || field.isRepeated;
    if (field.isRepeated && !field.child) this.$cost = field.cell ? elementCost(field) : widthOf(this.$kind);
  }

  /** No less than a list of anything but messages is charged. One that grows in steps doubles its block. */
  $listCost(count: number, inSteps: boolean): number {
    const cost = count * this.$cost;
    return this.$kind < WIDE ? Math.floor(cost * (inSteps ? 2.125 : 1.0625)) + BLOCK_EXTRA : cost;
  }

  /** Works out the child's shape. That waits for the first child, since types can contain each other. */
  $open(): Shape {
    const field = this.$field;
    this.$cost = field.isRepeated ? elementCost(field) : field.child!.$table.resolve().cost;
    this.$shape = shapeOf(field.child!);
    return this.$shape;
  }
}

function kindOf(field: Field): number {
  if (field.child) return CHILD;
  if (field.isByteString) return field.type === BYTES ? BINARY : TEXT;
  if (field.isReal) return field.type === FLOAT ? SINGLE : DOUBLE;
  return field.isWide ? WIDE : field.type === BOOL ? FLAG : INTEGER;
}

function wayOf({ $kind: kind, $field: field, $isPicky: isPicky, $isZigzag: isZigzag }: Slot): number {
  if (field.wire === START_GROUP) return READ_OTHER;
  if (kind === CHILD) return field.isMap ? READ_ENTRY : READ_CHILD;
  if (kind > WIDE) return kind === TEXT ? READ_TEXT : READ_BINARY;
  if (isPicky) return field.narrow ? READ_OTHER : READ_CLOSED;
  if (field.wire !== VARINT) return kind === SINGLE ? READ_FLOAT : kind === INTEGER ? READ_FIXED : READ_EIGHT;
  if (kind === WIDE) return isZigzag ? READ_OTHER : READ_LONG;
  return kind === FLAG ? READ_BOOL : isZigzag ? READ_ZIGZAG : field.isUnsigned ? READ_UNSIGNED : READ_SIGNED;
}

function widthOf(kind: number): number {
  return kind === FLAG ? 1 : kind === DOUBLE ? 8 : 4;
}

/** What a field's `Put` returns: 1, and this much more if the field is required. The sum shows a missing field. */
export const MAX_FIELDS = 4096;

/** A message type's slots, and the two steps that name its properties. */
export class Shape {
  readonly $slots: readonly Slot[];
  /** By tag, for the lower numbers. */
  readonly $tagged: (Slot | undefined)[] = [];
  /** By number, as far as the table's own index goes. */
  private readonly $numbered: (Slot | undefined)[];
  /** The record of a message that is empty, without the values that have to be new objects each time. */
  readonly $blank: Values;
  /** The slots of those values, and the required ones. */
  readonly $unsettled: readonly Slot[];
  /** What the required fields add to the sum of the puts. */
  readonly $requiredWeight: number;
  /** True for the name of each field. */
  readonly $names: Plain = Object.create(null);
  /** The keys that objects last had, all of which name fields. */
  readonly $lastKeys: string[] = [];
  /** Its oneofs and its fields are few enough for the quick ways to count. */
  readonly $isUsual: boolean;
  readonly $putEach: PlainMethods["$putEach"];
  readonly $pack: PlainMethods["$pack"];
  /** The encoder makes these at first use. `$margin` is the room that it keeps for the message's numbers. */
  $puts: readonly Put[] | undefined = undefined;
  $margin: number = 0;
  /** The size of the buffer that the encoder last needed, if that is too large to keep. */
  $room: number = 0;

  constructor(type: TreeClass) {
    const { fields, dense } = type.$table.resolve();
    const slots = fields.map((field, index) => new Slot(field, index));
    const oneofs: unknown[] = [];
    slots.forEach((slot) => {
      const { oneof, name, number, tag } = slot.$field;
      this.$names[name] = true;
      while (number < TAGGED_NUMBERS && this.$tagged.length <= tag)
        this.$tagged.push(this.$tagged.length < tag ? undefined : slot);
      if (oneof && oneofs.indexOf(oneof) < 0) oneofs.push(oneof);
      if (oneof) slot.$rivals = 1 << oneofs.indexOf(oneof);
    });
    this.$slots = slots;
    this.$numbered = dense.map((field) => field && slots[fields.indexOf(field)]);
    // With `undefined` among them, V8 keeps every record in the same way, whatever numbers it holds.
    this.$blank = [];
    for (let i = 0; i <= slots.length; i++) this.$blank.push(i < slots.length ? blankOf(slots[i]!) : undefined);
    this.$unsettled = slots.filter(({ $field: field, $index: index }) =>
      field.isExplicit && !field.always ? field.required : this.$blank[index] === undefined,
    );
    this.$requiredWeight = fields.filter((field) => field.required).length * MAX_FIELDS;
    this.$isUsual = oneofs.length <= 30 && fields.length < MAX_FIELDS;
    // Generated code names the properties in its text, which V8 runs several times faster than these loops.
    const printed: Partial<PlainMethods> = type.prototype;
    this.$putEach = printed.$putEach ?? ((plain, puts) => putByTable(fields, plain, puts));
    this.$pack = printed.$pack ?? ((values) => packByTable(fields, values));
  }

  $find(number: number): Slot | undefined {
    if (number < this.$numbered.length) return this.$numbered[number];
    const slots = this.$slots;
    let i = slots.length - 1;
    while (i >= 0 && slots[i]!.$field.number > number) i--;
    return i >= 0 && slots[i]!.$field.number === number ? slots[i] : undefined;
  }
}

function blankOf({ $field: field, $kind: kind }: Slot): unknown {
  if (field.isRepeated || (field.isExplicit && !field.always)) return undefined;
  return kind < WIDE ? field.initial : kind === TEXT ? "" : undefined;
}

function packByTable(fields: readonly Field[], values: Values): Plain {
  const plain: Plain = {};
  for (let i = 0; i < fields.length; i++) if (values[i] !== undefined) plain[fields[i]!.name] = values[i];
  return plain;
}

function putByTable(fields: readonly Field[], plain: Plain, puts: readonly Put[]): number {
  if (plain.constructor !== Object) return -1;
  let sum = 0;
  for (let i = fields.length - 1; i >= 0; i--) {
    const value = plain[fields[i]!.name];
    if (value !== undefined) sum += puts[i]!(value);
  }
  return sum;
}

/** The shapes of tables that are frozen, each after its table. */
let listed: unknown[] | undefined;

export function shapeOf(type: TreeClass): Shape {
  const table = type.$table.$built ?? type.$table.resolve();
  return (table.$shape as Shape | undefined) ?? findShape(type, table);
}

function findShape(type: TreeClass, table: Table): Shape {
  if (!isFrozen(table)) {
    table.$shape = new Shape(type);
    return table.$shape as Shape;
  }
  listed ??= [];
  if (listed.indexOf(table) < 0) listed.push(table, new Shape(type));
  return listed[listed.indexOf(table) + 1] as Shape;
}

/** The quick ways recurse, with up to five calls to a level, so they stop well short of what the stack holds. */
const QUICK_DEPTH = DEEPEST > 240 ? 40 : (DEEPEST / 6) | 0;

export function quickDepth(ctx: Context): number {
  return Math.min(ctx.maxDepth, QUICK_DEPTH);
}

/** No less than a block is charged beyond its bytes and their sixteenth. */
export const BLOCK_EXTRA: number = /*@__PURE__*/ blockCost(16);

/** Sums of costs stay small integers below this. */
export const LARGEST_COST = 0xfffffff;

export function freeBytes({ allocator }: Context): number {
  const free = allocator.capacity - allocator.used;
  return free < LARGEST_COST ? free | 0 : LARGEST_COST;
}

/** Gives up unless a list or map may hold this many values, which is more than none. */
export function checkCount(ctx: Context, { $field: field }: Slot, count: number): void {
  if (count > field.maxCount || count > ctx.maxElements || (field.fixedCount && count < field.maxCount)) giveUp();
}

/** Gives up unless a string or bytes field may hold this many bytes. */
export function checkLength(ctx: Context, { $field: field }: Slot, length: number): void {
  if (length > field.maxBytes || length > ctx.maxStringBytes || (field.fixedBytes && length < field.maxBytes)) giveUp();
}

/** For a way that makes no message: checks that the budget would have held one of this cost. */
export function chargeBriefly({ allocator }: Context, cost: number): void {
  if (!allocator.charge(cost)) giveUp();
  allocator.charge(-cost);
}
