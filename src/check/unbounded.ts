// Why a message has no largest size, and what to write to give it one.

import { isAbsolute, join } from "node:path";
import type { DescFile } from "@bufbuild/protobuf";
import { sideFileNameOf } from "../bounds/nanopb/side-files.js";
import { missingImportFor } from "../bounds/own-options.js";
import type { FieldModel, Unbounded } from "../model/index.js";
import { fullNameOf, optionFor, oversizeFault, wellKnownFault } from "../model/require-bounds.js";
import { factsOf } from "../model/scalars.js";
import { fileOf, hasOptions, placeOf } from "../schema/source.js";
import { wellKnownFiles } from "../schema/well-known-files.js";
import type { Cure, UnboundedReport } from "./report.js";
import type { Version } from "./version.js";

export function explain(unbounded: Unbounded, version: Version): UnboundedReport {
  const { reason, path } = unbounded;
  // A map's key and value go by the map's name.
  const steps = path.filter((field) => field.presence !== "always");
  const route = steps.map((field) => field.desc.name).join(".");
  const last = path.at(-1)!;
  const report = (fault: string, cures: Cure[] = []): UnboundedReport => ({
    reason,
    path: steps.map(fullNameOf),
    message: `${route} ${fault}`,
    cures,
  });

  const wellKnown = path.find((field) => wellKnownFiles.includes(fileOf(field.desc).proto.name));
  if (wellKnown) {
    const type = wellKnown.desc.parent!.typeName;
    return report(`lies in ${type}, which ${wellKnownFault(unbounded, version.options.optimize === "memory")}.`);
  }
  if (reason === "oversize") return report(`${oversizeFault(unbounded)}.`);
  if (reason === "overflow") return report("takes the size past 2^53. Lower the counts, which multiply.");
  if (reason === "cycle") {
    const type = last.desc.message!.typeName;
    return report(`leads back to ${type}. Break the cycle, or carry the inner message as bounded bytes.`);
  }

  const option = optionFor(last, reason);
  const inline = inlineCure(last, option, version);
  const { waivedBy, restoredBy } = last.bounds;
  if (waivedBy !== undefined) {
    const shortcut = restoredBy === undefined ? "" : ` With --opt ${restoredBy} it takes the size stated there.`;
    return report(`has no ${option}, and takes none from nanopb (${version.locateSource(waivedBy)}).${shortcut}`, [
      inline,
    ]);
  }
  const sideFile = {
    file: sideFilePath(fileOf(last.desc), version),
    line: null,
    add: sideFileLine(last, reason, version),
  };
  return report(`has no ${option}.`, [inline, sideFile]);
}

function inlineCure({ desc }: FieldModel, option: string, version: Version): Cure {
  const { file, line } = version.locate(placeOf(desc));
  const missingImport = missingImportFor(desc);
  return {
    file,
    line,
    add: `[(boundbuf.field).${option} = N]`,
    ...(hasOptions(desc) && { joinsOptions: true }),
    ...(missingImport && { import: missingImport }),
  };
}

/** The schema's side file, or else the place beside the schema where one would be found. */
function sideFilePath(file: DescFile, version: Version): string {
  const [name, path] = [file.proto.name, version.pathOf(file.proto.name)];
  const sideFileName = version.sideFileNameOf(file);
  if (!path.endsWith(name)) return version.sideFileOf(file)?.path ?? sideFileNameOf(path, version.options.optionsFile);
  const beside = isAbsolute(sideFileName) ? sideFileName : join(path.slice(0, -name.length), sideFileName);
  return version.sideFileOf(file)?.path ?? beside;
}

function sideFileLine(field: FieldModel, missing: "bytes" | "count", version: Version): string {
  const { desc } = field;
  const names = version.nanopbNamesIn(fileOf(desc));
  const name =
    field.presence === "always" && desc.kind === "field" ? `${names.ofEntry(desc)}.${field.name}` : names.of(desc);
  const option = missing === "count" ? "max_count" : factsOf(field).holder === "string" ? "max_length" : "max_size";
  return `${name} ${option}:N`;
}
