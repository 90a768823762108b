import { isFrozen, once } from "../host/frozen.js";
import { SHORTCUTS } from "../host/host.js";
import type { PathScope } from "../memory/error-report.js";
import { type FieldFacts, type MessageFacts, type OneofFacts, stemOf } from "../message/facts.js";
import type { TypeTable } from "../message/message.js";
import type { MessageNotes } from "../message/notes.js";
import { SMALL_INTEGER } from "../protocol/numbers.js";
import { UNBOUNDED } from "../protocol/types.js";
import { BOX_COST, messageCost } from "./cost.js";
import type { TreeClass, TreeMessage } from "./message.js";
import type { Cell, Part } from "./part.js";

/** The `$stamp` of a child that would be absent if the input were decoded as far as the plan has read it. */
export const ABSENT = -1;

/** Presence bits in one property of a message. Thirty keep it a small integer on every engine. */
export const BITS_PER_WORD = 30;

/** Makes the object that holds a value, and says what that object costs. */
export interface Maker<T> {
  readonly cost: number;
  make(owner: Part, field: Field): T;
}

export interface Oneof extends OneofFacts {
  /** The property that names the active member. */
  readonly name: string;
  /** What follows `clear` in the name of its accessor. */
  readonly stem: string;
  readonly members: readonly Field[];
}

/** A field's facts, and where object storage keeps it. */
export class Field implements FieldFacts {
  readonly number: number;
  readonly name: string;
  /** What follows `set`, `has` and so on in the names of its accessors. */
  stem: string;
  readonly type: number;
  readonly wire: number;
  readonly tag: number;
  /** The default: a number or boolean, a decimal string for 64 bits, or the bytes of a string or bytes field. */
  initial: unknown = undefined;
  /** The schema gives that default. */
  defaulted: boolean = false;

  isReal: boolean = false;
  isWide: boolean = false;
  isUnsigned: boolean = false;
  min: number = 0;
  max: number = 0;
  narrow: boolean = false;
  closed: readonly number[] | undefined = undefined;
  isByteString: boolean = false;
  maxBytes: number = UNBOUNDED;
  fixedBytes: boolean = false;
  zeroFill: boolean = false;
  verifyUtf8: boolean = false;
  /** Makes the object that holds a string, bytes or 64-bit value. */
  cell: Maker<Cell> | undefined = undefined;
  child: TreeClass | undefined = undefined;

  /** Makes the list or map. */
  container: Maker<Part> | undefined = undefined;
  isRepeated: boolean = false;
  isMap: boolean = false;
  /** A list of numbers or bools, whose values may come packed, whichever way it is written. */
  isPackable: boolean = false;
  packed: boolean = false;
  maxCount: number = UNBOUNDED;
  fixedCount: boolean = false;
  leastCost: number = 0;

  isExplicit: boolean = false;
  /** The property that keeps a child message, present or spare. */
  readonly keeper: string;
  /** The property and the mask of the presence bit. A required field also has the next bit: see `plannedBit`. */
  word: string = "";
  bit: number = 0;
  required: boolean = false;
  oneof: Oneof | undefined = undefined;
  /** Written even when it holds the default: a map entry's key or value, or the value of an extension. */
  always: boolean = false;
  /** For the table codec: see codec/shortcut.ts. */
  $shortcut: number = 0;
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

export type FieldRows = () => readonly (Field | readonly Field[])[];

/** Field numbers below this are found by index, and the rest by a search. */
const DENSE_NUMBERS = 512;

/** What a class holds of its table. The fields are built on first use, so that types can refer to each other, and load fast. */
export interface LazyTable extends TypeTable {
  reflection: MessageNotes | undefined;
  readonly resolve: () => Table;
  /** What `resolve` gave, to save the call. It stays undefined if this object is frozen. */
  $built?: Table;
}

export function lazyTable(rows: FieldRows, checked: boolean, id: number | undefined): LazyTable {
  const resolve = once(() => {
    const table = new Table(rows, checked, lazy.reflection);
    if (SHORTCUTS && !isFrozen(lazy)) lazy.$built = table;
    return table;
  });
  const lazy: LazyTable = { resolve, id, reflection: undefined };
  return lazy;
}

/** The fields of a message type. */
export class Table implements MessageFacts, PathScope {
  /** In order of number. */
  readonly fields: Field[];
  /** For shortcuts: those of them that can hold storage. */
  declare readonly $holders: readonly Field[];
  readonly dense: (Field | undefined)[] = [];
  /** What the allocator is charged for one message, with its strings and containers while they are empty. */
  readonly cost: number;
  /** The type is no message of the schema, but a map's entry or the holder of an extension's value. */
  isEntry: boolean = false;
  /** The message, or one inside it, has required fields or fixed lists. */
  readonly checked: boolean;
  readonly reflection: MessageNotes | undefined;
  /** What the quick ways of `boundbuf/object` have worked out about the type. */
  $shape: unknown = undefined;

  constructor(rows: FieldRows, checked: boolean, reflection: MessageNotes | undefined) {
    const fields = ([] as Field[]).concat.apply([], rows() as Field[]);
    this.checked = checked;
    this.reflection = reflection;
    this.fields = fields.sort((a, b) => a.number - b.number);
    const words: string[] = [];
    let slots = fields.length;
    let held = 0;
    fields.forEach((field) => {
      if (field.number < DENSE_NUMBERS) {
        while (this.dense.length < field.number) this.dense.push(undefined);
        this.dense.push(field);
      }
      if (field.always) this.isEntry = true;
      if (field.isRepeated && !field.child && !field.isByteString) field.isPackable = true;
      const maker = field.container ?? field.cell;
      if (maker) held += maker.cost;
      else if (field.child) slots++;
      else if (field.isReal || field.max > SMALL_INTEGER) held += BOX_COST;
      if (field.oneof?.members[0] === field) slots++;
      if (field.bit !== 0 && words.indexOf(field.word) < 0) words.push(field.word);
    });
    this.cost = messageCost(slots + words.length) + held;
    if (SHORTCUTS) this.$holders = fields.filter((field) => field.isRepeated || field.isByteString || field.child);
  }

  find(number: number): Field | undefined {
    if (number < DENSE_NUMBERS) return number < this.dense.length ? this.dense[number] : undefined;
    const fields = this.fields;
    for (let i = fields.length - 1; i >= 0 && fields[i]!.number >= number; i--) {
      if (fields[i]!.number === number) return fields[i];
    }
    return undefined;
  }

  $within(number: number): Table | undefined {
    return this.find(number)?.child?.$table.resolve();
  }
}

/** The field that holds the key in each entry of a map. */
export function keyFieldOf(map: Field): Field {
  return map.child!.$table.resolve().fields[0]!;
}

export function valueFieldOf(map: Field): Field {
  return map.child!.$table.resolve().fields[1]!;
}

/** The mask of the bit in which a plan notes that a required field will be present. */
export function plannedBit(field: Field): number {
  return field.bit << 1;
}

export function tableOf(message: TreeMessage): Table {
  const lazy = (message.constructor as TreeClass).$table;
  return (SHORTCUTS && lazy.$built) || lazy.resolve();
}

/** A message's properties, for code that finds them through the table. */
export type Slots = Record<string, unknown>;

export function slotsOf(message: TreeMessage): Slots {
  return message as unknown as Slots;
}
