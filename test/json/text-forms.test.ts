// The runtime's own conversions, against Node's.
import { expect, test } from "vitest";
import { nearestDouble } from "../../runtime/json/decimal.js";
import { splitNumber } from "../../runtime/json/numbers.js";
import { parseTimestamp, printTimestamp } from "../../runtime/json/time.js";
import { forSeeds } from "../support/random.js";

function expectNearest(token) {
  const { $digits, $exponent } = splitNumber(token);
  expect(nearestDouble($digits, $exponent), token).toBe(Number(token));
}

test.each([
  "0",
  "0.000e400",
  "1e22",
  "1e23",
  "9007199254740993",
  "1.7976931348623158e308",
  "1.7976931348623159e308",
  "2.2250738585072011e-308",
  "2.4703282292062327e-324",
  "2.4703282292062328e-324",
  "1e-99999999999999999999",
  "1E+99999999999999999999",
])("%s becomes the nearest double", expectNearest);

test("random decimals become the nearest double", () => {
  forSeeds(1000, (random) => {
    const digits = Array.from({ length: 1 + random.below(25) }, () => random.below(10)).join("");
    expectNearest(`${random.below(10)}.${digits}e${random.chance(0.5) ? random.below(660) - 340 : random.below(30)}`);
  });
});

test("a tie between two doubles goes to the even one, and the farthest digit breaks it", () => {
  forSeeds(100, (random) => {
    const tie = (2n ** 52n + BigInt(random.bits()) * 2n ** 20n + BigInt(random.below(4))) * 2n + 1n;
    const shift = random.below(1076);
    const digits = tie * 5n ** BigInt(shift);
    expectNearest(`${digits}e-${shift}`);
    expectNearest(`${digits}.${"0".repeat(900)}1e-${shift}`);
    expectNearest(`${digits - 1n}.${"9".repeat(900)}e-${shift}`);
  });
});

test("timestamps agree with Date, from the year 1 to the year 9999", () => {
  forSeeds(1000, (random) => {
    const seconds = -62135596800 + random.below(3652059) * 86400 + random.below(86400);
    const text = new Date(seconds * 1000 + 5).toISOString();
    expect(printTimestamp(seconds, 5e6)).toBe(text);
    const zoned = text.replace("Z", random.pick(["Z", "+05:30", "-23:59"]));
    expect(parseTimestamp(zoned)).toEqual({ $seconds: (Date.parse(zoned) - 5) / 1000, $nanos: 5e6 });
  });
});

test.each([
  "2023-02-29T00:00:00Z",
  "2024-13-01T00:00:00Z",
  "2024-01-00T00:00:00Z",
  "2024-01-01T24:00:00Z",
  "2024-01-01T00:00:60Z",
  "2024-01-01T00:00:00+00:60",
  "2024-01-01T00:00:00",
])("%s is no timestamp", (text) => {
  expect(parseTimestamp(text)).toBeUndefined();
});
