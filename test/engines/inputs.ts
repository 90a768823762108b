import { readFileSync } from "node:fs";
import { create, fromJson, toBinary } from "@bufbuild/protobuf";
import fc from "fast-check";
import { compile } from "../support/generate.js";
import { Random } from "../support/random.js";
import { damage, randomWire } from "../support/random-message.js";
import { schemas } from "./schemas.js";

const kinds = compile(schemas).registry.getMessage("engines.Kinds")!;
const hexOf = (bytes: Uint8Array) => Buffer.from(bytes).toString("hex");

/** What protobuf-es writes for these fields of `Kinds`. */
export function encoded(fields: Record<string, unknown>): string {
  return hexOf(toBinary(kinds, create(kinds, fields)));
}

export const wireCases = JSON.parse(readFileSync(new URL("../cases/wire.json", import.meta.url), "utf8")).map(
  ({ name, type = "Wide", before = "", input, status, after }) => {
    const [first, second, result] = [before, input, after].map((hex) => hex.replaceAll(" ", ""));
    return { name, type, before: first, input: second, status, after: result };
  },
);

export const texts = [
  "plain",
  "Grüße, 世界",
  "😀",
  "a\u0000b",
  "\ufeff\u007f\u0080\u07ff\u0800\ud7ff\ue000\u{10000}\u{10ffff}",
  // A character beyond U+FFFF falls on each side of the end of a chunk.
  `${"a".repeat(63)}😀${"é😀".repeat(300)}`,
  "long ".repeat(400),
];

/** Each is `whole * 2 ** power`. First come the limits of doubles and floats, and ties in rounding to a float. */
export const reals = [
  [1, -1074],
  [2 ** 52 - 1, -1074],
  [1, -1022],
  [2 ** 53 - 1, 971],
  [1, -149],
  [1, -150],
  [3, -150],
  [2 ** 24 - 1, -150],
  [2 ** 24 + 1, 0],
  [2 ** 24 + 3, 0],
  [2 ** 24 - 1, 104],
  [2 ** 53 - 2 ** 28 - 1, 75],
  [2 ** 25 - 1, 103],
  ...fc.sample(fc.tuple(fc.maxSafeInteger(), fc.integer({ min: -210, max: 90 })), { seed: 4, numRuns: 60 }),
].map(([whole, power]) => ({ whole, power, value: whole * 2 ** power }));

export const integers = ["1", "-1", "2147483648", "9007199254740993", "-9223372036854775808", "18446744073709551615"];

/** Flat, with a value for each way of reading and writing. */
const leaf = {
  int32: -1,
  uint64: "18446744073709551615",
  float: 1.5,
  double: 0.1,
  string: "é".repeat(200),
  bytes: "AQID",
  uint32s: [1, 300, 70000],
  sint64s: ["-3"],
  floats: [2.5],
  strings: ["a", "b"],
  word: "w",
};
const sample = { ...leaf, string: "é😀", byName: { a: 1 }, child: { int32: 2 }, byNumber: { 3: { string: "c" } } };

/** Flat, for the engines with the shortest stacks. Every fourth is damaged. */
const stream = Array.from({ length: 48 }, (_, seed) => {
  const random = new Random(seed);
  const wire = randomWire(kinds, random, { depth: 0, density: 0.4, wild: true });
  return hexOf(seed % 4 === 3 ? damage(wire, random) : wire);
});

/** The programs import this as inputs.json. */
export const inputs = {
  wire: wireCases.map(({ name, type, before, input }) => ({ name, type, before, input })),
  texts: texts.map((value) => ({ value, hex: encoded({ string: value }) })),
  reals: reals.map(({ whole, power }) => ({
    name: `${whole}p${power}`,
    whole: [Math.trunc(whole / 2 ** 26), whole % 2 ** 26],
    power,
  })),
  integers,
  stream,
  leaf: hexOf(toBinary(kinds, fromJson(kinds, leaf))),
  smallLeaf: encoded({ double: 0.1, string: "é", uint32s: [1, 300] }),
  sample: hexOf(toBinary(kinds, fromJson(kinds, { ...sample, children: [{ bool: true }], group: { int32: 1 } }))),
};
