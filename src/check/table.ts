import { describeBound } from "./field-bounds.js";
import type { Cure, MessageReport } from "./report.js";

/** The report for people: a row for each message, with its cures and fields beneath it. */
export function formatTable(messages: readonly MessageReport[]): string {
  if (messages.length === 0) return "The schemas declare no messages.";
  const figure = (bytes: number | null): string => String(bytes ?? "unbounded");
  const rows = [
    ["Message", "Max size", "Footprint"],
    ...messages.map((each) => [each.name, figure(each.maxEncodedSize), figure(each.maxFootprint)]),
  ];
  const [head, ...lines] = align(rows, 1);
  const unbounded = messages.filter((each) => each.unbounded).length;
  return [
    head,
    ...messages.flatMap((message, i) => [lines[i], ...detailsOf(message).map((line) => `    ${line}`)]),
    "",
    `${messages.length - unbounded} bounded, ${unbounded} unbounded. Sizes are in bytes.`,
  ].join("\n");
}

function detailsOf({ unbounded, fields = [] }: MessageReport): string[] {
  const bounds = fields.flatMap(({ name, bounds }) =>
    bounds.map((bound) => [name, describeBound(bound), bound.source ?? ""]),
  );
  return [...(unbounded ? [unbounded.message, ...unbounded.cures.map(formatCure)] : []), ...align(bounds, 3)];
}

function formatCure({ file, line, add }: Cure, index: number): string {
  return `${index === 0 ? "Add" : "or add"} ${line === null ? `to ${file}` : `at ${file}:${line}`}:  ${add}`;
}

/** The columns from `firstRight` on are flush right. */
function align(rows: readonly (readonly string[])[], firstRight: number): string[] {
  const widths = rows[0]?.map((_, i) => rows.reduce((width, row) => Math.max(width, row[i]!.length), 0)) ?? [];
  return rows.map((row) =>
    row
      .map((cell, i) => (i < firstRight ? cell.padEnd(widths[i]!) : cell.padStart(widths[i]!)))
      .join("  ")
      .trimEnd(),
  );
}
