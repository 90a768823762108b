import { BOX_COST, messageCost, SMALL_INTEGER } from "../memory/cost.js";
import type { Cell, Part } from "../memory/part.js";
import type { Message, MessageClass } from "./message.js";

// Field types, numbered as in descriptor.proto. A group is a MESSAGE with the wire type START_GROUP.
export const DOUBLE = 1;
export const FLOAT = 2;
export const INT64 = 3;
export const UINT64 = 4;
export const INT32 = 5;
export const FIXED64 = 6;
export const FIXED32 = 7;
export const BOOL = 8;
export const STRING = 9;
export const MESSAGE = 11;
export const BYTES = 12;
export const UINT32 = 13;
export const ENUM = 14;
export const SFIXED32 = 15;
export const SFIXED64 = 16;
export const SINT32 = 17;
export const SINT64 = 18;

// Wire types.
export const VARINT = 0;
export const I64 = 1;
export const LEN = 2;
export const START_GROUP = 3;
export const END_GROUP = 4;
export const I32 = 5;

/** Stands for "no bound". It is the largest length that the wire format has. */
export const UNBOUNDED = 0x7fffffff;

/** Presence bits in one property of a message. Thirty keep it a small integer on every engine. */
export const BITS_PER_WORD = 30;

/** Makes the object that holds a value, and says what that object costs. */
export interface Maker<T> {
  readonly cost: number;
  make(owner: Part, field: Field): T;
}

export interface Oneof {
  /** The property that names the active member. */
  readonly name: string;
  /** What follows `clear` in the name of its accessor. */
  readonly stem: string;
  readonly members: readonly Field[];
}

/** What the runtime knows of a field. For a list, the properties up to `child` describe one element. */
export class Field {
  readonly number: number;
  /** The property that holds the value. */
  readonly name: string;
  /** What follows `set`, `has` and so on in the names of its accessors. */
  stem: string;
  readonly type: number;
  readonly wire: number;
  /** The tag of one value, as a signed 32-bit integer. */
  readonly tag: number;
  /** The default: a number or boolean, a decimal string for 64 bits, or the bytes of a string or bytes field. */
  initial: unknown = undefined;
  /** The schema gives that default. */
  defaulted: boolean = false;

  /** An integer's range. For 64 bits, it counts only if `narrow`. */
  min: number = 0;
  max: number = 0;
  /** The range is narrower than the type's, so values from the wire need a check. */
  narrow: boolean = false;
  /** The values of a closed enum. */
  closed: readonly number[] | undefined = undefined;
  maxBytes: number = UNBOUNDED;
  /** The length must be `maxBytes`. */
  fixedBytes: boolean = false;
  /** An empty value on the wire stands for `maxBytes` zeros. */
  zeroFill: boolean = false;
  verifyUtf8: boolean = false;
  /** For strings, bytes and 64-bit integers. */
  cell: Maker<Cell> | undefined = undefined;
  /** For messages, and for a map's entries. */
  child: MessageClass | undefined = undefined;

  /** For lists and maps. */
  container: Maker<Part> | undefined = undefined;
  isMap: boolean = false;
  packed: boolean = false;
  maxCount: number = UNBOUNDED;
  fixedCount: boolean = false;

  /** The property that keeps a child message, present or spare. */
  readonly keeper: string;
  /** The property and the mask of the presence bit. A required field also owns the next bit, for plans. */
  word: string = "";
  bit: number = 0;
  required: boolean = false;
  oneof: Oneof | undefined = undefined;
  /** Written even when it holds the default, as a map entry's key and value are. */
  always: boolean = false;
  /** The table codec's case for this field. */
  route: number = 0;
  /** For the table codec: `bit`, if that lies in the first word. */
  $firstBit: number = 0;

  constructor(number: number, name: string, type: number, wire: number) {
    this.number = number;
    this.name = name;
    this.stem = stemOf(name);
    this.type = type;
    this.wire = wire;
    this.tag = (number << 3) | wire;
    this.keeper = `$_${name}`;
  }
}

/** The usual stem of a property's accessors: `fooBar` and `fooBar$` give `FooBar`. */
export function stemOf(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replace(/\$+$/, "");
}

/** The names that `reflection=true` adds to a table. */
export interface Reflection {
  /** The message's name in the schema, with its package. */
  readonly typeName: string;
  /** A field's name in the schema. */
  fieldName(number: number): string | undefined;
}

export type FieldRows = () => readonly (Field | readonly Field[])[];

/** Field numbers below this are found by index, and the rest by a search. */
const DENSE_NUMBERS = 512;

/** The fields of a message type. They are built on first use, so that types can refer to each other, and load fast. */
export class Table {
  /** In order of number. */
  fields: Field[] = [];
  dense: (Field | undefined)[] = [];
  /** What the allocator is charged for one message, with its strings and containers while they are empty. */
  cost: number = 0;
  /** The message, or one inside it, has required fields or fixed lists. */
  readonly checked: boolean;
  /** The number that framing routes by. */
  readonly id: number | undefined;
  reflection: Reflection | undefined = undefined;
  private readonly $rows: FieldRows;

  constructor(rows: FieldRows, checked: boolean, id: number | undefined) {
    this.$rows = rows;
    this.checked = checked;
    this.id = id;
  }

  /** Builds the fields. A table is resolved by the time that one of its messages exists. */
  resolve(): this {
    if (this.cost > 0) return this;
    const fields = ([] as Field[]).concat.apply([], this.$rows() as Field[]);
    this.fields = fields.sort((a, b) => a.number - b.number);
    const words: string[] = [];
    let slots = fields.length;
    let held = 0;
    fields.forEach((field) => {
      if (field.number < DENSE_NUMBERS) {
        while (this.dense.length < field.number) this.dense.push(undefined);
        this.dense.push(field);
      }
      const maker = field.container ?? field.cell;
      if (maker) held += maker.cost;
      else if (field.child) slots++;
      else if (field.type <= FLOAT || field.max > SMALL_INTEGER) held += BOX_COST;
      if (field.oneof?.members[0] === field) slots++;
      if (field.bit !== 0 && words.indexOf(field.word) < 0) words.push(field.word);
    });
    this.cost = messageCost(slots + words.length) + held;
    return this;
  }

  find(number: number): Field | undefined {
    if (number < DENSE_NUMBERS) return number < this.dense.length ? this.dense[number] : undefined;
    const fields = this.fields;
    for (let i = fields.length - 1; i >= 0 && fields[i]!.number >= number; i--) {
      if (fields[i]!.number === number) return fields[i];
    }
    return undefined;
  }
}

export function tableOf(message: Message): Table {
  return (message.constructor as MessageClass).$table;
}

/** A message's properties, for code that finds them through the table. */
export type Slots = Record<string, unknown>;

export function slotsOf(message: Message): Slots {
  return message as unknown as Slots;
}
