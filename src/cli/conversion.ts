// What `decode` and `encode` have in common: a message type built from schemas, an input and an output.

import { statSync, writeFileSync } from "node:fs";
import { Context, HeapAllocator, type MessageClass } from "../../runtime/index.js";
import { sideFileReader } from "../bounds/side-file-reader.js";
import { Version } from "../check/version.js";
import { buildSchema, type Schema } from "../dynamic/schema.js";
import { MAX_PAYLOAD_BYTES, readInput } from "../payload/input.js";
import { loadSchemas, type SchemaOptions, schemaFlags, schemaFlagsHelp } from "../schema/schemas.js";
import { refuseToOverwrite, STANDARD_INPUT, STANDARD_OUTPUT } from "../support/overwrite.js";
import { nearest } from "../support/suggest.js";
import { UsageError, UserError } from "../support/user-error.js";
import { readParameters } from "./parameters.js";

export const conversionFlags = {
  ...schemaFlags,
  type: { type: "string", short: "t" },
  in: { type: "string", short: "i" },
  out: { type: "string", short: "o" },
  opt: { type: "string", multiple: true },
} as const;

export const conversionFlagsHelp = `  -i, --in <file>       the input, if it is not the last argument; default: standard input
  -o, --out <file>      where to write; default: standard output
  --opt <key=value>     a plugin parameter that gives bounds, such as options_path; may repeat
${schemaFlagsHelp}`;

interface Values extends SchemaOptions {
  readonly type?: string | undefined;
  readonly in?: string | undefined;
  readonly out?: string | undefined;
  readonly from?: string | undefined;
  readonly opt?: readonly string[] | undefined;
}

export interface Conversion {
  readonly schema: Schema;
  readonly type: MessageClass;
  readonly input: Uint8Array;
  /** What error messages call the input. */
  readonly inputName: string;
}

/** Far more than any device's payload takes, and well within Node's heap. */
const BUDGET = 2 ** 29;

export function newContext(): Context {
  return new Context(new HeapAllocator(BUDGET), { unknownFields: "keep", maxMessageBytes: MAX_PAYLOAD_BYTES });
}

export async function prepareConversion(values: Values, positionals: readonly string[]): Promise<Conversion> {
  if (!values.type) throw new UsageError("name the message with --type, such as --type pkg.Msg");
  const inputs = [...positionals];
  const last = inputs.at(-1) ?? "";
  const isSchema = last.endsWith(".proto") || statSync(last, { throwIfNoEntry: false })?.isDirectory();
  const path = values.in ?? (inputs.length > 1 && !isSchema ? inputs.pop()! : "-");

  const parameters = readParameters(values.opt ?? []);
  const schemas = loadSchemas(inputs, values);
  const version = new Version(schemas, parameters, sideFileReader([...parameters.optionsPath, ...schemas.optionsPath]));
  const schema = buildSchema(schemas.allFiles, version.model, version.warnings);
  const type = findType(schema, values.type);
  const sideFiles = schemas.allFiles.flatMap((file) => version.sideFileOf(file)?.path ?? []);
  refuseToOverwrite(
    [values.out === undefined || values.out === "-" ? STANDARD_OUTPUT : values.out],
    [path === "-" ? STANDARD_INPUT : path, ...inputs, ...schemas.paths.values(), ...sideFiles],
  );
  const inputName = path === "-" ? "standard input" : path;
  return { schema, type, input: await readInput(path, inputName, values.from === "binary"), inputName };
}

/** The package may be left out where only one message has that name. */
function findType(schema: Schema, given: string): MessageClass {
  const wanted = given.replace(/^\./, "");
  const names = schema.types.map((type) => type.$table.reflection!.typeName);
  const matches = names.includes(wanted) ? [wanted] : names.filter((name) => name.endsWith(`.${wanted}`));
  if (matches.length === 1) return schema.message(matches[0]!)!;
  if (matches.length > 1) throw new UserError(`--type ${given}: name one of ${matches.join(", ")}`);
  const guess = nearest(wanted, names);
  const cure = guess ? `Did you mean ${guess}?` : '"boundbuf check" lists them all.';
  throw new UserError(`--type ${given}: the schemas have no such message. ${cure}`);
}

export function writeOutput(path: string | undefined, content: string | Uint8Array): void {
  if (path === undefined || path === "-") process.stdout.write(content);
  else writeFileSync(path, content);
}

export function formNamed<Form extends string>(
  flag: string,
  name: string | undefined,
  forms: readonly Form[],
): Form | undefined {
  const form = forms.find((each) => each === name);
  if (name === undefined || form) return form;
  throw new UsageError(`${flag} takes ${forms.slice(0, -1).join(", ")} or ${forms.at(-1)}, not "${name}"`);
}

/** The runtime points at options of its own, which on the command line are all that the schemas hold. */
export function inTermsOfSchemas(report: string): string {
  return report.replace(/ in the option "(types|extensions)"/, " in the schemas");
}
