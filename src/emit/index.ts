import type { GeneratedFile } from "@bufbuild/protoplugin";
import type { FileModel } from "../model/index.js";
import { enumeration, exportedConstant } from "./constants.js";
import { extensionDescriptor } from "./extension.js";
import { straightLineMessage, tableMessage } from "./message.js";
import { flatten, type ImportPaths, Printer, spaced } from "./printer.js";
import { serviceDescriptor } from "./service.js";

export type { ImportPaths };

/** Prints all of a file that follows its preamble: first what its users read, then the codecs. */
export function emitFile(output: GeneratedFile, file: FileModel, paths: ImportPaths): void {
  const p = new Printer(output, file, paths);
  const print = file.codec === "speed" ? straightLineMessage : tableMessage;
  const messages = file.messages.map((message) => print(p, message));
  const codecs = flatten(spaced(messages.map(({ codec }) => codec)));
  const lines = spaced([
    file.constants.map((constant) => exportedConstant(p, constant)),
    ...file.enums.map((each) => enumeration(p, each)),
    ...file.messages.flatMap((message, i) => [
      messages[i]!.face,
      message.boundConstants.map((constant) => exportedConstant(p, constant)),
    ]),
    ...file.extensions.map((extension) => extensionDescriptor(p, extension)),
    ...file.services.map((service) => serviceDescriptor(p, service)),
    codecs.length > 0 && ["// Nothing below is part of the API.", "", codecs],
  ]);
  const text = flatten(lines);
  if (text.length > 0) p.print(text);
}
