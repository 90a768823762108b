// Builds dist/: everything as ES modules, and the entry points again as CommonJS for a Node that cannot require those.
// Types are not checked here; `npm run lint` does that.
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, posix, relative, sep } from "node:path";
import { build } from "esbuild";
import ts from "typescript";
import { packageRoot } from "../src/support/package.js";

process.chdir(packageRoot);
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const config = ts.parseJsonConfigFileContent(
  ts.readConfigFile("tsconfig.json", ts.sys.readFile).config,
  ts.sys,
  packageRoot,
);
const sourcesIn = (...folders: string[]): string[] =>
  folders.flatMap((folder) => ts.sys.readDirectory(join(packageRoot, folder), [".ts"]));

rmSync("dist", { recursive: true, force: true });
await emit("esm", sourcesIn("runtime", "src"));
await emit("cjs", sourcesIn("runtime", "src/dynamic"));
writeFileSync("dist/cjs/package.json", '{ "type": "commonjs", "sideEffects": false }\n');
for (const program of Object.values<string>(manifest.bin)) chmodSync(program, 0o755);

async function emit(format: "esm" | "cjs", sources: readonly string[]): Promise<void> {
  const outDir = join(packageRoot, "dist", format);
  const framework = join(outDir, "protoplugin.js");
  const program = ts.createProgram(sources, {
    ...config.options,
    outDir,
    noCheck: true,
    module: format === "esm" ? ts.ModuleKind.ES2022 : ts.ModuleKind.CommonJS,
    moduleResolution: format === "esm" ? ts.ModuleResolutionKind.Bundler : ts.ModuleResolutionKind.Node10,
    verbatimModuleSyntax: format === "esm",
    esModuleInterop: true,
    newLine: ts.NewLineKind.LineFeed,
  });
  const { diagnostics } = program.emit(undefined, (path, text) => {
    const toFramework = relative(dirname(path), framework).split(sep).join(posix.sep);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, path.endsWith(".js") ? text.replaceAll('"@bufbuild/protoplugin"', `"${toFramework}"`) : text);
  });
  const faults = [...program.getSyntacticDiagnostics(), ...diagnostics];
  if (faults.length > 0) throw new Error(ts.formatDiagnostics(faults, ts.createCompilerHost({})));
  await buildFramework(format, framework);
}

/**
 * Importing protoplugin loads a whole TypeScript compiler, for a transpiler that boundbuf never calls. This copy leaves
 * that out, which is most of the plugin's start-up time, and keeps the compiler out of programs that use boundbuf/dynamic.
 */
async function buildFramework(format: "esm" | "cjs", outfile: string): Promise<void> {
  const folder = "node_modules/@bufbuild/protoplugin";
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const licence = /^(\/\/.*\n)+/.exec(readFileSync(`${folder}/dist/esm/index.js`, "utf8"))![0];
  await build({
    entryPoints: [`${folder}/dist/esm/index.js`],
    outfile,
    format,
    bundle: true,
    packages: "external",
    platform: "node",
    banner: { js: `// ${name} ${version}, changed to leave out its transpiler.\n//\n${licence}` },
    plugins: [
      {
        name: "no-transpiler",
        setup: (build) => build.onLoad({ filter: /transpile\.js$/ }, () => ({ contents: "export let transpile;" })),
      },
    ],
  });
}
