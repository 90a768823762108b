import { compileGlob } from "../bounds/nanopb/glob.js";
import type { MessageModel } from "../model/index.js";
import { placeOf } from "../schema/source.js";
import { nearest } from "../support/suggest.js";
import { UserError } from "../support/user-error.js";
import { maxDeclaredSizeOf } from "./declared-size.js";
import { boundsOf, FULL_WIDTH } from "./field-bounds.js";
import type { Finding, MessageReport } from "./report.js";
import { shareOf, structSizeOf } from "./struct.js";
import { explain } from "./unbounded.js";
import type { Version } from "./version.js";

/** The messages of the files that were named; or, given patterns, those that match in any file. */
export function selectMessages(version: Version, patterns: readonly string[]): MessageModel[] {
  if (patterns.length === 0) return version.messagesIn(version.schemas.files);
  const all = version.messagesIn(version.ownFiles);
  const names = all.map((message) => message.desc!.typeName);
  const globs = patterns.map((pattern) => compileGlob(pattern.replace(/^\./, "")));
  const faults = patterns.flatMap((pattern, i) => {
    if (names.some(globs[i]!)) return [];
    const near = names.find(compileGlob(`*.${pattern}`)) ?? nearest(pattern, names);
    return `--type ${pattern} matches no message. ${near ? `Did you mean ${near}?` : "Give its name with its package."}`;
  });
  if (faults.length > 0) throw new UserError(faults.join("\n"));
  return all.filter((_, i) => globs.some((matches) => matches(names[i]!)));
}

export function reportMessage(message: MessageModel, version: Version, withFields: boolean): MessageReport {
  const { worstCase } = message;
  const fields = message.fields.map((field) => ({
    name: field.desc.name,
    number: field.number,
    bounds: boundsOf(field, version).filter((bound) => bound.source !== FULL_WIDTH || bound.heldAs),
    ...shareOf(field, message),
  }));
  return {
    name: message.desc!.typeName,
    ...version.locate(placeOf(message.desc!)),
    maxEncodedSize: worstCase.bounded ? worstCase.encodedSize : null,
    maxDeclaredSize: worstCase.bounded ? maxDeclaredSizeOf(message) : null,
    maxFootprint: worstCase.bounded ? worstCase.footprint : null,
    ...(version.options.optimize === "memory" && { structSize: structSizeOf(message) }),
    unbounded: worstCase.bounded ? null : explain(worstCase, version),
    ...(withFields && { fields }),
  };
}

export interface Limits {
  readonly maxSize: number | undefined;
  readonly maxDeclaredSize: number | undefined;
  readonly maxFootprint: number | undefined;
}

/** An unbounded message is past every limit. */
export function checkLimits(report: MessageReport, { maxSize, maxDeclaredSize, maxFootprint }: Limits): Finding[] {
  const { name, file, line, column, unbounded } = report;
  const checks = [
    { rule: "MAX_SIZE", flag: "--max-size", limit: maxSize, most: report.maxEncodedSize, of: "on the wire" },
    {
      rule: "MAX_DECLARED_SIZE",
      flag: "--max-declared-size",
      limit: maxDeclaredSize,
      most: report.maxDeclaredSize,
      of: "on the wire with declared enum values",
    },
    { rule: "MAX_FOOTPRINT", flag: "--max-footprint", limit: maxFootprint, most: report.maxFootprint, of: "of memory" },
  ];
  return checks.flatMap(({ rule, flag, limit, most, of }) => {
    if (limit === undefined || (most !== null && most <= limit)) return [];
    const message =
      most === null
        ? `${name} is unbounded, so it can pass ${flag} ${limit}: ${unbounded!.message}`
        : `${name} can take ${most} bytes ${of}, ${most - limit} over ${flag} ${limit}. Lower its bounds, which --fields lists.`;
    return { rule, file, line, column, message };
  });
}
