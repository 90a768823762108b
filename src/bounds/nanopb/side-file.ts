import type { Place, Problems } from "../../support/problems.js";
import { decodeText } from "../../support/text-file.js";
import type { SideFile } from "../types.js";
import { hasEffect, type OptionName, optionTypes, type Settings, warningFor } from "./settings.js";
import { type Token, tokenizeLines } from "./side-file-lexer.js";

/** One line of a side file. */
export interface Rule {
  readonly pattern: string;
  readonly place: Place;
  readonly settings: Settings;
}

type Report = Pick<Problems, "error" | "warn">;

class LineError extends Error {
  readonly place: Place;

  constructor(token: Token, message: string) {
    super(message);
    this.place = token.place;
  }
}

const closers: Readonly<Record<string, string>> = { "[": "]", "{": "}", "<": ">" };

/** Parses a nanopb `.options` file. A line that does not parse is reported and left out. */
export function parseSideFile({ path, content, unreadable }: SideFile, report: Report): Rule[] {
  if (unreadable !== undefined) {
    report.error(
      { file: path, line: 1, column: 1 },
      `cannot read the side file (${unreadable}). Check its permissions.`,
    );
  }
  return tokenizeLines(decodeText(content), path).flatMap((tokens) => {
    try {
      return parseLine(tokens, report);
    } catch (error) {
      if (!(error instanceof LineError)) throw error;
      report.error(error.place, error.message);
      return [];
    }
  });
}

/** Parses the values of `nanopb_setting`, which are written as the options of a line are. A later one wins. */
export function parseSettings(texts: readonly string[], problems: Pick<Problems, "error">): Settings {
  const settings: Settings = {};
  for (const text of texts) {
    const error = (_: unknown, message: string): void =>
      problems.error(undefined, `nanopb_setting=${text}: ${message}`);
    const line = `* ${text.includes(":") ? text : text.replaceAll("=", ":")}`;
    const rules = parseSideFile({ path: "", content: new TextEncoder().encode(line) }, { error, warn: error });
    for (const [name, { value }] of rules.flatMap((rule) => Object.entries(rule.settings))) {
      Object.assign(settings, { [name]: { value, option: `nanopb_setting ${name}`, place: undefined } });
    }
  }
  return settings;
}

function parseLine(tokens: readonly Token[], report: Report): Rule {
  const [pattern, last] = [tokens[0]!, tokens.at(-1)!];
  if (last.text === "/*") throw new LineError(last, "the comment is not closed. End it with */.");
  if (tokens.length === 1) {
    throw new LineError(
      pattern,
      "the line has no options. Write a pattern, a space, then options: pkg.Msg.field max_size:16",
    );
  }
  if (last.text === '"' || last.text === "'") {
    throw new LineError(last, `the string is not closed. End it with ${last.text}.`);
  }

  const settings: Settings = {};
  const rest = tokens.slice(1).reverse();
  const accept = (text: string): boolean => rest.at(-1)?.text === text && rest.pop() !== undefined;
  for (let name = rest.pop(); name !== undefined; name = rest.pop()) {
    if (!/^[A-Za-z_]\w*$/.test(name.text)) {
      throw new LineError(
        name,
        `expected an option, but found ${quote(name)}. Write options as name:value, one pattern to a line.`,
      );
    }
    if (!accept(":") && rest.at(-1)?.text !== "{") {
      throw new LineError(rest.at(-1) ?? name, `expected ":" after ${name.text}. Write ${name.text}:value.`);
    }
    const value = takeValue(name, rest);
    if (hasEffect(name.text)) {
      const claim = { value: parseValue(name.text, value), option: `nanopb ${name.text}`, place: name.place };
      Object.assign(settings, { [name.text]: claim });
    }
    const warning = warningFor(name.text);
    if (warning !== undefined) report.warn(name.place, warning);
    if (!accept(",")) accept(";");
  }
  return { pattern: pattern.text, place: pattern.place, settings };
}

/** Takes one value in text format off the end of `rest`, and returns its first token, with adjacent strings joined. */
function takeValue(name: Token, rest: Token[]): Token {
  const first = rest.pop();
  if (first === undefined || !/^(?:["'[{<\w]|[-+.].)/.test(first.text) || rest.at(-1)?.text === ":") {
    throw new LineError(name, `${name.text} has no value. Write one after the colon.`);
  }
  const isString = (token: Token | undefined): boolean => /^["']/.test(token?.text ?? "");
  let text = first.text;
  while (isString(first) && isString(rest.at(-1))) text = text.slice(0, -1) + rest.pop()!.text.slice(1);
  const closer = Object.hasOwn(closers, first.text) ? closers[first.text] : undefined;
  for (let depth = closer === undefined ? 0 : 1; depth > 0; ) {
    const next = rest.pop();
    if (next === undefined)
      throw new LineError(first, `${quote(first)} is not closed. Add "${closer}" on the same line.`);
    if (next.text === first.text) depth++;
    if (next.text === closer) depth--;
  }
  return { ...first, text };
}

function parseValue(name: OptionName, token: Token): number | string {
  const { values } = optionTypes[name];
  const number = parseInteger(token.text);
  const refuse = (cure: string): LineError => new LineError(token, `${name} cannot be ${quote(token)}. Use ${cure}.`);
  if (values === "string") {
    if (/^["']/.test(token.text)) return token.text.slice(1, -1);
    throw refuse("text in quotes");
  }
  if (typeof values === "string") {
    const [min, max] = values === "int32" ? [-(2 ** 31), 2 ** 31 - 1] : [0, 2 ** 32 - 1];
    if (number >= min && number <= max) return number;
    throw refuse(`a whole number from 0 to ${max}`);
  }
  const found = Object.entries(values).find(([word, value]) => word === token.text || value === number);
  if (found === undefined)
    throw refuse("true" in values ? "true or false" : `one of ${Object.keys(values).join(", ")}`);
  return found[1];
}

/** Decimal, hex or octal, as in protobuf's text format; otherwise NaN. */
function parseInteger(text: string): number {
  const [, sign, digits = "NaN"] = /^([-+]?)(0x[\da-f]+|0[0-7]*|[1-9]\d*)$/i.exec(text) ?? [];
  const magnitude = Number(digits.replace(/^0(?=\d)/, "0o"));
  return sign === "-" ? 0 - magnitude : magnitude;
}

function quote({ text }: Token): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);
}
