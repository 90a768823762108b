import { existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { engines, isEngineName } from "../bundle/engines.js";
import { type Bundle, bundle } from "../bundle/index.js";
import { BundleError } from "../bundle/stage.js";
import { isFile } from "../schema/proto-source.js";
import { refuseToOverwrite } from "../support/overwrite.js";
import { UsageError, UserError } from "../support/user-error.js";
import { type Command, parseArguments } from "./command.js";

const engineList = Object.keys(engines).join(", ");

export const command: Command = {
  help: `Usage: boundbuf bundle <entry> --engine <name> --out <file> [options]

Makes one flat, minified script of a .ts or .js file and all that it uses.
The entry's exports become top-level variables. Nothing else is added to the global scope.

Options:
  --engine <name>     one of ${engineList}
  -o, --out <file>    the script to write
  --global <a.b>      make the exports members of this object instead
  --max-size <bytes>  trade speed for size to stay within this; if that is not enough, fail and write nothing
  --max-depth <n>     let messages nest this deep, in place of what the engine's usual stack holds
  --provided <a,b>    built-ins that the host adds to the engine's, such as Promise
  --breakdown         show how many bytes each source file gave`,

  async run(args) {
    const { values, positionals } = parseArguments(args, {
      engine: { type: "string" },
      out: { type: "string", short: "o" },
      global: { type: "string" },
      "max-size": { type: "string" },
      "max-depth": { type: "string" },
      provided: { type: "string", multiple: true },
      breakdown: { type: "boolean" },
    });
    const { engine, out, global, "max-size": maxSize, "max-depth": depth } = values;
    const [entry] = positionals;
    if (entry === undefined || positionals.length > 1) throw new UsageError("name one entry file");
    if (engine === undefined) throw new UsageError(`name the engine with --engine: ${engineList}`);
    if (!isEngineName(engine)) throw new UsageError(`unknown engine "${engine}". The engines are: ${engineList}`);
    if (!out) throw new UsageError("name the script to write with --out <file>");
    if (maxSize !== undefined && !/^\d+$/.test(maxSize)) {
      throw new UsageError(`--max-size takes a number of bytes in digits alone, such as 40960, not "${maxSize}"`);
    }
    if (depth !== undefined && !/^(\d{1,3}|1000)$/.test(depth)) {
      throw new UsageError(`--max-depth takes a number from 0 to 1000, not "${depth}"`);
    }
    if (!/\.([cm]?[jt]s|[jt]sx)$/.test(entry)) throw new UsageError(`the entry is a .ts or .js file, not "${entry}"`);
    if (!isFile(entry)) throw new UserError(`${entry}: no such file`);
    if (existsSync(out) && statSync(out).isDirectory()) throw new UserError(`${out}: a folder. Give --out a file.`);

    const maxDepth = depth === undefined ? undefined : Number(depth);
    const provided = values.provided?.flatMap((list) => list.split(/\s*,\s*/));
    const limit = Number(maxSize ?? Infinity);
    const result = await bundle({ entry, engine, global, maxDepth, provided, maxSize: limit }).catch(
      (error: unknown) => {
        throw error instanceof BundleError ? new UserError(error.message) : error;
      },
    );
    for (const warning of result.warnings) console.error(warning);
    refuseToOverwrite([out], result.inputs);
    const size = Buffer.byteLength(result.code);
    if (size > limit) {
      const excess = `the script is ${size} bytes, ${size - limit} over --max-size ${maxSize}`;
      const cure = "Generate with optimize=memory or optimize=size, or import fewer messages and features.";
      throw new UserError(`${out}: not written: ${excess}.\n${formatShares(result)}\n${cure}`);
    }
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, result.code);
    console.log(`${out}: ${size} bytes for ${engine}, maxDepth up to ${result.maxDepth}`);
    if (result.isSqueezed) console.log("To come within --max-size, the script gives up some speed.");
    if (values.breakdown) console.log(formatShares(result));
    else if (result.escape !== undefined) console.log(describeEscape(result.escape));
    return 0;
  },
};

function formatShares(result: Bundle): string {
  const lines = result.breakDown().map(({ source, bytes }) => `${String(bytes).padStart(9)}  ${source}`);
  if (result.escape !== undefined) lines.push(describeEscape(result.escape));
  return lines.join("\n");
}

function describeEscape(place: string): string {
  const cause = "from here on the types do not show which methods of boundbuf are called, so the script has them all";
  return `${place}: ${cause}. Give this value its type, or pass on plain values.`;
}
