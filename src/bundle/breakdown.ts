import { SourceMap } from "node:module";
import { resolve } from "node:path";
import { pathWithin } from "../support/paths.js";
import { runtimeFolder } from "./modules.js";
import { modulesByLine, type Source } from "./source.js";
import type { Stage } from "./stage.js";

export interface Share {
  readonly source: string;
  readonly bytes: number;
}

/** Traces each byte of the last stage back to a module of `source`. The largest share comes first. */
export function breakDown(source: Source, stages: readonly Stage[]): Share[] {
  const modules = modulesByLine(source);
  const maps = stages.map(({ map }) => new SourceMap(JSON.parse(map))).reverse();
  const shares = new Map<string | undefined, number>();
  let line = 0;
  let column = 0;
  for (const character of stages.at(-1)!.code) {
    const module = modules[trace(maps, line, column)];
    shares.set(module, (shares.get(module) ?? 0) + Buffer.byteLength(character));
    column += character.length;
    if (character === "\n") [line, column] = [line + 1, 0];
  }
  return Array.from(shares, ([module, bytes]) => ({ source: nameOf(module), bytes })).sort((a, b) => b.bytes - a.bytes);
}

/** The line that a position came from, or -1. */
function trace([map, ...earlier]: readonly SourceMap[], line: number, column: number): number {
  if (map === undefined) return line;
  const entry = map.findEntry(line, column);
  const mapped = "originalLine" in entry && entry.generatedLine === line;
  return mapped ? trace(earlier, entry.originalLine, entry.originalColumn) : -1;
}

function nameOf(module: string | undefined): string {
  if (module === undefined) return "(wrapper and lowering helpers)";
  const own = pathWithin(runtimeFolder, resolve(module));
  return own === undefined ? module : `boundbuf: ${own.replace(/\.\w+$/, "")}`;
}
