import { Fault } from "./fault.js";
import type { Kind, Value } from "./types.js";

export type IntegerKind = "i32" | "u32" | "i64" | "u64";
export type FloatKind = "f32" | "f64";
export type NumberKind = IntegerKind | FloatKind;

export const integerKinds = {
  i32: { bits: 32, signed: true },
  u32: { bits: 32, signed: false },
  i64: { bits: 64, signed: true },
  u64: { bits: 64, signed: false },
} as const;

const MAX_STRING_BYTES = 1 << 20;

/** Two operands meet at the later of their kinds. */
const promotionOrder: readonly NumberKind[] = ["i32", "u32", "i64", "u64", "f32", "f64"];

export function isFloat(kind: Kind): kind is FloatKind {
  return kind === "f32" || kind === "f64";
}

/** The kind that operands meet at. `user` is the operator or function, for the message if one is a string. */
export function commonKind(user: string, kinds: readonly Kind[]): NumberKind {
  if (kinds.includes("str")) throw new Fault(`${user} takes numbers, not a string. Use len(s) for its length.`);
  return promotionOrder.findLast((kind) => kinds.includes(kind)) ?? "i32";
}

export function commonIntegerKind(user: string, kinds: readonly Kind[]): IntegerKind {
  const kind = commonKind(user, kinds);
  if (isFloat(kind)) throw new Fault(`${user} takes integers, not ${kind}. Cast the float, as in i64(x).`);
  return kind;
}

export function bool(value: boolean): Value {
  return { kind: "boolean", value };
}

export function wrap(kind: IntegerKind, value: bigint): bigint {
  const { bits, signed } = integerKinds[kind];
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

/** The result of integer arithmetic: unsigned wraps, signed must fit. */
export function integer(kind: IntegerKind, exact: bigint): Value {
  const value = wrap(kind, exact);
  if (value !== exact && integerKinds[kind].signed) {
    const cure = kind === "i32" ? "Widen an operand, as in i64(x)." : "Cast an operand to u64 or f64.";
    throw new Fault(`${exact} overflows ${kind}. ${cure}`);
  }
  return { kind, value };
}

/** The result of float arithmetic: rounded to its kind, and finite. */
export function float(kind: FloatKind, wide: number): Value {
  const value = kind === "f32" ? Math.fround(wide) : wide;
  if (!Number.isFinite(value)) {
    throw new Fault(`the value is not a finite ${kind}. Use ${kind === "f32" ? "f64 or " : ""}a smaller number.`);
  }
  return { kind, value };
}

export function string(value: string): Value {
  // A UTF-16 unit is at most three bytes, so short strings need no counting.
  if (value.length * 3 > MAX_STRING_BYTES && new TextEncoder().encode(value).length > MAX_STRING_BYTES) {
    throw new Fault("the string is longer than 1 MiB. Shorten it.");
  }
  return { kind: "str", value };
}

/** A number or bool as an integer of the kind. Integers wrap; floats are truncated and must fit. */
export function toInteger(kind: IntegerKind, { value }: Value): bigint {
  return typeof value === "number" ? inRange(kind, value) : wrap(kind, BigInt(value));
}

/** A number or bool, rounded once to the kind. */
export function toFloat(kind: FloatKind, { value }: Value): number {
  if (kind === "f64") return Number(value);
  if (typeof value !== "bigint") return Math.fround(Number(value));
  if (Number.isSafeInteger(Number(value))) return Math.fround(Number(value));
  // A double would round this before f32 does. Folding the low bits into one sticky bit leaves it nothing to round.
  return Math.fround(Number((value >> 11n) | (value & 0x7ffn ? 1n : 0n)) * 2 ** 11);
}

export function cast(kind: NumberKind, value: Value): Value {
  return isFloat(kind) ? float(kind, toFloat(kind, value)) : { kind, value: toInteger(kind, value) };
}

/** Checks that a destination accepts a kind, and returns the conversion. Unlike a cast, it never wraps. */
export function conversion(from: Kind, to: Kind): (value: Value) => Value {
  const refuse = (cure: string): Fault => new Fault(`expected ${to}, but this is ${from}. ${cure}`);
  if (to === "str") {
    if (from !== "str") throw refuse("Convert it with str(x).");
    return ({ value }) => string(String(value));
  }
  if (from === "str") throw refuse("Compare it, or use len(s) for its length.");
  if (to === "boolean") {
    if (isFloat(from)) throw refuse("Convert it with bool(x).");
    return ({ value }) => bool(Boolean(value));
  }
  if (from === "boolean") throw refuse(`Convert it with ${to}(x).`);
  if (isFloat(to)) return (value) => cast(to, value);
  return ({ value }) => ({ kind: to, value: inRange(to, value as bigint | number) });
}

function inRange(kind: IntegerKind, value: bigint | number): bigint {
  const whole = typeof value === "bigint" ? value : BigInt(Math.trunc(value));
  if (wrap(kind, whole) !== whole) {
    const { bits, signed } = integerKinds[kind];
    const min = signed ? -(1n << BigInt(bits - 1)) : 0n;
    throw new Fault(`${value} is out of range for ${kind}. Keep it between ${min} and ${wrap(kind, min - 1n)}.`);
  }
  return whole;
}
