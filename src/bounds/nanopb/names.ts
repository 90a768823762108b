import type { DescEnum, DescExtension, DescField, DescFile, DescMessage } from "@bufbuild/protobuf";
import { extensionsIn } from "../../schema/custom-options.js";
import { messagesIn } from "../../schema/source.js";
import { Mangling, type Settings } from "./settings.js";

/** The names that nanopb tries a side file's patterns on: those of its C types, with dots for underscores. */
export class Names {
  readonly #file: DescFile;
  readonly #isFlat: boolean;
  /** What stands in the package's place, with its dot. */
  readonly #prefix: string;

  /** Only the file's own `mangle_names` and `package` count, and not those of a message. */
  constructor(file: DescFile, ofFile: Settings) {
    const mangling = ofFile.mangle_names?.value ?? Mangling.M_NONE;
    const declared = file.proto.package;
    const renamed = {
      [Mangling.M_NONE]: ofFile.package?.value || declared,
      [Mangling.M_PACKAGE_INITIALS]: declared.replace(/(\w)\w*\.?/g, "$1"),
    }[mangling];
    this.#file = file;
    this.#isFlat = mangling === Mangling.M_FLATTEN;
    this.#prefix = renamed ? `${renamed}.` : "";
  }

  of(desc: DescMessage | DescEnum | DescField | DescExtension): string {
    return desc.kind === "field" ? `${this.of(desc.parent)}.${desc.name}` : this.#renamed(desc.typeName);
  }

  /** The message that holds a map's key and value. */
  ofEntry(map: DescField): string {
    return this.#renamed(map.proto.typeName.replace(/^\./, ""));
  }

  /** Every name in the file, including those whose options mean nothing here. */
  all(): string[] {
    const ofField = (field: DescField): string[] => {
      const entryParts = field.fieldKind === "map" ? ["", ".key", ".value"] : [];
      return [this.of(field), ...entryParts.map((part) => this.ofEntry(field) + part)];
    };
    const ofMessage = (message: DescMessage): string[] => [
      this.of(message),
      ...message.fields.flatMap(ofField),
      ...message.nestedEnums.map((nested) => this.of(nested)),
      ...message.proto.oneofDecl.map((oneof) => `${this.of(message)}.${oneof.name}`),
      ...(message.proto.extensionRange.length > 0 ? [`${this.of(message)}.extensions`] : []),
    ];
    const file = this.#file;
    return [
      file.proto.name,
      ...messagesIn(file).flatMap(ofMessage),
      ...[...file.enums, ...extensionsIn(file)].map((desc) => this.of(desc)),
    ];
  }

  #renamed(fullName: string): string {
    if (this.#isFlat) return fullName.slice(fullName.lastIndexOf(".") + 1);
    const declared = this.#file.proto.package;
    return this.#prefix + fullName.slice(declared === "" ? 0 : declared.length + 1);
  }
}
