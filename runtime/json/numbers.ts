import { EXACT_PRINTING } from "../host/host.js";
import type { Context } from "../memory/context.js";
import { nearestDouble, printShortest } from "./decimal.js";

const PLUS = 43;
export const MINUS = 45;
export const POINT = 46;
export const ZERO = 48;

function digitsEnd(text: string, pos: number): number {
  while (text.charCodeAt(pos) >= ZERO && text.charCodeAt(pos) <= ZERO + 9) pos++;
  return pos;
}

/** The end of the JSON number that starts at `pos`, or -1 if none does. */
export function numberEnd(text: string, pos: number): number {
  if (text.charCodeAt(pos) === MINUS) pos++;
  let end = digitsEnd(text, pos);
  if (end === pos || (end > pos + 1 && text.charCodeAt(pos) === ZERO)) return -1;
  if (text.charCodeAt(end) === POINT) {
    pos = end + 1;
    end = digitsEnd(text, pos);
  }
  if (end > pos && (text.charAt(end) === "e" || text.charAt(end) === "E")) {
    const sign = text.charCodeAt(end + 1);
    pos = sign === PLUS || sign === MINUS ? end + 2 : end + 1;
    end = digitsEnd(text, pos);
  }
  return end > pos ? end : -1;
}

/** The size of a JSON number: its digits, without zeros at either end, times a power of ten. */
export function splitNumber(token: string): { readonly $digits: string; readonly $exponent: number } {
  const start = token.charCodeAt(0) === MINUS ? 1 : 0;
  const point = digitsEnd(token, start);
  const end = token.charCodeAt(point) === POINT ? digitsEnd(token, point + 1) : point;
  const digits = token.slice(start, end).replace(".", "");
  let first = 0;
  let last = digits.length;
  while (first < last && digits.charCodeAt(first) === ZERO) first++;
  if (first === last) return { $digits: "", $exponent: 0 };
  while (digits.charCodeAt(last - 1) === ZERO) last--;
  const written = end < token.length ? parseInt(token.slice(end + 1), 10) : 0;
  return { $digits: digits.slice(first, last), $exponent: point - start - last + written };
}

/** The digits of 2 ** 64. */
const MOST_DIGITS = 20;

/**
 * A JSON number in plain decimal, exactly: "1.5e3" gives "1500". Undefined if it has a fraction, or more digits than any
 * 64-bit integer.
 */
export function plainInteger(token: string): string | undefined {
  const start = token.charCodeAt(0) === MINUS ? 1 : 0;
  if (digitsEnd(token, start) === token.length) return token.length - start > MOST_DIGITS ? undefined : token;
  const { $digits: digits, $exponent: zeros } = splitNumber(token);
  if (digits === "") return "0";
  if (zeros < 0 || digits.length + zeros > MOST_DIGITS) return undefined;
  return token.slice(0, start) + digits + "00000000000000000000".slice(0, zeros);
}

/** The nearest double, the same on every engine. */
export function parseReal(token: string): number {
  const { $digits: digits, $exponent: exponent } = splitNumber(token);
  const size = nearestDouble(digits, exponent);
  return token.charCodeAt(0) === MINUS ? -size : size;
}

/** A double as a JSON value. */
export function printDouble(value: number): string {
  if (value === 0) return 1 / value < 0 ? "-0" : "0";
  if (!(Math.abs(value) < Infinity)) return `"${value}"`;
  return EXACT_PRINTING ? String(value) : printShortest(value, (rounded) => rounded);
}

/** A float as a JSON value, with no more digits than it takes to tell it from its neighbours. */
export function printFloat(ctx: Context, value: number): string {
  if (!EXACT_PRINTING && value !== 0 && Math.abs(value) < Infinity) {
    return printShortest(value, (rounded) => {
      ctx.$float[0] = rounded;
      return ctx.$float[0]!;
    });
  }
  for (let digits = 1; digits <= 9 && value !== 0 && Math.abs(value) < Infinity; digits++) {
    const rounded = parseReal(value.toPrecision(digits));
    ctx.$float[0] = rounded;
    if (ctx.$float[0] === value) return String(rounded);
  }
  return printDouble(value);
}
