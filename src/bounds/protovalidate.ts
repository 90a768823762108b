import { ScalarType } from "@bufbuild/protobuf";
import type { CustomOption, OptionValue } from "../schema/custom-options.js";
import { placeOfOption } from "../schema/source.js";
import {
  type Claim,
  defaultLengthOf,
  type Field,
  type FieldClaims,
  keyTypeOf,
  type OpenSource,
  type ValueClaims,
} from "./claims.js";

const fieldRules: CustomOption = { name: "buf.validate.field", number: 1159, file: "buf/validate/validate.proto" };

const IGNORE = 27;
const IGNORE_ALWAYS = 3;
const MAX_BOUND = 0xffff_ffffn;

/** Reads the upper bound that one rule implies, from the rules for its type. */
type Measure = (rules: OptionValue, number: number) => bigint | undefined;

/** A rule that gives an upper bound, with its field numbers from `FieldRules` down. */
type Rule = readonly [name: string, group: number, number: number, measure: Measure];

/** A number of units that can each take so many bytes. */
const units =
  (each: bigint): Measure =>
  (rules, number) => {
    const count = rules.varint(number);
    return count === undefined ? undefined : count * each;
  };

/** A format whose longest text has so many bytes. */
const format =
  (bytes: number): Measure =>
  (rules, number) =>
    rules.bool(number) ? BigInt(bytes) : undefined;

/** The values that are allowed. */
const longest: Measure = (rules, number) => {
  const lengths = rules.allBytes(number).map((value) => value.length);
  return lengths.length === 0 ? undefined : BigInt(lengths.reduce((a, b) => Math.max(a, b)));
};

const IPV4 = "255.255.255.255".length;
const IPV6 = "ffff:ffff:ffff:ffff:ffff:ffff:255.255.255.255".length;
/** The longest host name, with the dot that may end it. */
const HOSTNAME = 254;
/** `%` and an interface's name, which has 15 bytes at most on Linux, macOS and the BSDs. */
const ZONE = 16;

const stringRules: readonly Rule[] = [
  ["string.max_bytes", 14, 5, units(1n)],
  ["string.len_bytes", 14, 20, units(1n)],
  ["string.max_len", 14, 3, units(4n)],
  ["string.len", 14, 19, units(4n)],
  ["string.const", 14, 1, longest],
  ["string.in", 14, 10, longest],
  ["string.uuid", 14, 22, format(36)],
  ["string.tuuid", 14, 33, format(32)],
  ["string.ulid", 14, 35, format(26)],
  ["string.hostname", 14, 13, format(HOSTNAME)],
  ["string.ipv4", 14, 15, format(IPV4)],
  ["string.ipv4_with_prefixlen", 14, 27, format(IPV4 + "/32".length)],
  ["string.ipv4_prefix", 14, 30, format(IPV4 + "/32".length)],
  ["string.ip_with_prefixlen", 14, 26, format(IPV6 + "/128".length)],
  ["string.ipv6_with_prefixlen", 14, 28, format(IPV6 + "/128".length)],
  ["string.ip_prefix", 14, 29, format(IPV6 + "/128".length)],
  ["string.ipv6_prefix", 14, 31, format(IPV6 + "/128".length)],
];
/** These allow an IPv6 zone, whose length protovalidate does not limit. So they yield to any rule that is exact. */
const zonedRules: readonly Rule[] = [
  ["string.ip", 14, 14, format(IPV6 + ZONE)],
  ["string.ipv6", 14, 16, format(IPV6 + ZONE)],
  ["string.address", 14, 21, format(HOSTNAME)],
  ["string.host_and_port", 14, 32, format(HOSTNAME + ":65535".length)],
];
const bytesRules: readonly Rule[] = [
  ["bytes.max_len", 15, 3, units(1n)],
  ["bytes.len", 15, 13, units(1n)],
  ["bytes.const", 15, 1, longest],
  ["bytes.in", 15, 8, longest],
  ["bytes.ip", 15, 10, format(16)],
  ["bytes.ipv4", 15, 11, format(4)],
  ["bytes.ipv6", 15, 12, format(16)],
  ["bytes.uuid", 15, 15, format(16)],
];
const listRules: readonly Rule[] = [["repeated.max_items", 18, 2, units(1n)]];
const mapRules: readonly Rule[] = [["map.max_pairs", 19, 2, units(1n)]];

export const protovalidate: OpenSource = ({ reader }) => ({
  ofField: (field) => reader.read(field, fieldRules, (rules) => readRules(field, rules)) ?? {},
});

function readRules(field: Field, rules: OptionValue): FieldClaims {
  /** A value must pass all rules, so the tightest one is its bound. One that no input can reach is none. */
  function tightest(given: OptionValue | undefined, known: readonly Rule[], prefix = ""): Claim<number> | undefined {
    if (given === undefined || given.uint32(IGNORE) === IGNORE_ALWAYS) return undefined;
    const claims = known.flatMap(([name, group, number, measure]) => {
      const ofType = given.message(group);
      const bound = ofType && measure(ofType, number);
      if (bound === undefined || bound > MAX_BOUND) return [];
      const place = placeOfOption(field, fieldRules.number, group, number);
      return { value: Number(bound), option: `protovalidate ${prefix}${name}`, place };
    });
    return claims.sort((a, b) => a.value - b.value)[0];
  }

  function ofValue(given: OptionValue | undefined, type: ScalarType | undefined, prefix = ""): ValueClaims {
    const max =
      type === ScalarType.STRING
        ? (tightest(given, stringRules, prefix) ?? tightest(given, zonedRules, prefix))
        : tightest(given, bytesRules, prefix);
    // protovalidate does not check an absent field, so its default may break the rules.
    return { maxBytes: max && { ...max, value: Math.max(max.value, defaultLengthOf(field)) } };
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
