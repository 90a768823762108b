// Rewrites the generated files that are checked in. With --check, it writes nothing and fails if any is stale.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { create, createFileRegistry } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { generateFiles, isUpToDate, withNeededImports, writeFiles } from "../src/cli/generate-files.js";
import { builtInFiles } from "../src/schema/descriptor-set.js";
import { loadSchemas } from "../src/schema/schemas.js";
import { wellKnownFiles } from "../src/schema/well-known-files.js";
import { packageRoot } from "../src/support/package.js";
import { describeUserError } from "../src/support/user-error.js";

type Files = ReadonlyMap<string, string>;

/** Each output folder, and what fills it. */
const outputs: Record<string, () => Promise<Files>> = {
  "runtime/wkt": wellKnownTypes,
  "examples/vehicle/gen": () => fromSchemas(["examples/vehicle"], ""),
  "examples/lorawan/gen": () => fromSchemas(["examples/lorawan"], "optimize=memory,reflection=true"),
  "examples/meshtastic/gen": () => fromSchemas(["examples/meshtastic"], "optimize=size"),
  "examples/nanopb/gen": () => fromSchemas(["examples/nanopb"], "optimize=memory"),
  "examples/start/gen": () => fromSchemas(["examples/start"], ""),
};

async function fromSchemas(inputs: readonly string[], parameter: string): Promise<Files> {
  const schemas = loadSchemas(inputs);
  return (await generateFiles(schemas, withNeededImports(schemas.files), parameter)).files;
}

async function wellKnownTypes(): Promise<Files> {
  const set = create(FileDescriptorSetSchema, { file: builtInFiles(wellKnownFiles) });
  // The comments are Google's text, and stay in Google's files.
  for (const file of set.file) delete file.sourceCodeInfo;
  const registry = createFileRegistry(set);
  const allFiles = [...registry.files];
  const schemas = { set, registry, allFiles, files: allFiles, optionsPath: [], paths: new Map() };

  const parameter = "reflection=true,runtime_prefix=..,elide_plugin_version=true";
  const descriptor = allFiles.filter((file) => file.name === "google/protobuf/descriptor");
  const others = allFiles.filter((file) => !descriptor.includes(file));
  const helpers = ["any", "struct", "time"];
  const modules = [...helpers, ...wellKnownFiles.map((name) => name.replace(".proto", "_bb"))];
  return new Map([
    ...(await generateFiles(schemas, others, parameter)).files,
    ...(await generateFiles(schemas, descriptor, `${parameter},optimize=size`)).files,
    [
      "index.ts",
      modules
        .sort()
        .map((name) => `export * from "./${name}.js";\n`)
        .join(""),
    ],
  ]);
}

/** Generated files whose schema is gone. */
function orphans(folder: string, files: Files): string[] {
  const present = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  return present.filter((name) => /_bb\.(ts|js|d\.ts)$/.test(name) && !files.has(name.replaceAll("\\", "/")));
}

process.chdir(packageRoot);
for (const [folder, produce] of Object.entries(outputs)) {
  try {
    const files = await produce();
    if (process.argv.includes("--check")) {
      const changed = [...files].filter(([name, content]) => !isUpToDate(join(folder, name), content));
      for (const name of [...changed.map(([name]) => name), ...orphans(folder, files)]) {
        console.error(`${join(folder, name)} is stale: run "npm run generate"`);
        process.exitCode = 1;
      }
    } else {
      writeFiles(folder, files);
      for (const name of orphans(folder, files)) rmSync(join(folder, name));
    }
  } catch (error) {
    console.error(describeUserError(error) ?? error);
    process.exitCode = 1;
  }
}
