import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluate } from "../../src/constants/evaluator.js";
import { Fault } from "../../src/constants/fault.js";
import { parse } from "../../src/constants/parser.js";

const cases = JSON.parse(readFileSync(new URL("../cases/expressions.json", import.meta.url), "utf8"));

function run(kind, source, constants = {}) {
  const expression = parse(source);
  const stray = expression.names.find((name) => !Object.hasOwn(constants, name.text));
  if (stray) throw new Fault("unknown name", stray.offset);
  return evaluate(expression, kind, (name) => constants[name]).value;
}

function faultOf(kind, source, constants = {}) {
  try {
    run(kind, source, constants);
  } catch (error) {
    if (error instanceof Fault) return error;
    throw error;
  }
  throw new Error(`${source} has a value`);
}

describe("cases/expressions.json", () => {
  test.each(cases.filter((one) => !one.error))("$expr is $value as $kind", ({ kind, expr, value }) => {
    const actual = run(kind, expr);
    expect(typeof actual === "number" ? actual : String(actual)).toBe(kind[0] === "f" ? Number(value) : value);
  });

  test.each(cases.filter((one) => one.error))("$expr is an error as $kind", ({ kind, expr }) => {
    expect(() => run(kind, expr)).toThrow(Fault);
  });
});

test.each([
  ["f64", "1/2", 0],
  ["i32", "10 - 3 - 2", 5n],
  ["i32", "1 + 2 << 3 - 1", 12n],
  ["i32", "0X1e+1", 31n],
  ["u32", "-u32(1)", 4294967295n],
  ["u32", "u32(-1) >> 31", 1n],
  ["i32", "abs(true) + min(true, 2)", 2n],
  ["u32", "max(-1, u32(7))", 4294967295n],
  ["f32", "-4611686293305294849", -4611686568183202e3],
  ["f32", "0xffffffffffffffff", 2 ** 64],
  ["f64", "round(0.49999999999999994)", 0],
  ["f64", "pow(0, 0)", 1],
  ["f64", "pow(-2, 3)", -8],
  ["f64", "pow(-0.0, 3)", -0],
  ["f64", "pow(-1, 1e300)", 1],
  ["f64", "pow(0.5, 1e300)", 0],
  ["f64", "pow(2, -1074)", Number.MIN_VALUE],
  ["f64", "pow(3, 34)", Number(3n ** 34n)],
  ["f64", "log(1)", 0],
  ["f64", "log2(5e-324)", -1074],
  ["f64", "exp(1)", Math.E],
  ["f64", "exp(-1e308)", 0],
  ["f64", "exp(5e-324)", 1],
  ["f64", "log(f32(2))", Math.fround(Math.LN2)],
  // Rounding to a double first would give 2.2484073638916016.
  ["f32", "log(f32(9.472636222839355))", 2.2484071254730225],
  ["boolean", "true || false && false", true],
  ["boolean", "false && log(0) || 1", true],
  ["boolean", "true || len(substr('a', -1, 1))", true],
  ["str", "str(f32(1.001953125))", "1.00195312"],
  ["str", "str(1e16) + str(0.0001) + str(1e100) + str(true)", "10000000000000000.00.00011e+100true"],
  ["str", String.raw`'\a\b\f\n\r\t\v\\\'\"\1018\u00e9'`, "\x07\b\f\n\r\t\v\\'\"A8é"],
])("as %s, %s is right", (kind, source, value) => {
  expect(run(kind, source)).toBe(value);
});

test.each([
  ["i32", "", 0, /expression ends\. Put a value/],
  ["i32", "1 + * 2", 4, /found "\*"\. Put a value/],
  ["i32", "2 * (1 + 3", 10, /Put an operator or "\)"/],
  ["i32", "1 + 010", 4, /Drop the leading zero/],
  ["i32", "1 + 1_000", 4, /no suffix or separator/],
  ["i32", "1 + .5", 4, /begins with a digit/],
  ["u64", "1 + 18446744073709551615", 4, /Write it in hex, 0xffffffffffffffff/],
  ["str", "'a' + 'b", 6, /not closed\. End it with '/],
  ["str", "'a\nb'", 2, /line break.*Write \\n/],
  ["str", "'a\\q'", 2, /unknown escape/],
  ["str", "'\\400'", 1, /ends at \\377/],
  ["str", "'\\ud83d\\ude00'", 1, /surrogate/],
  ["str", "'\\U00110000'", 1, /no such code point/],
  ["str", "'\\N{DASH}'", 1, /\\uHHHH/],
  ["i32", "1 + flor(2)", 4, /unknown function flor\. Did you mean floor\?/],
  ["i32", "constructor(2)", 0, /unknown function constructor\. Use one of len, /],
  ["i32", "1 + min(2)", 4, /min takes 2 or more arguments, not 1\. Write min\(a, b, \.\.\.\)/],
  ["i32", "len()", 0, /len takes 1 argument, not 0/],
  ["str", "substr('a', true, 1)", 0, /argument start of substr: expected u32.*u32\(x\)/],
  ["str", "'a' + 1", 4, /cannot mix str and i32\. Convert with str\(x\)/],
  ["i32", "1 & 2.0", 2, /takes integers, not f64\. Cast/],
  ["i32", "i32('1')", 0, /takes numbers/],
  ["boolean", "true || 1.0 % 2", 12, /takes integers/],
  ["boolean", "0.5", 0, /bool\(x\)/],
  ["f64", "true", 0, /f64\(x\)/],
  ["i64", "5 * 1000000000", 2, /5000000000 overflows i32\. Widen an operand/],
  ["i32", "-i32(0x80000000)", 0, /overflows i32/],
  ["i32", "1 + abs(i32(0x80000000))", 4, /overflows i32/],
  ["i32", "7 + 1 / 0", 6, /division by zero\. Change the divisor/],
  ["f64", "1 / -0.0", 2, /division by zero/],
  ["i64", "1 << 40", 2, /count from 0 to 31, or widen/],
  ["u32", "1 - 2", 0, /-1 is out of range for u32\. Keep it between 0 and 4294967295/],
  ["f64", "f32(1e38) * 10", 10, /not a finite f32/],
  ["f64", "pow(1.5, 1e300)", 0, /not a finite f64/],
  ["f64", "exp(710)", 0, /not a finite f64/],
])("as %s, %j has its fault at %i, with a cure", (kind, source, offset, message) => {
  expect(faultOf(kind, source)).toMatchObject({ offset, message: expect.stringMatching(message) });
});

test.each([
  ["(", ")"],
  ["abs(", ")"],
  ["+", ""],
])("%s nests 32 deep and no deeper", (open, close) => {
  const nested = (depth) => `${open.repeat(depth)}1${close.repeat(depth)}`;
  expect(run("i32", nested(32))).toBe(1n);
  expect(faultOf("i32", nested(33)).message).toMatch(/more than 32 levels/);
  expect(faultOf("i32", nested(20_000)).offset).toBe(32 * open.length);
});

test("a long sum or argument list does not count as nesting, or overflow the stack", () => {
  expect(run("i32", `0${"+1".repeat(30_000)}`)).toBe(30_000n);
  expect(run("i32", `max(0${",1".repeat(30_000)})`)).toBe(1n);
});

test("a string may have 1 MiB of UTF-8 and no more", () => {
  const constants = { HALF: { kind: "str", value: "é".repeat(1 << 18) } };
  expect(run("u32", "len(HALF + HALF)", constants)).toBe(1n << 19n);
  expect(faultOf("u32", "len(HALF + HALF + 'a')", constants).message).toMatch(/longer than 1 MiB/);
});

test("whole powers round as their exact values do", () => {
  const property = fc.property(fc.integer({ min: 2, max: 999 }), fc.integer({ min: 1, max: 100 }), (base, power) => {
    expect(run("f64", `pow(${base}, ${power})`)).toBe(Number(BigInt(base) ** BigInt(power)));
    expect(run("f64", `pow(10, -${power * 3})`)).toBe(Number(`1e-${power * 3}`));
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("str(x) reads back as x", () => {
  const property = fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
    expect(Number(run("str", "str(X)", { X: { kind: "f64", value } }))).toBe(value);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("any text gives a value, or a fault that points into it", () => {
  const words = "( ) , + - * / % << >> < == & | && || ! ~ 0 1 31 0xffffffff 1e308 2.5 true 'a' ' \\ . 😀".split(" ");
  const calls = "len( substr( str( min( abs( f32( u64( i32( sqrt( log( pow( round(".split(" ");
  const text = fc.array(fc.constantFrom(...words, ...calls), { maxLength: 7 }).map((parts) => parts.join(" "));
  const property = fc.property(fc.constantFrom("i32", "u64", "f32", "boolean", "str"), text, (kind, source) => {
    try {
      return run(kind, source) !== undefined;
    } catch (error) {
      return error instanceof Fault && error.offset >= 0 && error.offset <= source.length;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
