import { type DescField, type DescFile, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { type CustomOption, extensionsIn } from "../../schema/custom-options.js";
import { messagesIn, type OptionTarget, placeOfOption } from "../../schema/source.js";
import type { Place } from "../../support/problems.js";
import { nearest } from "../../support/suggest.js";
import {
  type Claim,
  type Field,
  type FieldClaims,
  fullNameOf,
  type OpenSource,
  type Request,
  type Source,
  type ValueClaims,
} from "../claims.js";
import { compileGlob } from "./glob.js";
import { FieldType, hasEffect, optionTypes, type Settings, warningFor } from "./settings.js";
import { parseSideFile, type Rule } from "./side-file.js";

const inlineNames = { file: "nanopb_fileopt", message: "nanopb_msgopt", field: "nanopb", extension: "nanopb" };

/** Finding a near name compares it with all of the file's, so only the first few stray patterns get one. */
const MAX_SUGGESTIONS = 20;

export const nanopb: OpenSource = (file, request) => new NanopbFile(file, request);

export function sideFileNameOf(file: DescFile): string {
  return `${file.proto.name.replace(/\.[^./]*$/, "")}.options`;
}

class NanopbFile implements Source {
  readonly #request: Request;
  readonly #isGenerated: boolean;
  readonly #rules: readonly (Rule & { matches(name: string): boolean })[];
  readonly #ofFile: Settings;
  readonly #ofMessages = new Map<DescMessage, Settings>();

  constructor(file: DescFile, request: Request) {
    const { options, problems } = request;
    this.#request = request;
    this.#isGenerated = options.generated?.includes(file) ?? true;
    const sideFile = options.readSideFile?.(sideFileNameOf(file));
    const report = { error: problems.error.bind(problems), warn: this.#warn.bind(this) };
    const rules = sideFile === undefined ? [] : parseSideFile(sideFile, report);
    this.#rules = rules.map((rule) => ({ ...rule, matches: compileGlob(rule.pattern) }));
    this.#ofFile = this.#refine({}, file.proto.name, file);
    if (rules.length > 0) this.#warnOfStrayPatterns(file);
  }

  idOf(message: DescMessage): number | undefined {
    return this.#ofMessage(message).msgid?.value;
  }

  ofField(field: Field): FieldClaims {
    const inherited = field.kind === "field" ? this.#ofMessage(field.parent) : this.#ofFile;
    const settings = enforced(this.#refine(inherited, fullNameOf(field), field));
    if (field.fieldKind === "map") {
      const entry = entryNameOf(field);
      const ofEntry = this.#refine(this.#ofFile, entry);
      return {
        maxCount: this.#atLeast(0, field, settings.max_count),
        waiver: waiverIn(settings),
        key: this.#ofValue(field, field.mapKey, enforced(this.#refine(ofEntry, `${entry}.key`))),
        value: this.#ofValue(field, field.scalar, enforced(this.#refine(ofEntry, `${entry}.value`))),
      };
    }
    const value = this.#ofValue(field, field.scalar, settings);
    if (field.fieldKind !== "list") return { value };
    const { max_count: maxCount, fixed_count: fixed } = settings;
    return {
      value,
      maxCount: this.#atLeast(0, field, maxCount),
      fixedCount: fixed && { ...fixed, value: fixed.value !== 0 },
      waiver: waiverIn(settings),
    };
  }

  #ofValue(field: Field, type: ScalarType | undefined, settings: Settings): ValueClaims {
    if (waiverIn(settings)) return { waiver: settings.type };
    if (type === ScalarType.STRING) {
      if (settings.max_length !== undefined) return { maxBytes: this.#atLeast(0, field, settings.max_length) };
      // One byte of a C string's size is its terminator.
      const size = this.#atLeast(1, field, settings.max_size);
      return { maxBytes: size && { ...size, value: size.value - 1 } };
    }
    if (type === ScalarType.BYTES) {
      const fixed = settings.type?.value === FieldType.FT_INLINE ? settings.type : settings.fixed_length;
      return {
        maxBytes: this.#atLeast(0, field, settings.max_size),
        fixedBytes: fixed && { ...fixed, value: fixed.value !== 0 && "orEmpty" },
      };
    }
    return { intBits: [8, 16, 32].includes(settings.int_size?.value ?? 0) ? settings.int_size : undefined };
  }

  #atLeast(least: number, field: Field, claim: Claim<number> | undefined): Claim<number> | undefined {
    if (claim === undefined || claim.value >= least) return claim;
    const reason = least === 1 ? ": a string's size counts its terminator" : "";
    const message = `field ${fullNameOf(field)}: ${claim.option} is ${claim.value}. Make it at least ${least}${reason}.`;
    this.#request.problems.error(claim.place, message);
    return undefined;
  }

  /** A nested message inherits from the file, not from its parent. */
  #ofMessage(message: DescMessage): Settings {
    const settings = this.#ofMessages.get(message) ?? this.#refine(this.#ofFile, message.typeName, message);
    this.#ofMessages.set(message, settings);
    return settings;
  }

  /** One level of precedence: what is inherited, then the lines that match the name, then the inline option. */
  #refine(inherited: Settings, name: string, target?: OptionTarget): Settings {
    const settings = { ...inherited };
    for (const rule of this.#rules) {
      if (rule.matches(name)) Object.assign(settings, rule.settings);
    }
    return Object.assign(settings, target && this.#readInline(target));
  }

  #readInline(target: OptionTarget): Settings | undefined {
    const { reader } = this.#request;
    const option: CustomOption = {
      name: inlineNames[target.kind],
      number: 1010,
      file: "nanopb.proto",
      inAnyPackage: true,
    };
    return reader.read(target, option, (given) => {
      const settings: Settings = {};
      for (const [name, { number, values }] of Object.entries(optionTypes)) {
        const bits = given.uint32(number);
        if (bits === undefined || !hasEffect(name)) continue;
        const place = placeOfOption(target, option.number, number);
        settings[name] = { value: values === "int32" ? bits | 0 : bits, option: `nanopb ${name}`, place };
      }
      for (const { name, number } of reader.declarationOf(target, option)?.message?.fields ?? []) {
        const warning = given.numbers.includes(number) ? warningFor(name) : undefined;
        if (warning !== undefined) this.#warn(placeOfOption(target, option.number, number), warning);
      }
      return settings;
    });
  }

  #warnOfStrayPatterns(file: DescFile): void {
    const names = namesIn(file);
    const strays = this.#rules.filter((rule) => !names.some(rule.matches));
    for (const [index, { pattern, place }] of strays.entries()) {
      const lacksPrefix = compileGlob(`*.${pattern}`);
      const near = index < MAX_SUGGESTIONS ? (names.find(lacksPrefix) ?? nearest(pattern, names)) : undefined;
      const cure = near ? `Did you mean ${near}?` : "Correct it, or remove the line.";
      this.#warn(place, `the pattern ${pattern} matches nothing in ${file.proto.name}. ${cure}`);
    }
  }

  #warn(place: Place | undefined, message: string): void {
    if (this.#isGenerated) this.#request.problems.warn(place, message);
  }
}

/** nanopb enforces nothing on a callback or a pointer. */
function waiverIn({ type }: Settings): Claim<number> | undefined {
  return type?.value === FieldType.FT_CALLBACK || type?.value === FieldType.FT_POINTER ? type : undefined;
}

function enforced(settings: Settings): Settings {
  const type = waiverIn(settings);
  return type ? { type } : settings;
}

function entryNameOf(map: DescField): string {
  return map.proto.typeName.replace(/^\./, "");
}

/** Every name that nanopb tries patterns on, including those whose options mean nothing here. */
function namesIn(file: DescFile): string[] {
  const ofField = (field: DescField): string[] => {
    const entryParts = field.fieldKind === "map" ? ["", ".key", ".value"] : [];
    return [fullNameOf(field), ...entryParts.map((part) => entryNameOf(field) + part)];
  };
  const ofMessage = ({ typeName, fields, nestedEnums, proto }: DescMessage): string[] => [
    typeName,
    ...fields.flatMap(ofField),
    ...nestedEnums.map((nested) => nested.typeName),
    ...proto.oneofDecl.map((oneof) => `${typeName}.${oneof.name}`),
    ...(proto.extensionRange.length > 0 ? [`${typeName}.extensions`] : []),
  ];
  return [
    file.proto.name,
    ...messagesIn(file).flatMap(ofMessage),
    ...[...file.enums, ...extensionsIn(file)].map((desc) => desc.typeName),
  ];
}
