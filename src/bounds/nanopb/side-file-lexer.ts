import type { Place } from "../../support/problems.js";

export interface Token {
  readonly text: string;
  readonly place: Place;
}

const LINE_END = /\r\n?|\n/g;
/** NUL and Ctrl-Z are what some old tools end a file with. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: see above
const SPACE = /[^\S\r\n]+|[\0\x1a]+/y;
const LINE_COMMENT = /(?:#|\/\/)[^\r\n]*/y;
const REST_OF_LINE = /[^\r\n]*/y;
const WORD = /[-+]?[\w.]+(?:(?<=\d[eE])[-+]\d+)?/y;
/** What ends a pattern: white space, a line comment, or maybe a block comment. */
const PATTERN_END = /[\s#]|\/\/|\/\*|$/g;
const COMMENT_MARK = /\/\*|\*\/|[\r\n]|$/g;

/**
 * Splits a side file into lines of tokens, without comments or empty lines. The first token of a line is its pattern.
 * A comment that is never closed is left as the token `/*`, for the parser to report.
 */
export function tokenizeLines(text: string, file: string): Token[][] {
  const lines: Token[][] = [[]];
  let line = 1;
  let lineStart = 0;
  let offset = 0;

  function search(pattern: RegExp, from: number): RegExpExecArray | null {
    pattern.lastIndex = from;
    return pattern.exec(text);
  }

  function lengthOf(pattern: RegExp): number | undefined {
    return search(pattern, offset)?.[0].length;
  }

  function take(length: number): void {
    lines
      .at(-1)!
      .push({ text: text.slice(offset, offset + length), place: { file, line, column: offset - lineStart + 1 } });
    offset += length;
  }

  function skip(length: number): void {
    for (const end of text.slice(offset, offset + length).matchAll(LINE_END)) {
      line++;
      lineStart = offset + end.index + end[0].length;
      if (lines.at(-1)!.length > 0) lines.push([]);
    }
    offset += length;
  }

  /** In `dir/*.proto` the two characters are part of the pattern: there they open a comment only if the line closes it. */
  function patternLength(): number {
    let end = search(PATTERN_END, offset)!;
    while (end[0] === "/*" && search(COMMENT_MARK, end.index + 2)![0] !== "*/")
      end = search(PATTERN_END, end.index + 2)!;
    return end.index - offset;
  }

  /** A string that its line does not close is the quote alone. */
  function stringLength(): number {
    for (let end = offset + 1; end < text.length && !"\r\n".includes(text[end]!); end++) {
      if (text[end] === text[offset]) return end + 1 - offset;
      if (text[end] === "\\" && !"\r\n".includes(text.charAt(end + 1))) end++;
    }
    return 1;
  }

  while (offset < text.length) {
    const blank = lengthOf(SPACE) ?? lengthOf(LINE_COMMENT);
    if (blank !== undefined) {
      offset += blank;
    } else if (text[offset] === "\r" || text[offset] === "\n") {
      skip(text.startsWith("\r\n", offset) ? 2 : 1);
    } else if (text.startsWith("/*", offset)) {
      const close = text.indexOf("*/", offset + 2);
      if (close < 0) {
        take(2);
        break;
      }
      skip(close + 2 - offset);
    } else if (lines.at(-1)!.length === 0) {
      take(patternLength());
    } else if (text[offset] === '"' || text[offset] === "'") {
      const length = stringLength();
      take(length);
      if (length === 1) offset += lengthOf(REST_OF_LINE)!;
    } else {
      take(lengthOf(WORD) ?? String.fromCodePoint(text.codePointAt(offset)!).length);
    }
  }
  return lines.filter((tokens) => tokens.length > 0);
}
