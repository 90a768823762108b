import { SourceMap } from "node:module";
import { relative, resolve } from "node:path";
import type ts from "typescript";

/** A place in a source file. Lines and columns count from 0. */
export interface Origin {
  readonly path: string;
  readonly line: number;
  readonly column: number;
}

/** Traces the linked program, as esbuild printed it, back to its sources. */
export class Origins {
  private readonly json: string;
  private map: SourceMap | undefined;

  constructor(json: string) {
    this.json = json;
  }

  /** Undefined for a line of esbuild's own helpers. */
  at(line: number, column: number): Origin | undefined {
    this.map ??= new SourceMap(JSON.parse(this.json));
    const entry = this.map.findEntry(line, column);
    if (!("originalSource" in entry) || entry.originalSource === undefined) return undefined;
    const path = resolve(decodeURI(entry.originalSource));
    return { path, line: entry.originalLine, column: entry.originalColumn };
  }

  of(node: ts.Node): Origin | undefined {
    const { line, character } = node.getSourceFile().getLineAndCharacterOfPosition(node.getStart());
    return this.at(line, character);
  }

  describe(line: number, column: number): string {
    return describeOrigin(this.at(line, column));
  }
}

/** As `file:line:column`. */
export function describeOrigin(origin: Origin | undefined): string {
  return origin ? `${relative(process.cwd(), origin.path)}:${origin.line + 1}:${origin.column + 1}` : "(the script)";
}
