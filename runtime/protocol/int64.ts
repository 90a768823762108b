import { dataViewOf, INSPECT, newBytes, SHORTCUTS } from "../host/host.js";
import { MAY_MISCALL } from "../host/program.js";
import { INVALID_ARGUMENT, OK, OUT_OF_RANGE, type Status } from "../status.js";
import { decimalOf, digitsOf } from "./decimal.js";
import { isIndex } from "./numbers.js";
import type { Registers } from "./scan.js";

/** What a 64-bit setter takes: a safe integer, a bigint, a decimal string, or another 64-bit value. */
export type Int64Input = number | bigint | string | Int64 | Uint64;

const TWO_32 = 4294967296;
const MAX_SAFE = 9007199254740991;

// Where `split64` leaves its result. They are variables, since an object that exists at load may be frozen.
let lowHalf = 0;
let highHalf = 0;

/** The result of `split64`, for other modules. */
export const halves: Readonly<Registers> = {
  get $lo(): number {
    return lowHalf;
  },
  get $hi(): number {
    return highHalf;
  },
};

/** Takes a bigint apart without making new ones. It is made on first use, since XS keeps preloaded buffers in ROM. */
let bigintBits: DataView | undefined;

/** What a field demands of a 64-bit value. */
interface IntegerField {
  readonly narrow: boolean;
  readonly min: number;
  readonly max: number;
  readonly defaulted: boolean;
  readonly initial: unknown;
}

/** Splits a value into `halves`, if it lies in the range of the signed or unsigned type. */
export function split64(value: unknown, signed: boolean): Status {
  let lo = 0;
  let hi = 0;
  if (typeof value === "number") {
    if (!(value % 1 === 0 && value <= MAX_SAFE && value >= -MAX_SAFE)) return OUT_OF_RANGE;
    lo = value;
    hi = Math.floor(value / TWO_32);
  } else if (value instanceof Integer64) {
    lo = value.lo;
    hi = value.hi;
  } else if (typeof value === "string") {
    const negative = value.charCodeAt(0) === 45;
    let i = negative ? 1 : 0;
    do {
      const digit = value.charCodeAt(i) - 48;
      if (!(digit >= 0 && digit <= 9)) return INVALID_ARGUMENT;
      lo = lo * 10 + (negative ? -digit : digit);
      const carry = Math.floor(lo / TWO_32);
      lo -= carry * TWO_32;
      hi = hi * 10 + carry;
    } while (++i < value.length);
  } else if (typeof value === "bigint") {
    bigintBits ??= dataViewOf(newBytes(8));
    if (!bigintBits.setBigUint64) return split64(String(value), signed);
    if (value < -0x80000000 * TWO_32 || value >= TWO_32 * TWO_32) return OUT_OF_RANGE;
    bigintBits.setBigUint64(0, value);
    lo = bigintBits.getInt32(4);
    hi = value < 0 ? bigintBits.getInt32(0) : bigintBits.getUint32(0);
  } else {
    return INVALID_ARGUMENT;
  }
  if (signed ? hi < -0x80000000 || hi > 0x7fffffff : hi < 0 || hi >= TWO_32) return OUT_OF_RANGE;
  lowHalf = lo | 0;
  highHalf = hi | 0;
  return OK;
}

/** A 64-bit integer whose value is `hi * 2 ** 32 + lo`. It needs no BigInt. */
export abstract class Integer64 {
  /** The low half, from 0 to 2 ** 32 - 1. */
  declare readonly lo: number;
  /** The high half, which carries the sign of an `Int64`. */
  declare readonly hi: number;

  constructor(lo: number = 0, hi: number = 0) {
    // Shortcut: zero, which every new message asks for.
    if (SHORTCUTS && lo === 0 && hi === 0) this.hi = this.lo = 0;
    else this.$store(lo, hi);
  }

  abstract $signed(): boolean;

  equals(other: Int64Input): boolean {
    return this.compare(other) === 0;
  }

  /** -1, 0 or 1 as this is less than, equal to or greater than `other`; NaN if that is no 64-bit integer. */
  compare(other: Int64Input): number {
    const signed = split64(other, true) === OK;
    if (!signed && split64(other, false) !== OK) return NaN;
    const difference = this.hi - (signed ? highHalf : highHalf >>> 0) || this.lo - (lowHalf >>> 0);
    return difference === 0 ? 0 : difference < 0 ? -1 : 1;
  }

  isZero(): boolean {
    return this.lo === 0 && this.hi === 0;
  }

  isSafeInteger(): boolean {
    return Math.abs(this.toNumber()) <= MAX_SAFE;
  }

  /** Rounds to the nearest double where `isSafeInteger()` is false. */
  toNumber(): number {
    return this.hi * TWO_32 + this.lo;
  }

  /** Needs an engine that has BigInt. */
  toBigInt(): bigint {
    return BigInt(this.hi) * BigInt(TWO_32) + BigInt(this.lo);
  }

  /** The exact value, in decimal. */
  toString(): string;
  toString(radix?: number): string {
    // JavaScript passes a radix whatever the types say, and would take decimal digits for hexadecimal ones.
    if (MAY_MISCALL && isIndex(radix) && radix >= 2 && radix <= 36) return digitsOf(this.lo, this.hi, radix);
    return decimalOf(this.lo, this.hi);
  }

  /** What operators work with: a number where that is exact, or else a bigint, or without BigInt the decimal text. */
  valueOf(): number | bigint | string {
    const number = this.toNumber();
    if (typeof BigInt === "function") return this.isSafeInteger() ? number : this.toBigInt();
    // `"" + value` comes here too, and some engines print a large number to a few digits only.
    const text = this.toString();
    return String(number) === text ? number : text;
  }

  toJSON(): string {
    return this.toString();
  }

  /** A copy that does not change with the field. */
  clone(): this {
    return new (this.constructor as new (lo: number, hi: number) => this)(this.lo, this.hi);
  }

  [INSPECT](): unknown {
    return typeof BigInt === "function" ? this.toBigInt() : this.toString();
  }

  $store(lo: number, hi: number): void {
    (this as Halves).lo = lo >>> 0;
    (this as Halves).hi = this.$signed() ? hi | 0 : hi >>> 0;
  }

  /** The field's setter. Without `field`, it takes the type's full range. */
  $set(value: unknown, field?: IntegerField): Status {
    if (field?.narrow) return this.$prepare(value, field) || this.$set(value);
    if (SHORTCUTS && typeof value === "number" && value >= 0 && value <= MAX_SAFE) {
      // Shortcut: what `split64` does for a number that is not negative.
      const lo = value >>> 0;
      let hi = 0;
      if (lo !== value) {
        hi = (value / TWO_32) | 0;
        if (hi * TWO_32 + lo !== value) return OUT_OF_RANGE;
      }
      (this as Halves).lo = lo;
      (this as Halves).hi = hi;
      return OK;
    }
    const status = split64(value, this.$signed());
    if (status === OK) this.$store(lowHalf, highHalf);
    return status;
  }

  $reset(field: IntegerField): void {
    if (field.defaulted) this.$set(field.initial);
    else (this as Halves).lo = (this as Halves).hi = 0;
  }

  $prepare(value: unknown, field: IntegerField): Status {
    const status = split64(value, this.$signed());
    if (status !== OK || !field.narrow) return status;
    const whole = (this.$signed() ? highHalf : highHalf >>> 0) * TWO_32 + (lowHalf >>> 0);
    return whole >= field.min && whole <= field.max ? OK : OUT_OF_RANGE;
  }

  $commit(value: unknown): void {
    this.$set(value);
  }

  $equals(other: Integer64): boolean {
    return this.lo === other.lo && this.hi === other.hi;
  }
}

/** A 64-bit value as a decoder writes to it. */
export interface Halves {
  lo: number;
  hi: number;
}

export class Int64 extends Integer64 {
  $signed(): true {
    return true;
  }
}

export class Uint64 extends Integer64 {
  $signed(): false {
    return false;
  }
}
