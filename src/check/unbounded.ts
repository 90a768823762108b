// Why a message has no largest size, and what to write to give it one.

import type { DescFile } from "@bufbuild/protobuf";
import { sideFileNameOf } from "../bounds/nanopb/index.js";
import type { FieldModel, Unbounded } from "../model/index.js";
import { fullNameOf, optionFor } from "../model/require-bounds.js";
import { factsOf } from "../model/scalars.js";
import { fileOf, placeOf } from "../schema/source.js";
import { wellKnownFiles } from "../schema/well-known-files.js";
import type { Cure, UnboundedReport } from "./report.js";
import type { Version } from "./version.js";

export function explain({ reason, path }: Unbounded, version: Version): UnboundedReport {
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
    return report(`lies in ${type}, which takes no bounds. Declare a message with the same fields, and bound those.`);
  }
  if (reason === "overflow") return report("takes the size past 2^53. Lower the counts, which multiply.");
  if (reason === "cycle") {
    const type = last.desc.message!.typeName;
    return report(`leads back to ${type}. Break the cycle, or carry the inner message as bounded bytes.`);
  }

  const option = optionFor(last, reason);
  const { file, line } = version.locate(placeOf(last.desc));
  const inline = { file, line, add: `[(boundbuf.field).${option} = N]` };
  const { waivedBy } = last.bounds;
  if (waivedBy !== undefined) {
    return report(`has no ${option}, and takes none from nanopb (${version.locateSource(waivedBy)}).`, [inline]);
  }
  const sideFile = { file: sideFilePath(fileOf(last.desc), version), line: null, add: sideFileLine(last, reason) };
  return report(`has no ${option}.`, [inline, sideFile]);
}

function sideFilePath(file: DescFile, version: Version): string {
  const beside = version.pathOf(file.proto.name).replace(/\.proto$/, ".options");
  return version.sideFileOf(file)?.path ?? (beside.endsWith(".options") ? beside : sideFileNameOf(file));
}

function sideFileLine(field: FieldModel, missing: "bytes" | "count"): string {
  if (missing === "count") return `${fullNameOf(field)} max_count:N`;
  const name = field.presence === "always" ? `${field.desc.proto.typeName.slice(1)}.${field.name}` : fullNameOf(field);
  return `${name} ${factsOf(field).holder === "string" ? "max_length" : "max_size"}:N`;
}
