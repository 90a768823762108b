import type { DescFile } from "@bufbuild/protobuf";
import type { GeneratedFile, Printable } from "@bufbuild/protoplugin";
import type { EnumModel, FileModel, MessageModel } from "../model/index.js";

/** Where the output finds what it imports. */
export interface ImportPaths {
  runtime(entry: "" | "codegenv1" | "wkt" | "rpc"): string;
  generated(file: DescFile): string;
}

/** Lines of code, nested as is convenient. What is false or undefined is left out. */
export type Lines = string | false | undefined | readonly Lines[];

/** Stands on both sides of a symbol's index. Schema text never holds it: literals escape it, and comments drop it. */
const MARK = "\0";

/**
 * Prints lines, indented by their brackets. Imports and exports stand in the text as marks, so that the rest of the
 * emitter works on plain strings, and protoplugin still works out the import statements and their aliases.
 */
export class Printer {
  readonly file: FileModel;
  readonly paths: ImportPaths;
  private readonly output: GeneratedFile;
  private readonly symbols: Printable[] = [];

  constructor(output: GeneratedFile, file: FileModel, paths: ImportPaths) {
    this.output = output;
    this.file = file;
    this.paths = paths;
  }

  import(name: string, from: string, typeOnly: boolean): string {
    return this.mark(this.output.import(name, from, typeOnly));
  }

  /** A value of the runtime. Names that start with `$` belong to its contract with generated code. */
  value(name: string): string {
    return this.import(name, this.paths.runtime(name.startsWith("$") ? "codegenv1" : ""), false);
  }

  /** A type of the runtime. */
  type(name: string): string {
    return this.import(name, this.paths.runtime(name.startsWith("$") ? "codegenv1" : ""), true);
  }

  /** A message or enum of this file or another. */
  reference(target: MessageModel | EnumModel, typeOnly: boolean): string {
    const file = "file" in target ? target.file : target.desc.file;
    return file === this.file.desc ? target.name : this.import(target.name, this.paths.generated(file), typeOnly);
  }

  export(declaration: string, name: string): string {
    return this.mark(this.output.export(declaration, name));
  }

  print(lines: Lines): void {
    const text: string[] = [];
    let depth = 0;
    for (const line of flatten(lines)) {
      const isComment = /^(\/\*| \*)/.test(line);
      if (!isComment && /^[\])}]/.test(line)) depth--;
      text.push(line === "" ? "" : "  ".repeat(depth) + line);
      if (!isComment && /[[({]( \/\/ [\w$]+)?$/.test(line)) depth++;
    }
    const pieces = text.join("\n").split(MARK);
    this.output.print(pieces.map((piece, i) => (i % 2 === 0 ? piece : this.symbols[Number(piece)]!)));
  }

  private mark(symbol: Printable): string {
    return MARK + (this.symbols.push(symbol) - 1) + MARK;
  }
}

export function flatten(lines: Lines, into: string[] = []): string[] {
  if (typeof lines === "string") into.push(lines);
  else if (lines) for (const each of lines) flatten(each, into);
  return into;
}

/** Puts an empty line between the groups that have any lines. */
export function spaced(groups: readonly Lines[]): Lines {
  return groups
    .map((group) => flatten(group))
    .filter((group) => group.length > 0)
    .map((group, i) => (i === 0 ? group : ["", group]));
}

/** One statement under a test, on the test's own line; or several, in a block. */
export function when(test: string, body: Lines): Lines {
  const lines = flatten(body);
  return lines.length === 1 && !lines[0]!.startsWith("if ")
    ? `if (${test}) ${lines[0]}`
    : [`if (${test}) {`, lines, "}"];
}

/** About how many characters `wrapped` puts on a line. */
const LINE_LENGTH = 100;

/** Joins items by a separator, in as few lines as hold them. */
export function wrapped(items: readonly string[], separator: string): string[] {
  const lines: string[] = [];
  // An import's mark counts as a name of usual length, so that the breaks do not depend on what was printed before.
  const width = (text: string): number => text.replace(new RegExp(`${MARK}\\d+${MARK}`, "g"), "12345678").length;
  items.forEach((item, i) => {
    const text = i < items.length - 1 ? item + separator : item;
    if (i > 0 && width(`${lines.at(-1)} ${text}`) <= LINE_LENGTH) lines.push(`${lines.pop()} ${text}`);
    else lines.push(text);
  });
  return lines;
}

/** Items between brackets, on one line if they fit. */
export function enclosed(start: string, items: readonly string[], end: string): Lines {
  const lines = wrapped(items, ",");
  const gap = start.endsWith("{") && lines.length > 0 ? " " : "";
  return lines.length > 1 ? [start, lines, end] : start + gap + lines.join("") + gap + end;
}

export const PURE = "/*@__PURE__*/";

/** A string literal in plain ASCII, which every engine and editor reads alike. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** A number literal. It avoids `NaN` and `Infinity`, which a schema may use as names. */
export function numeral(value: number): string {
  if (Number.isNaN(value)) return "0 / 0";
  if (!Number.isFinite(value)) return `${Math.sign(value)} / 0`;
  return Object.is(value, -0) ? "-0" : String(value);
}
