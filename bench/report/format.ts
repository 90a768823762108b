import type { Engine } from "../engines.js";
import type { TimedOperation } from "../guest/contract.js";
import type { LibraryName } from "../libraries/index.js";

export const ENGINE_LABELS: Record<Engine, string> = {
  node: "Node",
  quickjs: "QuickJS",
  hermes: "Hermes",
  xs: "XS",
  duktape: "Duktape",
};

export const OPERATION_LABELS: Record<TimedOperation, string> = {
  decode: "decode",
  read: "decode and read",
  encode: "encode",
  fill: "fill and encode",
  toObject: "`parseFrom` and `toObject`",
  decodeObject: "`decodeObject`",
  assign: "`assign` and `serialize`",
  encodeObject: "`encodeObject`",
  parse: "first parse, then `release`",
  first: "first parse in a new context",
  toJson: "`toJsonString`",
  fromJson: "`fromJsonString`",
};

export const LIBRARY_LABELS: Record<LibraryName, string> = {
  boundbuf: "boundbuf",
  "boundbuf-borrow": "borrowInput",
  "boundbuf-size": "optimize=size",
  "boundbuf-memory": "optimize=memory",
  pbf: "pbf",
  protobufjs: "protobufjs",
  "protobuf-es": "protobuf-es",
  json: "JSON",
  cpp: "C++",
};

/** Three significant digits, or nothing for a value that was not measured. */
export function figure(value: number | undefined): string {
  return value?.toLocaleString("en-US", { minimumSignificantDigits: 3, maximumSignificantDigits: 3 }) ?? "";
}

export function whole(value: number | undefined): string {
  return value === undefined ? "" : Math.round(value).toLocaleString("en-US");
}

/** Rounded down, so that a ratio under its target never prints as the target. */
export function times(value: number | undefined): string {
  return value === undefined ? "" : (Math.floor(value * 100 + 1e-9) / 100).toFixed(2);
}

/**
 * A Markdown table that also lines up in a terminal. The first `labels` columns are text, and the rest figures.
 * Rows and columns without a figure are left out, and a table without any is "".
 */
export function table(head: string[], allRows: string[][], labels = 1): string {
  const rows = allRows.filter((row) => row.slice(labels).some((cell) => cell !== ""));
  if (rows.length === 0) return "";
  const columns = head
    .map((title, index) => ({ index, width: Math.max(3, title.length, ...rows.map((row) => row[index]!.length)) }))
    .filter(({ index }) => rows.some((row) => row[index] !== ""));
  const line = (cell: (index: number, width: number) => string): string =>
    `| ${columns.map(({ index, width }) => cell(index, width)).join(" | ")} |`;
  const print = (row: string[]): string =>
    line((index, width) => (index < labels ? row[index]!.padEnd(width) : row[index]!.padStart(width)));
  const rule = line((index, width) => (index < labels ? "-" : ":").padStart(width, "-"));
  return [print(head), rule, ...rows.map(print)].join("\n");
}
