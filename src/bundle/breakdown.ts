import { SourceMap } from "node:module";
import type { Stage } from "./stage.js";

export interface Share {
  readonly source: string;
  readonly bytes: number;
}

const noSource = "(wrapper and lowering helpers)";

/** Traces each byte of the last stage back to the file that it came from. The largest share comes first. */
export function breakDown(stages: readonly Stage[]): Share[] {
  const maps = stages.map(({ map }) => new SourceMap(JSON.parse(map))).reverse();
  const shares = new Map<string, number>();
  let line = 0;
  let column = 0;
  for (const character of stages.at(-1)!.code) {
    const source = trace(maps, line, column);
    shares.set(source, (shares.get(source) ?? 0) + Buffer.byteLength(character));
    column += character.length;
    if (character === "\n") [line, column] = [line + 1, 0];
  }
  return Array.from(shares, ([source, bytes]) => ({ source, bytes })).sort((a, b) => b.bytes - a.bytes);
}

function trace([map, ...earlier]: readonly SourceMap[], line: number, column: number): string {
  const entry = map!.findEntry(line, column);
  if (!("originalSource" in entry) || entry.generatedLine !== line) return noSource;
  return earlier.length === 0 ? entry.originalSource : trace(earlier, entry.originalLine, entry.originalColumn);
}
