import { deepStrictEqual, ok } from "node:assert/strict";
import { compileGlob } from "../../src/bounds/nanopb/glob.js";
import { parseSideFile } from "../../src/bounds/nanopb/side-file.js";
import type { Place } from "../../src/support/problems.js";
import type { Random } from "../support/random.js";
import { damage } from "../support/random-message.js";
import { mutate, type Target } from "./target.js";

const PATTERNS = ["*", "a/b.proto", "p.M", "p.M.name", "*.n?me", "p.[LM].*", "p.[!a-z]*.*a*a*a*b"];
const OPTIONS = [
  ..."max_size:16 max_length:0x20 max_count:4 fixed_length:true fixed_count:false int_size:IS_8".split(" "),
  ...'type:FT_POINTER msgid:7 include:"a#b.h" long_names:false'.split(" "),
];
const FRAGMENTS = [
  ...OPTIONS,
  ...`# // /* */ " ' \\ [ ] { } < > : , ; - * [z-a] 99999999999999999999 \n \r \0`.split(" "),
];

function parse(content: Uint8Array) {
  const errors: Place[] = [];
  const report = { error: (place: Place) => void errors.push(place), warn: () => {} };
  const rules = parseSideFile({ path: "a.options", content }, report).map(({ pattern, settings }) => ({
    pattern,
    matches: compileGlob(pattern)(`p.M.${"a".repeat(60)}`),
    values: Object.values(settings).map((claim) => claim.value),
  }));
  return { rules, errors };
}

/** The lines as an editor might save them. */
function saved(lines: string[][], random: Random): Uint8Array {
  const text = lines
    .map(([pattern, ...options]) => {
      const spaced = options.map((option) => option.replace(":", random.pick([":", ": ", " : "])));
      const comment = random.pick(["", " ", " # it's", " // x:1", " /* y */"]);
      return pattern + random.pick([" ", "\t", "   "]) + spaced.join(random.pick([" ", ", ", "\t"])) + comment;
    })
    .join(random.pick(["\n", "\r\n", "\n\n", "\r"]));
  const wide = Buffer.from(`\ufeff${text}`, "utf16le");
  return random.pick([Buffer.from(text), Buffer.from(`\ufeff${text}\n`), wide, Buffer.from(wide).swap16()]);
}

/** A side file means the same however it is saved, and a mutated one gives rules or errors with a place. */
export const sideFiles: Target = (random, note) => {
  const lines = Array.from({ length: 1 + random.below(5) }, () => {
    const first = random.below(OPTIONS.length);
    return [random.pick(PATTERNS), ...OPTIONS.slice(first, first + 1 + random.below(3))];
  });
  const clean = lines.map((line) => `${line.join(" ")}\n`).join("");
  const variant = saved(lines, random);
  const broken = random.chance(0.7) ? Buffer.from(mutate(clean, random, FRAGMENTS)) : damage(variant, random);
  note({ clean, variant: Buffer.from(variant).toString("hex"), broken: Buffer.from(broken).toString("hex") });

  const expected = parse(Buffer.from(clean));
  deepStrictEqual([expected.rules.length, expected.errors], [lines.length, []]);
  deepStrictEqual(parse(variant), expected);
  const { rules, errors } = parse(broken);
  for (const { file, line, column } of errors)
    ok(file === "a.options" && line >= 1 && line <= broken.length && column >= 1);
  for (const value of rules.flatMap(({ values }) => values))
    ok(typeof value !== "number" || (Number.isInteger(value) && Math.abs(value) <= 2 ** 32));
  return errors.length > 0 ? "errors" : "rules";
};
