import { readFileSync, statSync } from "node:fs";
import { decodeText } from "../support/text-file.js";

/** A .proto file on disk, read only as far as is needed to find its imports. */
export interface ProtoSource {
  /** Absolute. */
  readonly path: string;
  readonly text: string;
  readonly imports: readonly ProtoImport[];
}

export interface ProtoImport {
  readonly name: string;
  readonly line: number;
  readonly column: number;
}

export function readProtoSource(path: string): ProtoSource {
  // buf ends a comment only at a line feed, so a file with bare carriage returns would be read as one comment.
  const text = decodeText(readFileSync(path)).replace(/\r\n?/g, "\n");
  return { path, text, imports: scanImports(text) };
}

const tokens = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\w+|\S/g;

/** The same schema with its hexadecimal numbers in decimal, padded so that what follows keeps its column. */
export function withDecimalNumbers(text: string): string {
  return text.replace(tokens, (token) =>
    /^0x[\da-f]+$/i.test(token) ? `${BigInt(token)}`.padEnd(token.length) : token,
  );
}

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

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
