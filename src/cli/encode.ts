import { isUtf8 } from "node:buffer";
import { describeError, Status, toBytes, unwrap } from "../../runtime/index.js";
import { fromJsonString } from "../../runtime/json/index.js";
import { escapeControls } from "../payload/terminal.js";
import { toHex } from "../payload/text-forms.js";
import { decodeText } from "../support/text-file.js";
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

const help = `Usage: boundbuf encode <dirs or files> --type <pkg.Msg> [JSON file] [options]

Turns JSON into a payload, within the schema's bounds.

Options:
  -t, --type <pkg.Msg>  the payload's message
  --to <form>           binary, hex or base64; default: binary, but hex on a terminal
  --ignore-unknown      pass over fields and enum values that the schemas lack
${conversionFlagsHelp}`;

const flags = { ...conversionFlags, to: { type: "string" }, "ignore-unknown": { type: "boolean" } } as const;

export const command: Command = { help, run };

async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseArguments(args, flags);
  const named = formNamed("--to", values.to, ["binary", "hex", "base64"]);
  const form = named ?? (values.out === undefined && process.stdout.isTTY ? "hex" : "binary");
  const { schema, type, input, inputName } = await prepareConversion(values, positionals);
  // JSON in UTF-16 or UTF-32 always has zero bytes. A legacy code page could only be guessed at.
  if (!input.includes(0) && !isUtf8(input))
    throw new UserError(`${inputName}: the text is neither UTF-8 nor UTF-16: save it again as UTF-8`);

  const ctx = newContext();
  const message = type.create(ctx);
  const options = { ...schema, ignoreUnknownFields: values["ignore-unknown"] };
  if (fromJsonString(message, decodeText(input), options) !== Status.Ok)
    throw new UserError(`${inputName}: ${escapeControls(inTermsOfSchemas(describeError(ctx)))}`);

  const bytes = unwrap(toBytes(message), ctx);
  if (form === "binary") writeOutput(values.out, bytes);
  else writeOutput(values.out, `${form === "hex" ? toHex(bytes, "") : Buffer.from(bytes).toString("base64")}\n`);
  return 0;
}
