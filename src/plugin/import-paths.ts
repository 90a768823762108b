import type { DescFile } from "@bufbuild/protobuf";
import type { GeneratedFile } from "@bufbuild/protoplugin";
import type { ImportPaths } from "../emit/index.js";
import { wellKnownFiles } from "../schema/well-known-files.js";
import type { Parameters } from "./parameters.js";

/** The output for a schema file, from the output folder and without an extension. */
export function outputStem(file: DescFile): string {
  return `${file.name}_bb`;
}

/** The ending of an import of a TypeScript file. */
export function importSuffix({ importExtension }: Parameters): string {
  return importExtension === "none" ? "" : `.${importExtension}`;
}

/**
 * Where the output for `importer` finds what it imports. A path that starts with a dot is from the output folder:
 * protoplugin makes it relative to the importer, and gives it the extension that was asked for.
 */
export function importPaths(
  f: GeneratedFile,
  importer: DescFile,
  generated: readonly DescFile[],
  parameters: Parameters,
): ImportPaths {
  const { runtimePackage, runtimeFolder, includePrefix } = parameters;
  const paths: ImportPaths = {
    runtime(entry) {
      const subpath = entry === "" ? "" : `/${entry}`;
      if (runtimeFolder === undefined) return runtimePackage + subpath;
      return `${runtimeFolder === "." ? "." : `./${runtimeFolder}`}${subpath}/index.js`;
    },
    generated(file) {
      if (file === importer) return `./${outputStem(file)}.js`;
      const isPackaged = wellKnownFiles.includes(file.proto.name) && !generated.includes(file);
      if (isPackaged && !parameters.bootstrapWkt) return paths.runtime("wkt");
      const prefix = mappedPrefix(file) ?? includePrefix ?? ".";
      return `${prefix}/${outputStem(file)}${/^\.\.?(\/|$)/.test(prefix) ? ".js" : importSuffix(parameters)}`;
    },
  };
  return paths;

  /** protoplugin shows what `map_imports` does to a file only through the path that protoc-gen-es would import. */
  function mappedPrefix(file: DescFile): string | undefined {
    if (parameters.mapImports.length === 0) return undefined;
    const prefix = f.importSchema(file).from.slice(0, -`/${file.name}_pb.js`.length);
    return prefix === "." ? undefined : prefix;
  }
}
