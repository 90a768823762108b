import type { DescEnum, DescField, DescFile, DescMessage, DescOneof } from "@bufbuild/protobuf";
import type { CustomOption, OptionReader } from "../../schema/custom-options.js";
import { type OptionTarget, placeOfOption } from "../../schema/source.js";
import type { Place } from "../../support/problems.js";
import type { Field } from "../claims.js";
import { Names } from "./names.js";
import { hasEffect, optionTypes, type Settings, warningFor } from "./settings.js";
import type { Line } from "./side-files.js";

export type Warn = (place: Place | undefined, message: string) => void;

const inlineNames = {
  file: "nanopb_fileopt",
  message: "nanopb_msgopt",
  enum: "nanopb_enumopt",
  field: "nanopb",
  extension: "nanopb",
};

/** Works out which options are in force for each part of one file. */
export class FileSettings {
  readonly names: Names;
  readonly #lines: readonly Line[];
  readonly #reader: OptionReader;
  readonly #warn: Warn;
  readonly #ofFile: Settings;
  readonly #ofMessages = new Map<DescMessage, Settings>();
  readonly #inline = new Map<OptionTarget, Settings | undefined>();

  /** `base` is what the plugin's parameters set, and `lines` are those of the file's side file. */
  constructor(file: DescFile, base: Settings, lines: readonly Line[], reader: OptionReader, warn: Warn) {
    this.#lines = lines;
    this.#reader = reader;
    this.#warn = warn;
    const bySyntax = file.proto.syntax === "proto3" && { proto3: { value: 1, option: "syntax", place: undefined } };
    this.#ofFile = this.#refine({ ...base, ...bySyntax }, file.proto.name, file);
    this.names = new Names(file, this.#ofFile);
  }

  /** A nested message inherits from the file, not from its parent. */
  ofMessage(message: DescMessage): Settings {
    const settings = this.#ofMessages.get(message) ?? this.#refine(this.#ofFile, this.names.of(message), message);
    this.#ofMessages.set(message, settings);
    return settings;
  }

  /** A nested enum does inherit from its parent. */
  ofEnum(desc: DescEnum): Settings {
    return this.#refine(desc.parent ? this.ofMessage(desc.parent) : this.#ofFile, this.names.of(desc), desc);
  }

  /** A oneof has no inline option of its own, and its members inherit nothing from it. */
  ofOneof({ parent, name }: DescOneof): Settings {
    return this.#refine(this.ofMessage(parent), `${this.names.of(parent)}.${name}`, parent);
  }

  /** `imposed` takes the place of what the field's message sets. */
  ofField(field: Field, imposed?: Settings): Settings {
    const inherited = field.kind === "field" ? this.ofMessage(field.parent) : this.#ofFile;
    return this.#refine({ ...inherited, ...imposed }, this.names.of(field), field);
  }

  ofEntry(map: DescField): Settings {
    return this.#refine(this.#ofFile, this.names.ofEntry(map));
  }

  ofEntryPart(map: DescField, part: "key" | "value", imposed?: Settings): Settings {
    return this.#refine({ ...this.ofEntry(map), ...imposed }, `${this.names.ofEntry(map)}.${part}`);
  }

  /** One level of precedence: what is inherited, then the lines that match the name, then the inline option. */
  #refine(inherited: Settings, name: string, target?: OptionTarget): Settings {
    const settings = { ...inherited };
    for (const line of this.#lines) {
      if (line.matches(name)) Object.assign(settings, line.settings);
    }
    if (target && !this.#inline.has(target)) this.#inline.set(target, this.#readInline(target));
    return Object.assign(settings, target && this.#inline.get(target));
  }

  #readInline(target: OptionTarget): Settings | undefined {
    const option: CustomOption = {
      name: inlineNames[target.kind],
      number: 1010,
      file: "nanopb.proto",
      inAnyPackage: true,
    };
    return this.#reader.read(target, option, (given) => {
      const settings: Settings = {};
      for (const [name, { number, values }] of Object.entries(optionTypes)) {
        const read = values === "string" ? given.string(number) : given.uint32(number);
        if (read === undefined || !hasEffect(name)) continue;
        const value = values === "int32" ? Number(read) | 0 : read;
        const place = placeOfOption(target, option.number, number);
        Object.assign(settings, { [name]: { value, option: `nanopb ${name}`, place } });
      }
      for (const { name, number } of this.#reader.declarationOf(target, option)?.message?.fields ?? []) {
        const warning = given.numbers.includes(number) ? warningFor(name) : undefined;
        if (warning !== undefined) this.#warn(placeOfOption(target, option.number, number), warning);
      }
      return settings;
    });
  }
}
