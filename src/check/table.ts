import { describeBound } from "./field-bounds.js";
import type { Culprit, Cure, FieldReport, MessageReport, Report } from "./report.js";

const BAR_WIDTH = 20;

/** The report for people: a row for each message, with its cures and fields beneath it. */
export function formatTable({ messages, culprits }: Report): string {
  if (messages.length === 0) return "The schemas declare no messages.";
  const showsDeclared = messages.some((each) => each.maxDeclaredSize !== each.maxEncodedSize);
  const showsStructs = messages[0]!.structSize !== undefined;
  const columns = [
    { title: "Max size", key: "maxEncodedSize", isShown: true } as const,
    { title: "Footprint", key: "maxFootprint", isShown: true } as const,
    { title: "Struct", key: "structSize", isShown: showsStructs } as const,
    { title: "Declared size", key: "maxDeclaredSize", isShown: showsDeclared } as const,
  ].filter(({ isShown }) => isShown);
  const rows = [
    ["Message", ...columns.map(({ title }) => title)],
    ...messages.map((message) => [message.name, ...columns.map(({ key }) => String(message[key] ?? "unbounded"))]),
  ];
  const [head, ...lines] = align(rows, 1);
  const unbounded = messages.filter((each) => each.unbounded).length;
  return [
    head,
    ...messages.flatMap((message, i) => [lines[i], ...detailsOf(message).map((line) => `    ${line}`)]),
    "",
    `${messages.length - unbounded} bounded, ${unbounded} unbounded. Sizes are in bytes.`,
    ...(showsStructs && unbounded > 0 ? ["optimize=memory leaves out the messages that are unbounded."] : []),
    ...(showsDeclared ? ["The declared size is the max size when every enum holds one of its declared values."] : []),
    ...(culprits ? ["", "The fields that leave the most messages unbounded:", ...formatCulprits(culprits)] : []),
  ].join("\n");
}

function detailsOf({ unbounded, structSize, fields = [] }: MessageReport): string[] {
  const bounds = fields.flatMap(({ name, bounds }) =>
    bounds.map((bound) => [name, describeBound(bound), bound.source ?? ""]),
  );
  return [
    ...(unbounded ? [unbounded.message, ...unbounded.cures.flatMap(formatCure)] : []),
    ...(structSize ? formatShares(fields, structSize) : []),
    ...align(bounds, 3),
  ];
}

/** A bar for each field's share of the struct, the largest first. */
function formatShares(fields: readonly FieldReport[], structSize: number): string[] {
  const rows = [...fields]
    .sort((a, b) => b.structSize! - a.structSize!)
    .map(({ name, structSize: bytes = 0, oneof, largestInside }) => [
      name,
      "#".repeat(Math.ceil((BAR_WIDTH * bytes) / structSize)).padEnd(BAR_WIDTH, "."),
      String(bytes).padStart(String(structSize).length),
      `${Math.round((100 * bytes) / structSize)}%`.padStart(4),
      [oneof && `in oneof ${oneof}`, largestInside && `largest inside: ${largestInside}`].filter(Boolean).join("; "),
    ]);
  return align(rows, 5);
}

function formatCure(cure: Cure, index: number): string[] {
  const { file, line, add, joinsOptions } = cure;
  const where =
    line === null ? `to ${file}` : joinsOptions ? `inside the brackets at ${file}:${line}` : `at ${file}:${line}`;
  return [
    `${index === 0 ? "Add" : "or add"} ${where}:  ${joinsOptions ? `, ${add.slice(1, -1)}` : add}`,
    ...(cure.import === undefined ? [] : [`  and among that file's imports:  ${cure.import}`]),
  ];
}

function formatCulprits(culprits: readonly Culprit[]): string[] {
  const width = String(culprits[0]!.messages).length;
  const rows = culprits.map(({ messages, field, fault, file, line }) => [
    `    ${String(messages).padStart(width)} ${messages === 1 ? "message" : "messages"}`,
    `${field} ${fault}`,
    `${file}:${line}`,
  ]);
  return align(rows, 3);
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
