const TWO_32 = 4294967296;

/** The exact decimal of `high * 2 ** 32 + low`. The low half is unsigned, and the high one carries any sign. */
export function decimalOf(low: number, high: number): string {
  const negative = high < 0;
  const lo = negative ? -low >>> 0 : low;
  const hi = negative ? -high - (lo === 0 ? 0 : 1) : high;
  // In groups of six digits: every step stays exact, and every group prints plainly on every engine.
  const lower = (hi % 1e6) * TWO_32 + lo;
  const upper = Math.floor(hi / 1e6) * TWO_32 + Math.floor(lower / 1e6);
  const digits = sixDigits(Math.floor(upper / 1e12)) + sixDigits(upper / 1e6) + sixDigits(upper) + sixDigits(lower);
  return (negative ? "-" : "") + (digits.replace(/^0*/, "") || "0");
}

function sixDigits(value: number): string {
  return String(1e6 + (Math.floor(value) % 1e6)).slice(1);
}

/** As `decimalOf`, in a radix from 2 to 36. */
export function digitsOf(low: number, high: number, radix: number): string {
  const negative = high < 0;
  let lo = negative ? -low >>> 0 : low;
  let hi = negative ? -high - (lo === 0 ? 0 : 1) : high;
  let digits = "";
  do {
    const lower = (hi % radix) * TWO_32 + lo;
    digits = (lower % radix).toString(radix) + digits;
    hi = Math.floor(hi / radix);
    lo = Math.floor(lower / radix);
  } while (hi > 0 || lo > 0);
  return (negative ? "-" : "") + digits;
}
