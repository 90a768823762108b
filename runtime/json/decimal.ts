// Decimal text to the nearest double, and back. Some small engines' own conversions are off in the last bit, or by far more.

/** No tie between two doubles has more digits, so of the rest it only counts whether any is nonzero. */
const SIGNIFICANT_DIGITS = 770;
/** The scale of the smallest double is 2 ** -1074. */
const LARGEST_SHIFT = 1074;
const LEAST_MANTISSA = 0x10000000000000;

/** The double nearest to `text` times 10 ** `exponent`. The digits neither start nor end with a zero. */
export function nearestDouble(text: string, exponent: number): number {
  const magnitude = text.length + exponent;
  if (magnitude > 310) return Infinity;
  if (text === "" || magnitude < -325) return 0;
  if (text.length > SIGNIFICANT_DIGITS) text = `${text.slice(0, SIGNIFICANT_DIGITS)}1`;
  exponent = magnitude - text.length;
  // Least significant first.
  const digits: number[] = [];
  for (let i = text.length - 1; i >= 0; i--) digits.push(text.charCodeAt(i) - 48);

  if (digits.length <= 15 && Math.abs(exponent) <= 22) {
    // Both operands are exact, so the one operation rounds correctly.
    const scale = power(10, Math.abs(exponent));
    return exponent < 0 ? wholePart(digits, 0) / scale : wholePart(digits, 0) * scale;
  }

  // The value is multiplied by 2 ** shift, exactly, until its whole part is the mantissa. The first guess falls short.
  let shift = Math.min(Math.floor(52 - (magnitude * Math.LN10) / Math.LN2), LARGEST_SHIFT);
  if (shift < 0) exponent += shift;
  for (let left = Math.abs(shift); left > 0; left -= 16) multiply(digits, power(shift < 0 ? 5 : 2, Math.min(left, 16)));
  for (; shift < LARGEST_SHIFT && wholePart(digits, exponent) < LEAST_MANTISSA; shift++) multiply(digits, 2);

  let mantissa = wholePart(digits, exponent);
  const tenthsAt = -exponent - 1;
  const tenths = digits[tenthsAt] ?? 0;
  const roundsHalfUp = mantissa % 2 === 1 || digits.some((digit, i) => i < tenthsAt && digit > 0);
  if (tenths > 5 || (tenths === 5 && roundsHalfUp)) mantissa++;
  // In two steps, since the whole factor may not be a double.
  const half = shift >> 1;
  return mantissa * 2 ** -half * 2 ** (half - shift);
}

/**
 * The double nearest to (`head` + `tail`) / `divisor`, or -1 where that is too near a tie to tell. All three are exact
 * whole numbers, and `head` is the larger part. The sum may not be a double, so the quotient is corrected by its remainder.
 */
export function divideExactly(head: number, tail: number, divisor: number): number {
  const sum = head + tail;
  const lost = tail - (sum - head);
  const quotient = sum / divisor;
  if (lost === 0) return quotient;
  // The halves of two doubles multiply without rounding, which gives the error of their product.
  const product = quotient * divisor;
  const a = upperHalf(quotient);
  const b = upperHalf(divisor);
  const error = a * b - product + a * (divisor - b) + (quotient - a) * b + (quotient - a) * (divisor - b);
  const correction = (sum - product - error + lost) / divisor;
  const result = quotient + correction * 0.999999;
  return result === quotient + correction * 1.000001 ? result : -1;
}

/** A double, rounded to 26 bits. */
function upperHalf(value: number): number {
  const scaled = value * 0x8000001;
  return scaled - (scaled - value);
}

/**
 * A finite number other than zero, as `String` prints it, with the fewest digits that still read as that number once
 * they have been through `narrow`.
 */
export function printShortest(value: number, narrow: (read: number) => number): string {
  const size = Math.abs(value);
  let whole = size;
  let shift = 0;
  for (; whole % 1 !== 0; shift++) whole *= 2;
  for (; whole >= 2 * LEAST_MANTISSA; shift--) whole /= 2;
  // All its digits, least significant first. Halving is multiplying by five, and moving the point.
  const digits: number[] = [];
  for (; whole > 0; whole = (whole - (whole % 10)) / 10) digits.push(whole % 10);
  for (let left = Math.abs(shift); left > 0; left -= 16) multiply(digits, power(shift < 0 ? 2 : 5, Math.min(left, 16)));
  for (let dropped = digits.length - 1; ; dropped--) {
    const kept = digits.slice(dropped);
    if (dropped > 0 && digits[dropped - 1]! >= 5) {
      kept[0]!++;
      multiply(kept, 1);
    }
    const magnitude = kept.length + dropped - Math.max(shift, 0);
    while (kept[0] === 0) kept.shift();
    const text = kept.reverse().join("");
    if (narrow(nearestDouble(text, magnitude - text.length)) === size)
      return (value < 0 ? "-" : "") + spell(text, magnitude);
  }
}

/** `magnitude` is how many digits stand before the point. */
function spell(text: string, magnitude: number): string {
  const zeros = (count: number): string => "000000000000000000000".slice(0, count);
  const pointAt = (place: number): string =>
    place < text.length ? `${text.slice(0, place)}.${text.slice(place)}` : text + zeros(place - text.length);
  if (magnitude > 21 || magnitude < -5) return `${pointAt(1)}e${magnitude > 0 ? "+" : ""}${magnitude - 1}`;
  return magnitude > 0 ? pointAt(magnitude) : `0.${zeros(0 - magnitude)}${text}`;
}

/** Exact, which `Math.pow` need not be. */
function power(base: number, exponent: number): number {
  let result = 1;
  while (exponent-- > 0) result *= base;
  return result;
}

function multiply(digits: number[], factor: number): void {
  for (let i = 0, carry = 0; i < digits.length || carry > 0; i++) {
    carry += (digits[i] ?? 0) * factor;
    digits[i] = carry % 10;
    carry = (carry - digits[i]!) / 10;
  }
}

function wholePart(digits: readonly number[], exponent: number): number {
  let whole = 0;
  for (let i = digits.length - 1; i >= -exponent; i--) whole = whole * 10 + (digits[i] ?? 0);
  return whole;
}
