import { readFileSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";

/** A .proto file on disk, read only as far as is needed to find its imports. */
export interface ProtoSource {
  /** Absolute. */
  readonly path: string;
  /** Without a byte-order mark, and in UTF-8 if it was saved as UTF-16. */
  readonly content: Buffer;
  readonly imports: readonly ProtoImport[];
}

export interface ProtoImport {
  readonly name: string;
  readonly line: number;
  readonly column: number;
}

export function readProtoSource(path: string): ProtoSource {
  const content = toUtf8(readFileSync(path));
  return { path, content, imports: scanImports(content.toString()) };
}

/** `path` relative to `folder`, with forward slashes, or undefined if it lies outside. */
export function pathWithin(folder: string, path: string): string | undefined {
  const parts = relative(folder, path).split(sep);
  return parts[0] === ".." || isAbsolute(parts.join(sep)) ? undefined : parts.join("/");
}

/** A path as the user would type it. */
export function displayPath(path: string): string {
  return pathWithin(process.cwd(), path) || path;
}

function toUtf8(bytes: Buffer): Buffer {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return bytes.subarray(3);
  // A schema starts with an ASCII character, so UTF-16 shows even without its mark.
  if ((first === 0xff && second === 0xfe) || second === 0)
    return Buffer.from(new TextDecoder("utf-16le").decode(bytes));
  if ((first === 0xfe && second === 0xff) || first === 0) return Buffer.from(new TextDecoder("utf-16be").decode(bytes));
  return bytes;
}

const tokens = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\w+|\S/g;

function scanImports(text: string): ProtoImport[] {
  const imports: ProtoImport[] = [];
  let statement: RegExpExecArray[] = [];
  for (const token of text.matchAll(tokens)) {
    if (/^\/[/*]/.test(token[0])) continue;
    if (!";{}".includes(token[0])) {
      statement.push(token);
      continue;
    }
    const [keyword] = statement;
    if (keyword?.[0] === "import" && !statement.some(([word]) => word === "=" || word === ":")) {
      const name = statement.map(([word]) => (/^["']/.test(word) ? word.slice(1, -1) : "")).join("");
      const lines = text.slice(0, keyword.index).split("\n");
      if (name !== "") imports.push({ name, line: lines.length, column: lines.at(-1)!.length + 1 });
    }
    statement = [];
  }
  return imports;
}
