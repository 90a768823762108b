import { at, Fault } from "./fault.js";
import type { Value } from "./types.js";
import { bool, type IntegerKind, string, wrap } from "./values.js";

export interface Token {
  readonly type: "literal" | "name" | "symbol" | "end";
  readonly text: string;
  readonly offset: number;
  /** Literals only. */
  readonly value?: Value;
}

const SPACE = /\s*/y;
const NAME = /[A-Za-z_][\w.]*/y;
const SYMBOL = /<<|>>|<=|>=|==|!=|&&|\|\||[-+*/%<>&^|!~(),]/y;
const NUMBER = /0[xX][\da-fA-F]+|\d+(?:\.\d*)?(?:[eE][-+]?\d+)?/y;
const NUMBER_SUFFIX = /[\w.]+/y;
const NUMERIC_ESCAPE = /[0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}/y;

const simpleEscapes: Readonly<Record<string, string>> = {
  "\\": "\\",
  "'": "'",
  '"': '"',
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

const curesByCharacter: Readonly<Record<string, string>> = {
  ".": "A float begins with a digit, as in 0.5, and a name has no leading dot.",
  "=": "Compare with ==.",
  "?": "There is no conditional operator: use min, max or arithmetic on a bool.",
};

/** Splits an expression into tokens. The last one is always the end. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (let offset = 0; ; ) {
    offset += match(SPACE, source, offset)!.length;
    const token = at(offset, () => readToken(source, offset));
    tokens.push(token);
    if (token.type === "end") return tokens;
    offset += token.text.length;
  }
}

function match(pattern: RegExp, source: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(source)?.[0];
}

function readToken(source: string, offset: number): Token {
  if (offset === source.length) return { type: "end", text: "", offset };
  if (source[offset] === '"' || source[offset] === "'") return readString(source, offset);

  const name = match(NAME, source, offset);
  if (name === "true" || name === "false") return { type: "literal", text: name, offset, value: bool(name === "true") };
  if (name !== undefined) return { type: "name", text: name, offset };

  const number = match(NUMBER, source, offset);
  if (number !== undefined) {
    if (match(NUMBER_SUFFIX, source, offset + number.length) !== undefined) {
      throw new Fault("malformed number. Write it in decimal or 0x hex, with no suffix or separator.");
    }
    return { type: "literal", text: number, offset, value: numberValue(number) };
  }

  const symbol = match(SYMBOL, source, offset);
  if (symbol !== undefined) return { type: "symbol", text: symbol, offset };

  const character = String.fromCodePoint(source.codePointAt(offset)!);
  throw new Fault(`unexpected ${JSON.stringify(character)}. ${curesByCharacter[character] ?? "Remove it."}`);
}

function numberValue(text: string): Value {
  const isHex = /^0x/i.test(text);
  if (!isHex && /[.e]/i.test(text)) {
    if (!Number.isFinite(Number(text))) throw new Fault("the number is too large for f64. Use a smaller one.");
    return { kind: "f64", value: Number(text) };
  }
  if (/^0+[1-9]/.test(text)) throw new Fault("there are no octal numbers. Drop the leading zero.");

  const value = BigInt(text);
  const kinds: IntegerKind[] = isHex ? ["i32", "u32", "i64", "u64"] : ["i32", "i64"];
  const kind = kinds.find((candidate) => wrap(candidate, value) === value);
  if (kind === undefined) {
    const cure =
      wrap("u64", value) === value ? `Write it in hex, 0x${value.toString(16)}, for a u64.` : "Write a float.";
    throw new Fault(`the number is too large for ${kinds.at(-1)}. ${cure}`);
  }
  return { kind, value };
}

function readString(source: string, start: number): Token {
  let value = "";
  let offset = start + 1;
  while (source[offset] !== source[start]) {
    if (offset >= source.length) throw new Fault(`the string is not closed. End it with ${source[start]}.`);
    let character = String.fromCodePoint(source.codePointAt(offset)!);
    let length = character.length;
    if (character === "\n" || character === "\r")
      throw new Fault("a line break in a string. Write \\n or \\r.", offset);
    if (character === "\\") [character, length] = at(offset, () => readEscape(source, offset));
    if (/\p{Cs}/u.test(character)) {
      throw new Fault("a surrogate is not a character. Name the whole code point, as in \\U0001F600.", offset);
    }
    value += character;
    offset += length;
  }
  return { type: "literal", text: source.slice(start, offset + 1), offset: start, value: string(value) };
}

function readEscape(source: string, backslash: number): [character: string, length: number] {
  const letter = source.charAt(backslash + 1);
  const simple = simpleEscapes[letter];
  if (simple !== undefined) return [simple, 2];
  if (letter === "N") throw new Fault("\\N{NAME} is not supported. Write the code point as \\uHHHH or \\UHHHHHHHH.");

  const digits = match(NUMERIC_ESCAPE, source, backslash + 1);
  if (digits === undefined) {
    throw new Fault("unknown escape. Write \\\\ for a backslash, and a code point as \\xHH, \\uHHHH or \\UHHHHHHHH.");
  }
  const isOctal = /\d/.test(letter);
  const codePoint = isOctal ? Number.parseInt(digits, 8) : Number.parseInt(digits.slice(1), 16);
  if (isOctal && codePoint > 0o377) throw new Fault("an octal escape ends at \\377. Use \\uHHHH.");
  if (codePoint > 0x10ffff) throw new Fault("there is no such code point. Use one up to \\U0010FFFF.");
  return [String.fromCodePoint(codePoint), 1 + digits.length];
}
