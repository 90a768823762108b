import { existsSync, readFileSync } from "node:fs";
import { extname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import {
  type BuildFailure,
  build,
  type Loader,
  type Message,
  type OnLoadResult,
  type Plugin,
  transform,
} from "esbuild";
import { modules as runtimeModules, settable } from "../../runtime/bundling.js";
import { withComputedMethods } from "../support/symbol-methods.js";
import { decodeText } from "../support/text-file.js";
import { constantsFor, type Engine } from "./engines.js";
import { isAmong, type Role, roleOf, runtimeFolder } from "./modules.js";
import { Origins } from "./origins.js";
import type { Settings } from "./settings.js";
import { printing, type Source } from "./source.js";
import { BundleError } from "./stage.js";

export interface Module {
  readonly text: string;
  readonly role: Role;
  /** The file that each specifier stands for. */
  readonly imports: Map<string, string>;
}

export interface Linked extends Source {
  readonly warnings: readonly string[];
  /** Absolute, as are all the paths here. */
  readonly entry: string;
  /** Every file that was read. */
  readonly inputs: readonly string[];
  /** Those among them that hold code. */
  readonly modules: ReadonlyMap<string, Module>;
  readonly origins: Origins;
}

export interface LinkOptions {
  readonly engine: Engine;
  /** Without them, the runtime is ready for any program. */
  readonly settings?: Settings | undefined;
  /** Whether the user's functions and classes are given their names in a way that outlasts the minifier. */
  readonly keepNames?: boolean;
}

const ownExtension = extname(fileURLToPath(import.meta.url));

/** The runtime's modules as JavaScript, by their text, for the next bundle. */
const stripped = new Map<string, Promise<OnLoadResult>>();

/** Joins the entry and what it uses into one ES module in current syntax, which is the form that shakes best. */
export async function link(entry: string, options: LinkOptions): Promise<Linked> {
  const modules = new Map<string, Module>();
  const { outputFiles, warnings, metafile } = await build({
    ...printing,
    entryPoints: [resolve(entry)],
    absWorkingDir: process.cwd(),
    outfile: "bundle.js",
    write: false,
    bundle: true,
    format: "esm",
    platform: "neutral",
    mainFields: ["module", "main"],
    target: "es2022",
    supported: { ...printing.supported, "top-level-await": false, "import-meta": false },
    legalComments: "none",
    // Among other things, this puts the numbers in place of named constants, each a look-up on an interpreter.
    minifySyntax: true,
    metafile: true,
    sourcemap: "external",
    sourcesContent: false,
    plugins: [reader(options, modules)],
  }).catch((error: unknown) => {
    throw isFailure(error) ? new BundleError(error.errors.map(describe).join("\n")) : error;
  });

  const entryPoint = metafile.outputs["bundle.js"]!.entryPoint!;
  if (metafile.inputs[entryPoint]!.format === "cjs" || !modules.has(resolve(entryPoint))) {
    throw new BundleError(`${entry}: the entry must be an ES module, in a .ts or .js file that uses "export".`);
  }
  for (const [name, { imports }] of Object.entries(metafile.inputs)) {
    for (const { original, path, external } of imports) {
      if (!external) modules.get(resolve(name))?.imports.set(original ?? path, resolve(path));
    }
  }
  const names = Object.keys(metafile.inputs);
  const textOf = (ending: string): string => outputFiles.find(({ path }) => path.endsWith(ending))!.text;
  return {
    // The mark makes esbuild keep these comments in later passes. What follows any other counts as the user's.
    code: textOf(".js").replace(/^\/\/ /gm, "//! "),
    roles: new Map(names.map((name) => [name, modules.get(resolve(name))?.role ?? "user"])),
    warnings: warnings.map(describe),
    entry: resolve(entryPoint),
    inputs: names.map((name) => resolve(name)),
    modules,
    origins: new Origins(textOf(".map")),
  };
}

/** Finds the runtime and reads each module. It adds to `modules` as it goes. */
function reader(options: LinkOptions, modules: Map<string, Module>): Plugin {
  return {
    name: "boundbuf",
    setup(build) {
      build.onResolve({ filter: /^boundbuf(-runtime)?(\/\w+)?$/ }, ({ path }) => {
        const index = join(runtimeFolder, path.split("/")[1] ?? "", `index${ownExtension}`);
        if (existsSync(index)) return { path: index, sideEffects: false };
        return { errors: [{ text: `"${path}" is not a part of boundbuf that runs on small engines` }] };
      });
      build.onLoad({ filter: /\.([cm]?[jt]s|[jt]sx|json)$/ }, async ({ path }): Promise<OnLoadResult> => {
        const text = decodeText(readFileSync(path));
        const role = roleOf(path, text);
        if (!path.endsWith(".json")) modules.set(path, { text, role, imports: new Map() });
        const [file, contents] = role === "user" ? [path, text] : adapt(path, withComputedMethods(text), options);
        const loader = extname(file).replace(/^\.[cm]?/, "") as Loader;
        if (options.keepNames && role === "user" && loader !== "json") return withNames(path, contents, loader);
        if (loader !== "ts" || role === "user") return { contents, loader };
        // The user's tsconfig has no say on our modules: under an older `target` static fields would become statements,
        // which keep an unused class in the bundle.
        if (role === "generated") return stripTypes(path, contents);
        if (!stripped.has(contents)) stripped.set(contents, stripTypes(path, contents));
        return stripped.get(contents)!;
      });
    },
  };
}

/** It takes a build, and not just a transform, to have the module's tsconfig read. */
async function withNames(path: string, contents: string, loader: Loader): Promise<OnLoadResult> {
  const { outputFiles } = await build({
    entryPoints: [path],
    outfile: `${path}.js`,
    write: false,
    keepNames: true,
    sourcemap: "inline",
    logLevel: "silent",
    plugins: [{ name: "decoded", setup: (build) => build.onLoad({ filter: /./ }, () => ({ contents, loader })) }],
  });
  return { contents: outputFiles[0]!.text, loader: "js" };
}

function stripTypes(path: string, text: string): Promise<OnLoadResult> {
  return transform(text, { loader: "ts", sourcefile: path }).then(
    ({ code }) => ({ contents: code, loader: "js" }),
    (error: BuildFailure) => ({ errors: error.errors }),
  );
}

/** Fits a module of the core to the engine and the program. Gives the file that stands for it, and that file's text. */
function adapt(path: string, text: string, { engine, settings }: LinkOptions): [string, string] {
  if (!isAmong(path, settable)) return [path, text];
  const isPlain = !engine.hasTypedArrays && isAmong(path, [runtimeModules.host]);
  const file = isPlain ? join(runtimeFolder, runtimeModules.plainHost + ownExtension) : path;
  const values: Settings = { ...constantsFor(engine), ...settings };
  const adapted = (isPlain ? decodeText(readFileSync(file)) : text).replace(
    /^((?:export )?const ([A-Z_]+)\b[^=]*= )\w+;/gm,
    (whole, start, name) => (name in values ? `${start}${JSON.stringify(values[name])};` : whole),
  );
  return [file, adapted];
}

function isFailure(error: unknown): error is BuildFailure {
  return error instanceof Error && "errors" in error;
}

function describe({ location, text }: Message): string {
  return location === null ? text : `${location.file}:${location.line}:${location.column + 1}: ${text}`;
}
