// Writes each regular expression with the flags and the syntax that the engine has.

import rewritePattern from "regexpu-core";
import ts from "typescript";
import { faultOfPattern, PATTERN_CURE } from "../dialects/espruino/text.js";
import type { Library } from "./library.js";

/** What is wrong, and the cure. */
export class Unlowerable extends Error {}

/** Escapes, classes, and the starts of named groups and of lookbehinds. */
const TOKENS = /\\.|\[(?:\\.|[^\]])*\]|\(\?<[=!]?/gs;

/** What cannot be lowered, and the cure. */
const CURES: Readonly<Record<string, string>> = {
  "/d": "flag d. Work out the positions from `index` and the lengths of the groups.",
  "/y": "flag y. Use the flag g, and compare the match's `index` with where it should start.",
  "/lookbehind": "lookbehind. Capture what comes before in a group.",
  "/names": "named groups. Refer to the groups by number.",
};

/** The new text for a literal, or for `RegExp` called with literals; undefined for any other node, or if it can stay. */
export function lowerRegExp(node: ts.Node, library: Library): string | undefined {
  const found = partsOf(node);
  if (found === undefined) return undefined;
  const { pattern, flags } = found;
  const fault = library.engine === "espruino" && faultOfPattern(pattern ?? "", flags);
  if (fault) throw new Unlowerable(`regular expressions on espruino have no ${fault}. ${PATTERN_CURE}`);
  const missing = featuresOf(pattern ?? "", flags).filter((feature) => library.lacks(feature));
  if (missing.length === 0) return undefined;
  const hopeless = missing.find((feature) => feature in CURES);
  const lack = `regular expressions on ${library.engine} have no`;
  if (hopeless) throw new Unlowerable(`${lack} ${CURES[hopeless]} If the engine has it, pass --provided ${hopeless}.`);
  if (pattern === undefined) {
    throw new Unlowerable(
      `${lack} flag ${missing[0]!.slice(1)}. Write the pattern as a literal, which can be lowered.`,
    );
  }

  const lowered = rewrite(pattern, flags, missing);
  if (/\\u(d[89a-f])/i.test(lowered.pattern) && !lowered.flags.includes("u") && library.lacks("/surrogates")) {
    const cure = "Leave it out, and write characters beyond U+FFFF as they are.";
    throw new Unlowerable(`${lack} flag u, and this one cannot be lowered there. ${cure}`);
  }
  const repeats =
    flags.includes("g") || /\.split$/.test((node.parent as ts.CallExpression).expression?.getText() ?? "");
  if (repeats && marksOf(pattern, flags) !== marksOf(lowered.pattern, lowered.flags)) {
    throw new Unlowerable(`${lack} flag u, and without it an empty match splits a character. Match at least one.`);
  }
  return `(/${new RegExp(lowered.pattern, lowered.flags).source}/${lowered.flags})`;
}

function partsOf(node: ts.Node): { pattern: string | undefined; flags: string } | undefined {
  if (ts.isRegularExpressionLiteral(node)) {
    const close = node.text.lastIndexOf("/");
    return { pattern: node.text.slice(1, close), flags: node.text.slice(close + 1) };
  }
  if (!ts.isCallOrNewExpression(node) || node.expression.getText() !== "RegExp") return undefined;
  const [pattern, flags] = (node.arguments ?? []).map((each) => (ts.isStringLiteralLike(each) ? each.text : undefined));
  // Flags that are worked out as the script runs could give the pattern another meaning.
  if (node.arguments?.[1] && flags === undefined) return undefined;
  return { pattern, flags: flags ?? "" };
}

function featuresOf(pattern: string, flags: string): string[] {
  const features = Array.from(flags, (flag) => `/${flag}`);
  for (const [token] of pattern.matchAll(TOKENS)) {
    if (token === "[^]") features.push("/[^]");
    if (token.startsWith("(")) features.push(token === "(?<" ? "/names" : "/lookbehind");
    if (/[uv]/.test(flags) && /(?<!\\)(\\\\)*\\p/i.test(token)) features.push("/properties");
  }
  // The flag v is lowered to u.
  return flags.includes("v") ? [...features, "/u"] : features;
}

function rewrite(pattern: string, flags: string, missing: readonly string[]): { pattern: string; flags: string } {
  const mode = (...features: string[]): "transform" | false => features.some((f) => missing.includes(f)) && "transform";
  try {
    const lowered = rewritePattern(pattern, flags, {
      dotAllFlag: mode("/s"),
      unicodeFlag: mode("/u"),
      unicodeSetsFlag: mode("/v", "/u", "/properties"),
      unicodePropertyEscapes: mode("/properties", "/u"),
      onNewFlags: (changed) => {
        flags = changed;
      },
    });
    return { pattern: lowered.replace(TOKENS, (token) => (token === "[^]" ? "[\\s\\S]" : token)), flags };
  } catch (error) {
    throw new Unlowerable(`this regular expression cannot be lowered: ${(error as Error).message.split("\n")[0]}`);
  }
}

/** Where the expression matches in a character of two halves. */
function marksOf(pattern: string, flags: string): string {
  return "\u{1f600}".replace(new RegExp(pattern, `${flags.replace("g", "")}g`), "-");
}
