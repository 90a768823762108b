import { ScalarType } from "@bufbuild/protobuf";
import type { CustomOption, OptionValue } from "../schema/custom-options.js";
import { placeOfOption } from "../schema/source.js";
import { type Claim, type Field, type FieldClaims, keyTypeOf, type OpenSource, type ValueClaims } from "./claims.js";

const fieldRules: CustomOption = { name: "buf.validate.field", number: 1159, file: "buf/validate/validate.proto" };

const IGNORE = 27;
const IGNORE_ALWAYS = 3;
const MAX_BOUND = 0xffff_ffffn;

/** A rule that gives an upper bound: its field numbers from `FieldRules` down, and what one unit of it can take. */
type Rule = readonly [name: string, group: number, number: number, factor: bigint];

const stringRules: readonly Rule[] = [
  ["string.max_bytes", 14, 5, 1n],
  ["string.len_bytes", 14, 20, 1n],
  ["string.max_len", 14, 3, 4n],
  ["string.len", 14, 19, 4n],
];
const bytesRules: readonly Rule[] = [
  ["bytes.max_len", 15, 3, 1n],
  ["bytes.len", 15, 13, 1n],
];
const listRules: readonly Rule[] = [["repeated.max_items", 18, 2, 1n]];
const mapRules: readonly Rule[] = [["map.max_pairs", 19, 2, 1n]];

export const protovalidate: OpenSource = (_file, { reader }) => ({
  ofField: (field) => reader.read(field, fieldRules, (rules) => readRules(field, rules)) ?? {},
});

function readRules(field: Field, rules: OptionValue): FieldClaims {
  /** A value must pass all rules, so the tightest one is its bound. One that no input can reach is none. */
  function tightest(given: OptionValue | undefined, known: readonly Rule[], prefix = ""): Claim<number> | undefined {
    if (given === undefined || given.uint32(IGNORE) === IGNORE_ALWAYS) return undefined;
    const claims = known.flatMap(([name, group, number, factor]) => {
      const units = given.message(group)?.varint(number);
      if (units === undefined || units * factor > MAX_BOUND) return [];
      const place = placeOfOption(field, fieldRules.number, group, number);
      return { value: Number(units * factor), option: `protovalidate ${prefix}${name}`, place };
    });
    return claims.sort((a, b) => a.value - b.value)[0];
  }

  function ofValue(given: OptionValue | undefined, type: ScalarType | undefined, prefix = ""): ValueClaims {
    return { maxBytes: tightest(given, type === ScalarType.STRING ? stringRules : bytesRules, prefix) };
  }

  if (rules.uint32(IGNORE) === IGNORE_ALWAYS) return {};
  switch (field.fieldKind) {
    case "list":
      return {
        maxCount: tightest(rules, listRules),
        value: ofValue(rules.message(18)?.message(4), field.scalar, "repeated.items."),
      };
    case "map":
      return {
        maxCount: tightest(rules, mapRules),
        key: ofValue(rules.message(19)?.message(4), keyTypeOf(field), "map.keys."),
        value: ofValue(rules.message(19)?.message(5), field.scalar, "map.values."),
      };
    default:
      return { value: ofValue(rules, field.scalar) };
  }
}
