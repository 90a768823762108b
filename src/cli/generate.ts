import { statSync } from "node:fs";
import { resolve } from "node:path";
import { sideFileNameOf } from "../bounds/nanopb/side-files.js";
import { type Parameters, parseParameters, validParameters } from "../plugin/parameters.js";
import { loadSchemas, type SchemaOptions, type Schemas, schemaFlags, schemaFlagsHelp } from "../schema/schemas.js";
import { refuseToOverwrite } from "../support/overwrite.js";
import { Problems } from "../support/problems.js";
import { describeUserError, UsageError, UserError } from "../support/user-error.js";
import { type Command, parseArguments } from "./command.js";
import { generateFiles, withNeededImports, writeFiles } from "./generate-files.js";
import { watch } from "./watch.js";

const help = `Usage: boundbuf generate <dirs or files> --out <dir> [options]

Turns .proto files, or one descriptor set, into TypeScript. Needs no configuration.

Options:
  -o, --out <dir>       where to write
  --opt <key=value>     a plugin parameter; may repeat
${schemaFlagsHelp}
  --no-imports          do not also generate the imported files that the output needs
  -w, --watch           generate again whenever a schema or a side file changes

Parameters:
${validParameters}`;

const flags = {
  ...schemaFlags,
  out: { type: "string", short: "o" },
  opt: { type: "string", multiple: true },
  "no-imports": { type: "boolean" },
  watch: { type: "boolean", short: "w" },
} as const;

export const command: Command = { help, run };

async function run(args: string[]): Promise<number> {
  const { values, positionals: inputs } = parseArguments(args, flags);
  const { out = "", opt = [], include = [] } = values;
  if (inputs.length === 0) throw new UsageError("name a folder or .proto files to generate from");
  if (out === "") throw new UsageError("say where to write with --out <dir>");

  if (statSync(out, { throwIfNoEntry: false })?.isFile())
    throw new UsageError(`--out takes a folder, and ${out} is a file`);

  const parameter = opt.join(",");
  const parameterProblems = new Problems();
  const parameters = parseParameters(parameter, parameterProblems);
  const { includePrefix, mapImports, rewriteImports } = parameters;
  const importsAreElsewhere = includePrefix !== undefined || mapImports.length + rewriteImports.length > 0;
  let lastRead: Schemas | undefined;

  async function generateOnce(): Promise<void> {
    const schemas = load(inputs, values, parameterProblems);
    lastRead = schemas;
    const wanted = values["no-imports"] || importsAreElsewhere ? schemas.files : withNeededImports(schemas.files);
    const { files, warnings } = await generateFiles(schemas, wanted, parameter);
    for (const warning of warnings) console.error(warning);
    const outputs = [...files.keys()].map((name) => resolve(out, name));
    refuseToOverwrite(outputs, [...inputs, ...filesRead(schemas, parameters)]);
    writeFiles(out, files);
    console.log(`Generated ${files.size} ${files.size === 1 ? "file" : "files"} in ${out}`);
  }

  // No edit to a schema would cure a bad parameter, so there is then nothing to wait for.
  if (!values.watch || parameterProblems.errors.length > 0) {
    await generateOnce();
    return 0;
  }
  return watch({
    roots: [...inputs, ...include],
    otherFiles: () => filesRead(lastRead, parameters),
    async run() {
      try {
        await generateOnce();
      } catch (error) {
        console.error(describeUserError(error) ?? error);
      }
      console.log("Watching for changes");
    },
  });
}

/** A schema that does not compile keeps the plugin from running, and must not hide the faults of the parameters. */
function load(inputs: readonly string[], options: SchemaOptions, parameterProblems: Problems): Schemas {
  try {
    return loadSchemas(inputs, options);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError([error.message, ...parameterProblems.errors].join("\n"));
  }
}

/** The schemas of a run, and each place where one's side file is or could be. */
function filesRead(schemas: Schemas | undefined, { optionsPath, optionsFile }: Parameters): string[] {
  if (schemas === undefined) return [];
  const folders = [".", ...optionsPath, ...schemas.optionsPath];
  const names = new Set(schemas.allFiles.map((file) => sideFileNameOf(file.proto.name, optionsFile)));
  const sideFiles = [...names].flatMap((name) => folders.map((folder) => resolve(folder, name)));
  return [...schemas.paths.values(), ...sideFiles];
}
