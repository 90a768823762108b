import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import {
  type BuildFailure,
  type BuildOptions,
  build,
  type Loader,
  type Message,
  type OnLoadResult,
  type Plugin,
  transform,
} from "esbuild";
import { decodeText } from "../text-file.js";
import type { Engine } from "./engines.js";
import { roleOf } from "./modules.js";
import type { Source } from "./source.js";
import { BundleError } from "./stage.js";

export interface Linked extends Source {
  readonly warnings: readonly string[];
  /** Absolute, as are all the paths here. */
  readonly entry: string;
  /** Every file that was read. */
  readonly inputs: readonly string[];
  /** The text of each module that is the user's own. */
  readonly userModules: ReadonlyMap<string, string>;
  readonly runtimeFolders: ReadonlySet<string>;
}

/** The runtime that came with this bundler: its sources in a checkout, its build in the package. */
export const runtimeFolder: string = fileURLToPath(new URL("../../runtime/", import.meta.url));
const ownExtension = extname(fileURLToPath(import.meta.url));

const settings = {
  outfile: "bundle.js",
  write: false,
  bundle: true,
  format: "esm",
  platform: "neutral",
  mainFields: ["module", "main"],
  target: "es2022",
  supported: { "top-level-await": false, "import-meta": false },
  charset: "utf8",
  legalComments: "none",
  // Among other things, this puts the numbers in place of named constants, each a look-up on an interpreter.
  minifySyntax: true,
  metafile: true,
  logLevel: "silent",
} as const satisfies BuildOptions;

/** Joins the entry and what it uses into one ES module in current syntax, which is the form that shakes best. */
export async function link(entry: string, engine: Engine): Promise<Linked> {
  const texts = new Map<string, string>();
  const runtimeFolders = new Set([runtimeFolder]);
  const { outputFiles, warnings, metafile } = await build({
    ...settings,
    mainFields: [...settings.mainFields],
    entryPoints: [resolve(entry)],
    absWorkingDir: process.cwd(),
    plugins: [modules(engine, texts, runtimeFolders)],
  }).catch((error: unknown) => {
    throw isFailure(error) ? new BundleError(error.errors.map(describe).join("\n")) : error;
  });

  const entryPoint = metafile.outputs[settings.outfile]!.entryPoint!;
  if (metafile.inputs[entryPoint]!.format === "cjs" || !texts.has(resolve(entryPoint))) {
    throw new BundleError(`${entry}: the entry must be an ES module, in a .ts or .js file that uses "export".`);
  }
  const names = Object.keys(metafile.inputs);
  return {
    // The mark makes esbuild keep these comments in later passes.
    code: outputFiles[0]!.text.replace(/^\/\/ (.*)/gm, (line, name) => (names.includes(name) ? `//! ${name}` : line)),
    roles: new Map(names.map((name) => [name, roleOf(resolve(name), runtimeFolders)])),
    warnings: warnings.map(describe),
    entry: resolve(entryPoint),
    inputs: names.map((name) => resolve(name)),
    userModules: new Map([...texts].filter(([path]) => roleOf(path, runtimeFolders) === "user")),
    runtimeFolders,
  };
}

/** Finds the runtime and reads each module. It adds to `texts` and `runtimeFolders` as it goes. */
function modules(engine: Engine, texts: Map<string, string>, runtimeFolders: Set<string>): Plugin {
  return {
    name: "boundbuf",
    setup(build) {
      build.onResolve({ filter: /^boundbuf(\/\w+)?$/ }, ({ path }) => {
        const index = join(runtimeFolder, path.slice("boundbuf/".length), `index${ownExtension}`);
        if (existsSync(index)) return { path: index, sideEffects: false };
        return { errors: [{ text: `"${path}" is not a part of boundbuf that runs on small engines` }] };
      });
      build.onLoad({ filter: /\.([cm]?[jt]s|[jt]sx|json)$/ }, ({ path }) => {
        const text = decodeText(readFileSync(path));
        texts.set(path, text);
        if (!basename(path).startsWith("host.") || !/\bDEFAULT_MAX_DEPTH\b.*\bDEEPEST\b/s.test(text)) {
          return load(path, text, roleOf(path, runtimeFolders) !== "user");
        }
        runtimeFolders.add(dirname(path));
        return loadHost(path, engine);
      });
    },
  };
}

/** The runtime's one module that differs between engines. */
function loadHost(path: string, engine: Engine): Promise<OnLoadResult> {
  const variant = engine.hasTypedArrays ? path : join(runtimeFolder, `host-plain${ownExtension}`);
  const text = decodeText(readFileSync(variant))
    .replace(/(\bDEFAULT_MAX_DEPTH(?:: number)? = )\d+/, `$1${Math.min(engine.deepest, 100)}`)
    .replace(/(\bDEEPEST(?:: number)? = )\d+/, `$1${engine.deepest}`)
    .replace(/(\bHOSTED(?:: boolean)? = )true/, "$1false");
  return load(variant, text, true);
}

/**
 * The user's modules are compiled as their tsconfig says. It has no say on ours: under an older `target` static fields
 * would become statements, which keep an unused class in the bundle.
 */
async function load(path: string, contents: string, isOurs: boolean): Promise<OnLoadResult> {
  const loader = extname(path).replace(/^\.[cm]?/, "") as Loader;
  if (loader !== "ts" || !isOurs) return { contents, loader };
  try {
    return { contents: (await transform(contents, { loader, sourcefile: path })).code, loader: "js" };
  } catch (error) {
    if (isFailure(error)) return { errors: error.errors };
    throw error;
  }
}

function isFailure(error: unknown): error is BuildFailure {
  return error instanceof Error && "errors" in error;
}

function describe({ location, text }: Message): string {
  return location === null ? text : `${location.file}:${location.line}:${location.column + 1}: ${text}`;
}
