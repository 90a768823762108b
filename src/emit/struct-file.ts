import type { GeneratedFile } from "@bufbuild/protoplugin";
import type { FileModel } from "../model/types.js";
import { wellKnownFiles } from "../schema/well-known-files.js";
import { enumeration, exportedConstant } from "./constants.js";
import { extensionDescriptor } from "./extension.js";
import { messageInterface } from "./interface.js";
import { flatten, type ImportPaths, Printer, spaced } from "./printer.js";
import { serviceDescriptor } from "./service.js";
import { layouts, structClass } from "./struct.js";
/** Prints all of a file of `optimize=memory` that follows its preamble. A class needs its layout, and so comes after it. */
export function emitStructFile(output: GeneratedFile, file: FileModel, paths: ImportPaths): void {
  const p = new Printer(output, file, paths);
  const messages = file.messages.filter(({ layout }) => layout);
  const text = flatten(
    spaced([
      file.constants.map((constant) => exportedConstant(p, constant)),
      ...file.enums.map((each) => enumeration(p, each)),
      ...messages.flatMap((message) => [
        messageInterface(p, message, wellKnownFiles.includes(file.desc.proto.name)),
        message.boundConstants.map((constant) => exportedConstant(p, constant)),
      ]),
      messages.length > 0 && ["// The layouts are not part of the API.", "", layouts(p, messages)],
      ...messages.map((message) => structClass(p, message)),
      ...file.extensions.map((extension) => extensionDescriptor(p, extension)),
      ...file.services.map((service) => serviceDescriptor(p, service)),
    ]),
  );
  if (text.length > 0) p.print(text);
}
