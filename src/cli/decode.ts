import { describeError, isFailure, Status } from "../../runtime/index.js";
import { toJsonString } from "../../runtime/json/index.js";
import { bytesAround, unknownFieldsIn } from "../payload/explain.js";
import { MAX_PAYLOAD_BYTES, tooLarge } from "../payload/input.js";
import { detect, forms, readAs } from "../payload/readings.js";
import { escapeControls, escapeControlsInLines } from "../payload/terminal.js";
import { UserError } from "../support/user-error.js";
import { type Command, parseArguments } from "./command.js";
import {
  conversionFlags,
  conversionFlagsHelp,
  formNamed,
  inTermsOfSchemas,
  newContext,
  prepareConversion,
  writeOutput,
} from "./conversion.js";

const help = `Usage: boundbuf decode <dirs or files> --type <pkg.Msg> [payload file] [options]

Prints a payload as JSON, within the schema's bounds. Of a bad payload it prints what was committed,
and shows where the rest fails. It reads the dumps of xxd, hexdump -C, Wireshark, gdb and J-Link.

Options:
  -t, --type <pkg.Msg>  the payload's message
  --from <form>         binary, hex, base64 or dump (hex with offsets); default: whichever the input is
  --proto-names         hop_limit instead of hopLimit
  --enum-numbers        enums as numbers
  --defaults            also the fields without presence that hold their default
  --compact             all on one line
${conversionFlagsHelp}`;

const flags = {
  ...conversionFlags,
  from: { type: "string" },
  "proto-names": { type: "boolean" },
  "enum-numbers": { type: "boolean" },
  defaults: { type: "boolean" },
  compact: { type: "boolean" },
} as const;

export const command: Command = { help, run };

const MOST_UNKNOWN_NAMED = 10;

async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseArguments(args, flags);
  const form = formNamed("--from", values.from, forms);
  const { schema, type, input, inputName } = await prepareConversion(values, positionals);
  const say = (text: string): void => console.error(`${inputName}: ${escapeControls(text)}`);
  const ctx = newContext();
  const message = type.create(ctx);

  const fits = (bytes: Uint8Array): boolean =>
    message.parseFrom(bytes) === Status.Ok && unknownFieldsIn(message, schema.extensions).length === 0;
  const reading = form ? readAs(input, form) : detect(input, fits);
  if (typeof reading === "string") throw new UserError(`${inputName}: ${escapeControlsInLines(reading)}`);
  if (reading.bytes.length > MAX_PAYLOAD_BYTES) throw new UserError(`${inputName}: ${tooLarge}`);
  if (reading.note) say(`warning: ${reading.note}`);
  if (reading.bytes.length === 0) say("warning: the payload is empty");

  const status = message.parseFrom(reading.bytes);
  const { offset } = ctx.error;
  const failure = describeError(ctx);
  const json = toJsonString(message, {
    ...schema,
    useProtoFieldName: values["proto-names"],
    enumAsInteger: values["enum-numbers"],
    alwaysEmitImplicit: values.defaults,
    prettySpaces: values.compact ? 0 : 2,
    allowPartial: status !== Status.Ok,
  });
  if (isFailure(json)) say(`cannot be written as JSON: ${inTermsOfSchemas(describeError(ctx))}`);
  else writeOutput(values.out, `${escapeControlsInLines(json)}\n`);

  const unknown = unknownFieldsIn(message, schema.extensions);
  if (unknown.length > 0) {
    const more = unknown.length > MOST_UNKNOWN_NAMED ? `, and ${unknown.length - MOST_UNKNOWN_NAMED} more` : "";
    say(`warning: left out, as unknown to the schemas: ${unknown.slice(0, MOST_UNKNOWN_NAMED).join(", ")}${more}`);
  }
  if (status !== Status.Ok) {
    say(`${failure} (read as ${reading.form}, ${reading.bytes.length} bytes)`);
    if (offset >= 0 && offset < reading.bytes.length) console.error(bytesAround(reading.bytes, offset));
  }
  return status === Status.Ok && !isFailure(json) ? 0 : 1;
}
