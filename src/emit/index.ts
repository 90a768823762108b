import type { GeneratedFile } from "@bufbuild/protoplugin";
import { entryOf } from "../model/fields.js";
import type { FileModel } from "../model/index.js";
import { enumeration, exportedConstant } from "./constants.js";
import { extensionDescriptor } from "./extension.js";
import { straightLineClass, tableClass } from "./message.js";
import { flatten, type ImportPaths, Printer, spaced } from "./printer.js";
import { serviceDescriptor } from "./service.js";

export type { ImportPaths };

/** Prints all of a file that follows its preamble. */
export function emitFile(output: GeneratedFile, file: FileModel, paths: ImportPaths): void {
  const p = new Printer(output, file, paths);
  const printClass = file.codec === "speed" ? straightLineClass : tableClass;
  const lines = spaced([
    file.constants.map((constant) => exportedConstant(p, constant)),
    ...file.enums.map((each) => enumeration(p, each)),
    ...file.messages.flatMap((message) => [
      printClass(p, message),
      message.boundConstants.map((constant) => exportedConstant(p, constant)),
      ...message.fields.filter((field) => field.shape === "map").map((field) => printClass(p, entryOf(field))),
    ]),
    ...file.extensions.map((extension) => extensionDescriptor(p, extension)),
    ...file.services.map((service) => serviceDescriptor(p, service)),
  ]);
  const text = flatten(lines);
  if (text.length > 0) p.print(text);
}
