import { sideFileReader, warnOfUnusedSideFiles } from "../bounds/side-file-reader.js";
import { boundChanges } from "../check/bound-changes.js";
import { culpritsOf } from "../check/culprits.js";
import { checkLimits, reportMessage, selectMessages } from "../check/messages.js";
import { loadOldVersion } from "../check/old-version.js";
import type { Report } from "../check/report.js";
import { formatTable } from "../check/table.js";
import { Version } from "../check/version.js";
import { wireChanges } from "../check/wire-changes.js";
import { loadSchemas, schemaFlags, schemaFlagsHelp } from "../schema/schemas.js";
import { Problems } from "../support/problems.js";
import { UsageError } from "../support/user-error.js";
import { type Command, parseArguments } from "./command.js";
import { readParameters } from "./parameters.js";

const help = `Usage: boundbuf check <dirs or files> [options]

Shows the most wire and memory that each message can take, or what leaves it unbounded.

Options:
  --type <pkg.Msg>      only this message, or those that match a glob; may repeat
  --fields              also show each field's bounds, where they come from, and its share of a struct
  --json                print JSON instead of a table
  --max-size <N>        fail if a message can take more than N bytes on the wire
  --max-declared-size <N>
                        the same, if every enum holds one of its declared values
  --max-footprint <N>   fail if a message can take more than N bytes of memory
  --against <path>      fail on changes since this folder or descriptor set that break old devices
  --opt <key=value>     a plugin parameter, such as options_path or optimize=memory; may repeat
  --against-opt <k=v>   the same for the old version, in place of --opt
${schemaFlagsHelp}`;

const flags = {
  ...schemaFlags,
  type: { type: "string", multiple: true },
  fields: { type: "boolean" },
  json: { type: "boolean" },
  "max-size": { type: "string" },
  "max-declared-size": { type: "string" },
  "max-footprint": { type: "string" },
  against: { type: "string" },
  opt: { type: "string", multiple: true },
  "against-opt": { type: "string", multiple: true },
} as const;

export const command: Command = { help, run };

function run(args: string[]): number {
  const { values, positionals: inputs } = parseArguments(args, flags);
  const limits = {
    maxSize: byteCount(values, "max-size"),
    maxDeclaredSize: byteCount(values, "max-declared-size"),
    maxFootprint: byteCount(values, "max-footprint"),
  };
  const { against, "against-opt": againstOpt } = values;
  if (against === "") throw new UsageError("--against takes a folder or a descriptor set");
  if (againstOpt && against === undefined) throw new UsageError("--against-opt needs --against");
  const parameters = readParameters(values.opt ?? []);

  const schemas = loadSchemas(inputs, values);
  const optionsPath = [...parameters.optionsPath, ...schemas.optionsPath];
  const current = new Version(schemas, parameters, sideFileReader(optionsPath));
  const unused = new Problems();
  warnOfUnusedSideFiles(schemas.allFiles, current.options, optionsPath, unused);
  const selected = selectMessages(current, values.type ?? []);
  const messages = selected.map((message) => reportMessage(message, current, values.fields === true));
  const errors = messages.flatMap((message) => checkLimits(message, limits));
  const warnings = [...current.warnings, ...unused.warnings];

  if (against !== undefined) {
    const oldParameters = againstOpt ? readParameters(againstOpt) : { ...parameters, optionsPath: [] };
    const loaded = loadOldVersion({ ...values, path: against, parameters: oldParameters, inputs }, current);
    const changes = boundChanges(current, loaded.old);
    errors.push(...wireChanges(current, loaded.old), ...changes.errors);
    warnings.push(...loaded.warnings, ...changes.warnings);
  }

  const culprits = culpritsOf(selected, current);
  print({ messages, errors, warnings, ...(culprits.length > 0 && { culprits }) }, values.json === true);
  return errors.length > 0 ? 1 : 0;
}

function print(report: Report, asJson: boolean): void {
  console.log(asJson ? JSON.stringify(report, undefined, 2) : formatTable(report));
  for (const warning of report.warnings) console.error(warning);
  for (const { file, line, column, message } of report.errors) console.error(`${file}:${line}:${column}: ${message}`);
}

function byteCount<Flag extends string>(values: { [F in Flag]?: string }, flag: Flag): number | undefined {
  const text = values[flag];
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text)) return Number(text);
  throw new UsageError(`--${flag} takes a number of bytes in digits alone, such as 4096, not "${text}"`);
}
