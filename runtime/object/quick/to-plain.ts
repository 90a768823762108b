// The quick way of `toObject`.

import { COMPILES } from "../../host/host.js";
import { giveUp } from "../../message/give-up.js";
import { addEntry, type Plain } from "../../message/plain-form.js";
import { copyOf, type Input } from "../../protocol/bytes.js";
import { decimalOf } from "../../protocol/decimal.js";
import type { Halves } from "../../protocol/int64.js";
import { BOOL, BYTES } from "../../protocol/types.js";
import { isSet } from "../../tree/access.js";
import type { TreeMessage } from "../../tree/message.js";
import type { Copier, PlainMethods } from "../../tree/plain-methods.js";
import { type Field, slotsOf, tableOf } from "../../tree/table.js";
import type { ByteString } from "../../tree/values/byte-string.js";
import type { Container } from "../../tree/values/list.js";
import type { EntryList } from "../../tree/values/map.js";
import type { BlockList } from "../../tree/values/number-list.js";
import type { ObjectList } from "../../tree/values/object-list.js";
import type { ObjectOptions } from "../types.js";
import { quickDepth } from "./shape.js";

const TWO_32 = 4294967296;
const MAX_SAFE = 9007199254740991;

type WideForm = NonNullable<ObjectOptions["int64"]>;

type Printed = TreeMessage & Partial<PlainMethods>;

/** Makes plain values in the forms that the options of `toObject` ask for. */
export class Forms implements Copier {
  /** How many more levels may open. */
  $levels: number = 0;
  private readonly $int64: WideForm;
  private readonly $asNumbers: boolean;
  private readonly $asArrays: boolean;

  constructor(int64: WideForm, asArrays: boolean) {
    this.$int64 = int64;
    this.$asNumbers = int64 === "number";
    this.$asArrays = asArrays;
  }

  /** The low half is unsigned, and the high one carries any sign. */
  $ofWide(low: number, high: number): unknown {
    if (high === 0 && this.$asNumbers) return low;
    const value = high * TWO_32 + low;
    const isSafe = value <= MAX_SAFE && value >= -MAX_SAFE;
    if (this.$asNumbers) return isSafe ? value : giveUp();
    if (this.$int64 === "bigint") return isSafe ? BigInt(value) : BigInt(high) * BigInt(TWO_32) + BigInt(low);
    return isSafe ? `${value}` : decimalOf(low, high);
  }

  $ofBytes(data: Uint8Array, start: number, length: number): unknown {
    if (this.$asArrays) return arrayOf(data, start, length);
    // A `Buffer` has a `slice` that makes no copy.
    const slices = !COMPILES && length > 4 && data.constructor === Uint8Array && data.slice;
    return slices ? data.slice(start, start + length) : copyOf(data, start, length);
  }

  $message(message: Printed): Plain {
    if (--this.$levels < 0) giveUp();
    const toPlain = message.$toPlain;
    const plain = !toPlain ? this.$byTable(message) : COMPILES ? toPlain.call(message, this) : message.$toPlain!(this);
    this.$levels++;
    return plain;
  }

  $wide({ lo, hi }: Halves): unknown {
    return hi === 0 && this.$asNumbers ? lo : this.$ofWide(lo, hi);
  }

  $bytes({ $data: data, $start: start, $length: length }: ByteString): unknown {
    return this.$ofBytes(data, start, length);
  }

  $numbers({ $data: data, $start: start, length, $field: field }: BlockList<number>): number[] {
    if (length === 0) return [];
    return field.isReal ? arrayOfReals(data, start, length) : arrayOf(data, start, length);
  }

  $messages({ $items: items, length }: ObjectList<Printed>): Plain[] {
    if (length === 0) return [];
    if (--this.$levels < 0) giveUp();
    const plains: Plain[] = COMPILES ? new Array(length) : [];
    const toPlain = items[0]!.$toPlain;
    for (let i = 0; i < length; i++) {
      const item = items[i]!;
      plains[i] = !toPlain ? this.$byTable(item) : COMPILES ? toPlain.call(item, this) : item.$toPlain!(this);
    }
    this.$levels++;
    return plains;
  }

  $list(list: Container): unknown[] {
    const { $field: field, length } = list;
    const values: unknown[] = [];
    for (let i = 0; i < length; i++) values[i] = this.$one(list.at(i), field);
    return values;
  }

  $map({ $items: entries, length, $field: field }: EntryList): Plain {
    const plain: Plain = {};
    if (length === 0) return plain;
    const keyField = field.child!.$table.resolve().fields[0]!;
    const valueField = field.child!.$table.resolve().fields[1]!;
    const isHeld = valueField.cell !== undefined || valueField.child !== undefined;
    for (let i = 0; i < length; i++) {
      const { key, value } = entries[i]!;
      const name = keyField.cell ? (key as ByteString).toJSON() : keyField.type === BOOL ? `${key}` : key;
      const copy = isHeld ? this.$one(value, valueField) : value;
      if (name === "__proto__") addEntry(plain, name, copy);
      else plain[name as string] = copy;
    }
    return plain;
  }

  private $one(value: unknown, field: Field): unknown {
    if (field.child) return this.$message(value as TreeMessage);
    if (field.isWide) return this.$wide(value as Halves);
    if (!field.cell) return value;
    return field.type === BYTES ? this.$bytes(value as ByteString) : (value as ByteString).toJSON();
  }

  /** `$toPlain`, for a class that has none. */
  private $byTable(message: TreeMessage): Plain {
    const fields = tableOf(message).fields;
    const plain: Plain = {};
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i]!;
      if (field.isExplicit && !isSet(message, field)) continue;
      const value = slotsOf(message)[field.name] as never;
      plain[field.name] = field.isMap
        ? this.$map(value)
        : field.isRepeated
          ? this.$list(value)
          : this.$one(value, field);
    }
    return plain;
  }
}

function arrayOf(data: Input, start: number, length: number): number[] {
  // V8 fills an array that has its length fastest, but an interpreter may keep such an array as a dictionary.
  const values: number[] = COMPILES ? new Array(length) : [];
  for (let i = 0; i < length; i++) values[i] = data[start + i]!;
  return values;
}

/** As `arrayOf`. V8 learns from each function which kinds of array it meets, so reals have one of their own. */
function arrayOfReals(data: Input, start: number, length: number): number[] {
  const values: number[] = [];
  for (let i = 0; i < length; i++) values[i] = data[start + i]!;
  return values;
}

/** Undefined if the options ask for anything but known forms of 64-bit values and of bytes. */
export function formsFor(options: ObjectOptions | undefined): Forms | undefined {
  if (!options) return new Forms("string", false);
  const { int64 = "string", bytes = "Uint8Array", enums = "number" } = options;
  const knowsInt64 = int64 === "string" || int64 === "number" || (int64 === "bigint" && typeof BigInt === "function");
  const isUsual = knowsInt64 && (bytes === "Uint8Array" || bytes === "array") && enums === "number" && !options.paths;
  return isUsual ? new Forms(int64, bytes === "array") : undefined;
}

export function quickToObject(message: TreeMessage, options: ObjectOptions | undefined): Plain | undefined {
  const copier = formsFor(options);
  if (!copier) return undefined;
  copier.$levels = quickDepth(message.$ctx) + 1;
  try {
    return copier.$message(message);
  } catch {
    return undefined;
  }
}
