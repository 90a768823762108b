import { type DescExtension, type DescFile, ScalarType } from "@bufbuild/protobuf";
import { BinaryReader, WireType } from "@bufbuild/protobuf/wire";
import type { Problems } from "../support/problems.js";
import { fileOf, messagesIn, type OptionTarget, placeOfOption } from "./source.js";

/** A custom option whose value is a message. */
export interface CustomOption {
  /** The extension's full name. */
  readonly name: string;
  readonly number: number;
  /** The file name that it is usually declared in, for descriptor sets that leave out an `import option`. */
  readonly file: string;
  /** Projects copy the declaration into packages of their own. */
  readonly inAnyPackage?: boolean;
}

/** An option's value, read by field number, so that any copy or version of its declaration will do. */
export class OptionValue {
  /** The fields in the order written, each with the bytes that follow its tag. */
  readonly #fields: { number: number; wireType: WireType; bytes: Uint8Array }[] = [];

  /** Merges the occurrences of a message. Throws if they are malformed. */
  constructor(occurrences: readonly Uint8Array[]) {
    for (const occurrence of occurrences) {
      for (const reader = new BinaryReader(occurrence); reader.pos < reader.len; ) {
        const [number, wireType] = reader.tag();
        this.#fields.push({ number, wireType, bytes: reader.skip(wireType, number) });
      }
    }
  }

  /** The numbers of the fields that are set, in the order written. */
  get numbers(): number[] {
    return this.#fields.map((field) => field.number);
  }

  /** A varint field's 64 bits, unsigned. */
  varint(number: number): bigint | undefined {
    const value = this.#readers(number, WireType.Varint).at(-1)?.uint64();
    return value === undefined ? undefined : BigInt(value);
  }

  uint32(number: number): number | undefined {
    return this.#readers(number, WireType.Varint).at(-1)?.uint32();
  }

  bool(number: number): boolean | undefined {
    return this.#readers(number, WireType.Varint).at(-1)?.bool();
  }

  float(number: number): number | undefined {
    return this.#readers(number, WireType.Bit32).at(-1)?.float();
  }

  double(number: number): number | undefined {
    return this.#readers(number, WireType.Bit64).at(-1)?.double();
  }

  string(number: number): string | undefined {
    const bytes = this.#readers(number, WireType.LengthDelimited).at(-1)?.bytes();
    return bytes && new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  }

  /** Every value of a repeated string or bytes field. */
  allBytes(number: number): Uint8Array[] {
    return this.#readers(number, WireType.LengthDelimited).map((reader) => reader.bytes());
  }

  message(number: number): OptionValue | undefined {
    const occurrences = this.allBytes(number);
    return occurrences.length > 0 ? new OptionValue(occurrences) : undefined;
  }

  #readers(number: number, wireType: WireType): BinaryReader[] {
    return this.#fields
      .filter((field) => field.number === number && field.wireType === wireType)
      .map((field) => new BinaryReader(field.bytes));
  }
}

const optionsMessages = {
  file: "google.protobuf.FileOptions",
  message: "google.protobuf.MessageOptions",
  enum: "google.protobuf.EnumOptions",
  field: "google.protobuf.FieldOptions",
  extension: "google.protobuf.FieldOptions",
};

/** What a file can name in its options. */
interface Visible {
  readonly extensions: readonly DescExtension[];
  /** The files of its `import option` lines that the request left out. */
  readonly missingFiles: readonly string[];
}

/**
 * Reads custom options from their bytes. A number alone does not say whose option it is, so each is read only where
 * the extension that the file imports under that number has the expected name.
 */
export class OptionReader {
  readonly #files: ReadonlyMap<string, DescFile>;
  readonly #problems: Problems;
  readonly #visible = new Map<DescFile, Visible>();

  constructor(files: readonly DescFile[], problems: Problems) {
    this.#files = new Map(files.map((file) => [file.proto.name, file]));
    this.#problems = problems;
  }

  /** Reads a singular option, if it is set. `decode` only picks fields: what it throws counts as damage to the bytes. */
  read<T>(target: OptionTarget, option: CustomOption, decode: (value: OptionValue) => T): T | undefined {
    return this.#decode(target, option, (occurrences) => decode(new OptionValue(occurrences)));
  }

  /** Reads each element of a repeated option. */
  readAll<T>(target: OptionTarget, option: CustomOption, decode: (value: OptionValue) => T): T[] {
    return this.#decode(target, option, (all) => all.map((one) => decode(new OptionValue([one])))) ?? [];
  }

  /** The option's declaration, as the target's file imports it. */
  declarationOf(target: OptionTarget, option: CustomOption): DescExtension | undefined {
    return this.#candidates(target, option).find((extension) => declares(extension, option));
  }

  /** The files that a file imports directly, with `import option` too. */
  importsOf(file: DescFile): DescFile[] {
    return [...file.dependencies, ...file.proto.optionDependency.flatMap((name) => this.#files.get(name) ?? [])];
  }

  #decode<T>(target: OptionTarget, option: CustomOption, decode: (occurrences: Uint8Array[]) => T): T | undefined {
    const records = (target.proto.options?.$unknown ?? []).filter(
      (record) => record.no === option.number && record.wireType === WireType.LengthDelimited,
    );
    if (records.length === 0 || !this.#isMeant(target, option)) return undefined;
    try {
      return decode(records.map((record) => new BinaryReader(record.data).bytes()));
    } catch {
      this.#problems.error(
        placeOfOption(target, option.number),
        `(${option.name}) on ${target} is malformed or holds text that is not UTF-8. Correct it and compile the schema again.`,
      );
      return undefined;
    }
  }

  #isMeant(target: OptionTarget, option: CustomOption): boolean {
    const candidates = this.#candidates(target, option).filter(isLengthDelimited);
    if (candidates.length === 0) {
      return this.#visibleFrom(fileOf(target)).missingFiles.some((name) => `/${name}`.endsWith(`/${option.file}`));
    }
    const rival = candidates.find((extension) => !declares(extension, option));
    if (rival !== undefined && candidates.some((extension) => declares(extension, option))) {
      this.#problems.error(
        placeOfOption(target, option.number),
        `(${option.name}) and (${rival.typeName}) both have the number ${option.number}, so the option on ${target} ` +
          `could be either. Give (${rival.typeName}) another number.`,
      );
    }
    return rival === undefined;
  }

  #candidates(target: OptionTarget, option: CustomOption): DescExtension[] {
    return this.#visibleFrom(fileOf(target)).extensions.filter(
      (extension) => extension.number === option.number && extension.extendee.typeName === optionsMessages[target.kind],
    );
  }

  #visibleFrom(file: DescFile): Visible {
    let visible = this.#visible.get(file);
    if (visible === undefined) {
      const imports = new Set(this.importsOf(file));
      for (const imported of imports) {
        for (const index of imported.proto.publicDependency) imports.add(imported.dependencies[index] ?? imported);
      }
      visible = {
        extensions: [file, ...imports].flatMap(extensionsIn),
        missingFiles: file.proto.optionDependency.filter((name) => !this.#files.has(name)),
      };
      this.#visible.set(file, visible);
    }
    return visible;
  }
}

/** The extensions that a file declares, inside its messages too. */
export function extensionsIn(file: DescFile): DescExtension[] {
  return [...file.extensions, ...messagesIn(file).flatMap((message) => message.nestedExtensions)];
}

function declares(extension: DescExtension, option: CustomOption): boolean {
  return (option.inAnyPackage ? extension.name : extension.typeName) === option.name;
}

function isLengthDelimited(extension: DescExtension): boolean {
  if (extension.fieldKind === "list" && extension.packed) return true;
  return (
    extension.message !== undefined || extension.scalar === ScalarType.STRING || extension.scalar === ScalarType.BYTES
  );
}
