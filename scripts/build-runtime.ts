// Makes the package boundbuf-runtime from boundbuf's build and its package.json, so that the two cannot drift apart.
// It has the same entry points. The modules behind them are joined and lose their comments, as hundreds of small files
// and their folders would take twice the room on disk.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { transform } from "esbuild";
import { build, type OutputChunk, type Plugin } from "rolldown";
import { dts } from "rolldown-plugin-dts";
import { packageRoot } from "../src/support/package.js";
import { entryPoints, finishCommonJs } from "./entry-points.js";
import { noticesOf } from "./notices.js";

const folder = "dist/boundbuf-runtime";
const description = "What code that boundbuf generated needs at run time, without the generator or any dependency";
const readme = `# boundbuf-runtime

${description}.

Generate with the parameter \`runtime=package\`, and import \`boundbuf-runtime\` wherever boundbuf's manual imports
\`boundbuf\`. The manual is in the \`docs\` folder of the package \`boundbuf\`: start at \`docs/installing.md\`.
`;

process.chdir(packageRoot);
rmSync(folder, { recursive: true, force: true });

const modules = await joinModules(".js", "esm", "dist/esm");
for (const chunk of modules) write("dist/esm", chunk, await shrink(chunk, false));
for (const chunk of await joinModules(".js", "cjs", "dist/cjs")) write("dist/cjs", chunk, await shrink(chunk, true));
const declarations = dts({ dtsInput: true, emitDtsOnly: true, tsconfig: false });
for (const chunk of await joinModules(".d.ts", "esm", "dist/cjs", declarations))
  if (chunk.isEntry) write("dist/cjs", chunk, markTypes(chunk));
finishCommonJs(join(folder, "dist/cjs"), entryPoints.map(flatName));

const flatten = (text: string, entry: string): string => text.replaceAll(`/${entry}.`, `/${flatName(entry)}.`);
const flattened = JSON.parse(entryPoints.reduce(flatten, readFileSync("package.json", "utf8")));
const { bin, files, scripts, dependencies, devDependencies, ...shared } = flattened;
const manifest = { ...shared, name: "boundbuf-runtime", description };
writeFileSync(join(folder, "package.json"), `${JSON.stringify(manifest, undefined, 2)}\n`);
writeFileSync(join(folder, "README.md"), readme);
for (const path of ["proto", "LICENSE"]) cpSync(path, join(folder, path), { recursive: true });

/** `json` for `runtime/json/index`. */
function flatName(module: string): string {
  return module
    .replace(/^(runtime|src)\//, "")
    .replace(/\/index$/, "")
    .replaceAll("/", "-");
}

/** Writes a file for each entry point, and one for each group of modules that several of them share. */
async function joinModules(
  ending: string,
  format: "esm" | "cjs",
  into: string,
  plugins: Plugin[] = [],
): Promise<OutputChunk[]> {
  const inputs = into === "dist/esm" ? [...entryPoints, ...droppedOnlyWhole()] : entryPoints;
  const { output } = await build({
    input: Object.fromEntries(inputs.map((input) => [flatName(input), `dist/esm/${input}${ending}`])),
    plugins,
    platform: "neutral",
    external: /^node:/,
    tsconfig: false,
    checks: { bundlerTimings: false },
    output: {
      format,
      dir: join(folder, into),
      chunkFileNames: "shared/[name].js",
      comments: { jsdoc: ending === ".d.ts", annotation: true, legal: false },
      minifyInternalExports: false,
      // Only the ES modules are for bundlers, which gain from small files.
      codeSplitting: format === "esm" || { groups: [{ name: "runtime", test: /esm.runtime./, minShareCount: 3 }] },
    },
  });
  return output.filter((file) => file.type === "chunk");
}

/** A bundler keeps an unused class that has a computed key, unless it can drop the whole file. So these stay apart. */
function droppedOnlyWhole(): string[] {
  return readdirSync("dist/esm/runtime", { recursive: true, encoding: "utf8" })
    .filter(
      (name) => name.endsWith(".js") && /^ +\[[A-Z_]+\]\(/m.test(readFileSync(`dist/esm/runtime/${name}`, "utf8")),
    )
    .map((name) => `runtime/${name.replaceAll(sep, "/").slice(0, -".js".length)}`);
}

function write(into: string, chunk: OutputChunk, code: string): void {
  // The well-known types are long, and generated: few will read them, and they have no text that spans lines.
  writeFileSync(
    join(folder, into, chunk.fileName),
    chunk.name.startsWith("wkt") ? code.replace(/^[\t ]+/gm, "") : code,
  );
}

/**
 * `loadSchema` brings the generator's model and the libraries that it uses, which would be a third of the package, so
 * that file is minified. So is CommonJS. The other ES modules stay as they are, for debuggers and bundlers.
 */
async function shrink({ code, moduleIds }: OutputChunk, isCommonJs: boolean): Promise<string> {
  const notices = noticesOf(moduleIds);
  // Given the format, esbuild shortens the names at the top too. Elsewhere those of the classes have to stay.
  const format = isCommonJs ? "cjs" : "esm";
  if (notices !== "") return notices + (await transform(code, { format, minify: true, lineLimit: 500 })).code;
  return isCommonJs ? (await transform(shortenModules(code), { minify: true, lineLimit: 120 })).code : code;
}

/** Rolldown names each module that is required as `require_runtime` or the like, and spells that out at every use. */
function shortenModules(code: string): string {
  const names: string[] = code.match(/(?<=^const )require_\w+(?= = require\()/gm) ?? [];
  return code.replace(/\brequire_\w+/g, (name) => (names.includes(name) ? `_${names.indexOf(name)}` : name));
}

/** Joining forgets `export type`, which would let a program import a class that only its types export. */
function markTypes({ code, fileName }: OutputChunk): string {
  const values = modules.find((chunk) => chunk.fileName === fileName.replace(".d.ts", ".js"))!.exports;
  const mark = (item: string): string =>
    values.includes(item.split(" ").at(-1)!) ? item : item.replace(/^(type )?/, "type ");
  return code.replace(/(?<=^export \{ ).*(?= \};$)/gm, (list) => list.split(", ").map(mark).join(", "));
}
