// `Math` may be off in the last bit, and differently on each engine. These functions round correctly.
import { Decimal } from "decimal.js";
import { Fault } from "./fault.js";
import type { FloatKind } from "./values.js";

/** Digits to work with. The first settles nearly every case; what the second leaves open is an exact tie. */
const PRECISIONS = [28, 80];
/** Trailing digits that are not trusted. */
const GUARD_DIGITS = 6;
/** A result above e to this power is infinite as a double, and one below its inverse is zero. */
const BEYOND_RANGE = 800;

let constructors: Decimal.Constructor[] | undefined;

export function exp(kind: FloatKind, x: number): number {
  if (Math.abs(x) > BEYOND_RANGE) return x > 0 ? Infinity : 0;
  return rounded(kind, (D) => D.exp(digitsOf(x)));
}

/** The logarithm to a base, or the natural one. */
export function log(kind: FloatKind, x: number, base?: number): number {
  if (x <= 0) throw new Fault(`${x} has no logarithm. Pass a number above zero.`);
  return rounded(kind, (D) => D.ln(digitsOf(x)).div(base === undefined ? 1 : D.ln(base)));
}

export function pow(base: number, exponent: number): number {
  if (base === 0 && exponent < 0) throw new Fault("zero has no negative power. Change the base or the exponent.");
  if (base < 0 && !Number.isInteger(exponent)) {
    throw new Fault("a negative base has no fractional power. Use a whole exponent, or abs(x).");
  }
  if (base === 0 || exponent === 0) return base ** exponent;
  if (base < 0) return (exponent % 2 === 0 ? 1 : -1) * pow(-base, exponent);
  if (base === 1) return 1;
  const magnitude = exponent * Math.log(base);
  if (Math.abs(magnitude) > BEYOND_RANGE) return magnitude > 0 ? Infinity : 0;
  return rounded("f64", (D) => D.ln(digitsOf(base)).times(digitsOf(exponent)).exp());
}

/** C's `%.<digits>g`. `toPrecision` will not do: it rounds ties up, where C rounds them to even. */
export function formatGeneral(x: number, digits: number): string {
  if (x === 0) return Object.is(x, -0) ? "-0" : "0";
  const value = new Decimal(digitsOf(x)).toSignificantDigits(digits, Decimal.ROUND_HALF_EVEN);
  if (value.e >= -4 && value.e < digits) return value.toFixed();
  return value.toExponential().replace(/(e[-+])(\d)$/, "$10$2");
}

/** The value of a double itself, not the shortest decimal that reads back as it. */
function digitsOf(x: number): string {
  return x.toPrecision(100);
}

/** Computes with more digits until both ends of the error interval round to the same float. */
function rounded(kind: FloatKind, compute: (D: Decimal.Constructor) => Decimal): number {
  constructors ??= PRECISIONS.map((precision) => Decimal.clone({ defaults: true, precision }));
  let [low, high] = [0, 0];
  for (const D of constructors) {
    const result = compute(D);
    const error = result.abs().times(`1e${GUARD_DIGITS - D.precision}`);
    [low, high] = [nearestFloat(kind, result.minus(error)), nearestFloat(kind, result.plus(error))];
    if (low === high) return low;
  }
  // Only a power can fall exactly between two floats, and powers are doubles. The even one wins.
  const [bits = 0n] = new BigUint64Array(Float64Array.of(low).buffer);
  return bits % 2n === 0n ? low : high;
}

function nearestFloat(kind: FloatKind, value: Decimal): number {
  const double = value.toNumber();
  if (kind === "f64") return double;
  // Where the double lies halfway between two f32 values, the digits that it lost decide.
  const near = Math.fround(double);
  const far = 2 * double - near;
  if (near === double || !Number.isFinite(near) || Math.fround(far) !== far) return near;
  return value.greaterThan(digitsOf(double)) ? Math.max(near, far) : Math.min(near, far);
}
