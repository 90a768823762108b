import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { evaluate } from "../../src/constants/evaluator.js";
import { Fault, showPlace } from "../../src/constants/fault.js";
import { parse } from "../../src/constants/parser.js";
import type { Random } from "../support/random.js";
import { mutate, type Target } from "./target.js";

const LITERALS = [
  ..."0 1 2 3 7 31 32 63 64 00 5. 0.5 1e2 1e308 5e-324 2147483647 2147483648 9223372036854775807".split(" "),
  ...String.raw`0x80000000 0xffffffff 0xffffffffffffffff true false "" 'é' "a\n\x41\101\u20ac\U0001F600"`.split(" "),
];
const OPERATORS = "* / % + - << >> < <= > >= == != & ^ | && ||".split(" ");
const CALLS = [
  "len bool i32 u32 i64 u64 f32 f64 str abs ceil floor trunc round sqrt exp log log2 log10".split(" "),
  ["starts_with", "min", "max", "pow"],
  ["substr", "min"],
];
const FRAGMENTS = [...LITERALS, ...OPERATORS, ...`( ) , . ' " \\ \\N{ 0x e name \n`.split(" ")];

function expression(random: Random, depth: number): string {
  if (depth === 0) return random.pick(LITERALS);
  const inner = () => expression(random, random.below(depth));
  const arity = random.pick([0, 0, 0, 1, 1, 2]);
  return random.pick([
    () => `${inner()} ${random.pick(OPERATORS)} ${inner()}`,
    () => `(${inner()} ${random.pick(OPERATORS)} ${inner()})`,
    () => `${random.pick([..."!~+-"])}${inner()}`,
    () => `${random.pick(CALLS[arity]!)}(${Array.from({ length: arity + 1 }, inner).join(", ")})`,
  ])();
}

/** Whether a value lies in its kind. */
const HOLDS = {
  boolean: (value) => typeof value === "boolean",
  i32: (value) => BigInt.asIntN(32, value) === value,
  u32: (value) => BigInt.asUintN(32, value) === value,
  i64: (value) => BigInt.asIntN(64, value) === value,
  u64: (value) => BigInt.asUintN(64, value) === value,
  f32: (value) => Number.isFinite(value) && Math.fround(value) === value,
  f64: (value) => Number.isFinite(value),
  str: (value) => value.isWellFormed(),
};

/** An expression has a value of the wanted kind, or a fault with a place in its text. */
export const expressions: Target = (random, note) => {
  const sound = expression(random, 1 + random.below(5));
  const text = random.chance(0.4) ? mutate(sound, random, FRAGMENTS) : sound;
  const kind = random.pick(Object.keys(HOLDS) as (keyof typeof HOLDS)[]);
  note({ kind, text });
  const run = (source: string) => {
    const parsed = parse(source);
    if (parsed.names[0]) throw new Fault("unknown name", parsed.names[0].offset);
    return evaluate(parsed, kind, () => undefined as never);
  };
  try {
    const result = run(text);
    equal(result.kind, kind);
    ok(HOLDS[kind](result.value));
    if (text === sound) deepStrictEqual(run(` ( ${text} ) `), result);
    return kind;
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    ok(error.offset! >= 0 && error.offset! <= text.length && error.message !== "");
    equal(showPlace(text, error.offset!).split("\n").length, 2);
    return "fault";
  }
};
