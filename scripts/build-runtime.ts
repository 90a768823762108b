// Makes the package boundbuf-runtime from boundbuf's build and its package.json, so that the two cannot drift apart.
// It has the same entry points at the same paths. The modules behind them are joined and lose their comments, as
// hundreds of small files would take twice the room on disk.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transform } from "esbuild";
import { type BuildOptions, build, type Plugin } from "rolldown";
import { dts } from "rolldown-plugin-dts";
import { packageRoot } from "../src/support/package.js";
import { noticesOf } from "./notices.js";

process.chdir(packageRoot);
const folder = "dist/boundbuf-runtime";
const { bin, files, scripts, dependencies, devDependencies, ...shared } = JSON.parse(
  readFileSync("package.json", "utf8"),
);
const entries = [...JSON.stringify(shared.exports).matchAll(/"\.\/dist\/esm\/([^"]+)\.js"/g)].map((match) => match[1]!);

const description = "What code that boundbuf generated needs at run time, without the generator or any dependency";
const manifest = { ...shared, name: "boundbuf-runtime", description };
const readme = `# boundbuf-runtime

${description}.

Generate with the parameter \`runtime=package\`, and import \`boundbuf-runtime\` wherever boundbuf's manual imports
\`boundbuf\`. The manual is in the \`docs\` folder of the package \`boundbuf\`: start at \`docs/installing.md\`.
`;

rmSync(folder, { recursive: true, force: true });
await build([
  joined(".js", "esm", "dist/esm", [minifyLoadSchema()]),
  joined(".js", "cjs", "dist/cjs", [minifyLoadSchema()]),
  joined(".d.ts", "esm", "dist/cjs", dts({ dtsInput: true, emitDtsOnly: true, tsconfig: false })),
]);
for (const path of ["dist/cjs/package.json", "proto", "LICENSE"]) cpSync(path, join(folder, path), { recursive: true });
writeFileSync(join(folder, "package.json"), `${JSON.stringify(manifest, undefined, 2)}\n`);
writeFileSync(join(folder, "README.md"), readme);

function joined(ending: string, format: "esm" | "cjs", into: string, plugins: Plugin[]): BuildOptions {
  return {
    input: Object.fromEntries(entries.map((entry) => [entry, `dist/esm/${entry}${ending}`])),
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
    },
  };
}

/** `loadSchema` brings the generator's model and the libraries that it uses, which would be a third of the package. */
function minifyLoadSchema(): Plugin {
  return {
    name: "minify-load-schema",
    async generateBundle(_, output) {
      for (const file of Object.values(output)) {
        if (file.type !== "chunk") continue;
        const notices = noticesOf(file.moduleIds);
        if (notices !== "") file.code = notices + (await transform(file.code, { minify: true, lineLimit: 500 })).code;
      }
    },
  };
}
