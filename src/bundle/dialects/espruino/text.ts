import ts from "typescript";
import { BundleError } from "../../stage.js";
import type { Rule } from "../rewrite.js";

/** On a board without Unicode, an escape keeps eight bits of its character, and the character itself keeps its UTF-8. */
export const unescapedText: Rule = (node) => {
  if (!ts.isStringLiteral(node) || !/\P{ASCII}/u.test(node.text)) return undefined;
  if (/\p{Surrogate}/u.test(node.text)) {
    throw new BundleError(`${node.getText()}: a string on espruino cannot hold half of a surrogate pair.`);
  }
  return JSON.stringify(node.text);
};

/** One character, escape or class, or else one mark. */
const TOKENS = /\\x..|\\.|\[(?:\\.|[^\]])*\]|./gs;

/** What Espruino's patterns take as other engines do, or undefined. They misread all else without a word. */
export function faultOfPattern(pattern: string, flags: string): string | undefined {
  if (/[^gi]/.test(flags)) return "flag but g and i";
  if (/\P{ASCII}/u.test(pattern) || /(?<!\\)(\\\\)*\\(u|x[89a-f])/i.test(pattern)) return "characters beyond ASCII";
  const tokens = pattern.match(TOKENS) ?? [];
  const mark = tokens.find((token) => /^([?{|]|\\[bBc1-9])$/.test(token));
  if (mark !== undefined) return `"${mark}"`;
  const structure = tokens.map((token) => (/^[()*+]$/.test(token) ? token : "x")).join("");
  return /\)[*+]|\([^)]*\(/.test(structure) ? "repeated or nested groups" : undefined;
}

export const PATTERN_CURE = "Use several simple patterns, or the methods of strings.";

/** Its `+` can match nothing, and its `.` matches the end of a line. */
export const plainPatterns: Rule = (node) => {
  if (!ts.isRegularExpressionLiteral(node)) return undefined;
  const close = node.text.lastIndexOf("/");
  const [pattern, flags] = [node.text.slice(1, close), node.text.slice(close + 1)];
  const fault = faultOfPattern(pattern, flags);
  if (fault) throw new BundleError(`${node.text}: regular expressions on espruino have no ${fault}. ${PATTERN_CURE}`);
  const tokens = pattern.match(TOKENS)!.map((token) => (token === "." ? "[^\\n\\r]" : token));
  return `/${tokens.map((token, index) => (token === "+" ? `${tokens[index - 1]}*` : token)).join("")}/${flags}`;
};
