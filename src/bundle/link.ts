import { existsSync, readFileSync } from "node:fs";
import { dirname, extname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { type BuildFailure, build, type Loader, type Message, type Plugin, transform } from "esbuild";
import ts from "typescript";
import { decodeText } from "../text-file.js";
import { BundleError, type Stage } from "./stage.js";

export interface Linked extends Stage {
  readonly warnings: readonly string[];
  /** The text of each module that is the user's own, by absolute path. */
  readonly userModules: ReadonlyMap<string, string>;
  /** The absolute path of every file that was read. */
  readonly inputs: readonly string[];
}

/** The runtime that came with this bundler: its sources in a checkout, its build in the package. */
const runtimeFolder = fileURLToPath(new URL("../../runtime/", import.meta.url));
const ownExtension = extname(fileURLToPath(import.meta.url));

/** Joins the entry and what it uses into one ES module in current syntax, which is the form that shakes best. */
export async function link(entry: string): Promise<Linked> {
  const userModules = new Map<string, string>();
  try {
    const { outputFiles, warnings, metafile } = await build({
      entryPoints: [resolve(entry)],
      absWorkingDir: process.cwd(),
      outfile: "bundle.js",
      write: false,
      bundle: true,
      format: "esm",
      platform: "neutral",
      mainFields: ["module", "main"],
      target: "es2022",
      supported: { "top-level-await": false, "import-meta": false },
      tsconfigRaw: compilerSettings(entry),
      charset: "utf8",
      legalComments: "none",
      sourcemap: "external",
      sourcesContent: false,
      metafile: true,
      logLevel: "silent",
      plugins: [modules(userModules)],
    });
    const text = (extension: string): string => outputFiles.find(({ path }) => path.endsWith(extension))!.text;
    const { entryPoint } = metafile.outputs["bundle.js"]!;
    if (metafile.inputs[entryPoint!]?.format === "cjs") {
      throw new BundleError(`${entry}: the entry must be an ES module. Use "export" in place of "exports".`);
    }
    const inputs = Object.keys(metafile.inputs).map((path) => resolve(path));
    return { code: text(".js"), map: text(".map"), warnings: warnings.map(describe), userModules, inputs };
  } catch (error) {
    if (!isFailure(error)) throw error;
    throw new BundleError(error.errors.map(describe).join("\n"));
  }
}

function modules(userModules: Map<string, string>): Plugin {
  return {
    name: "boundbuf",
    setup(build) {
      build.onResolve({ filter: /^boundbuf(\/\w+)?$/ }, ({ path }) => {
        const index = join(runtimeFolder, path.slice("boundbuf/".length), `index${ownExtension}`);
        if (existsSync(index)) return { path: index, sideEffects: false };
        return { errors: [{ text: `"${path}" is not a part of boundbuf that runs on small engines` }] };
      });
      build.onLoad({ filter: /\.([cm]?[jt]s|json)$/ }, async ({ path }) => {
        const source = decodeText(readFileSync(path));
        if (!path.startsWith(runtimeFolder) && !/_bb\.[cm]?[jt]s$/.test(path)) userModules.set(path, source);
        const loader = path.slice(path.lastIndexOf(".") + 1).replace(/^[cm]/, "") as Loader;
        if (loader !== "ts" || !hasParameterProperties(source)) return { contents: source, loader };
        try {
          const tsconfigRaw = { compilerOptions: { useDefineForClassFields: false } };
          return { contents: (await transform(source, { loader, sourcefile: path, tsconfigRaw })).code, loader: "js" };
        } catch (error) {
          if (isFailure(error)) return { errors: error.errors };
          throw error;
        }
      });
    },
  };
}

/** Fields may read these only if they are set in TypeScript's older order. */
function hasParameterProperties(source: string): boolean {
  return /constructor\s*\([^{]*\b(private|protected|public|readonly)\s/.test(source);
}

/**
 * The user's tsconfig still says where imports lead. It has no say on fields: under an older `target` the static ones
 * would become statements, which keep an unused class in the bundle.
 */
function compilerSettings(entry: string): string {
  const own = ts.findConfigFile(dirname(resolve(entry)), existsSync);
  const compilerOptions = { useDefineForClassFields: true, verbatimModuleSyntax: false };
  return JSON.stringify({ extends: own, compilerOptions });
}

function isFailure(error: unknown): error is BuildFailure {
  return error instanceof Error && "errors" in error;
}

function describe({ location, text }: Message): string {
  return location === null ? text : `${location.file}:${location.line}:${location.column + 1}: ${text}`;
}
