import type { DescFile } from "@bufbuild/protobuf";
import { extensionsIn } from "./custom-options.js";

const boundOptions = ["boundbuf.field", "protocyte.array", "buf.validate.field"];

/**
 * Whether a file declares one of the options that bounds are read from. Such a file is generated only because it lies
 * among the schemas: its messages are for the generator, and travel on no link.
 */
export function isOptionsFile(file: DescFile): boolean {
  return extensionsIn(file).some(({ name, typeName }) => name === "nanopb" || boundOptions.includes(typeName));
}
