import type { DescEnum, DescFile, DescMessage } from "@bufbuild/protobuf";
import { nestedTypes } from "@bufbuild/protobuf/reflect";
import { FileOptions_OptimizeMode as OptimizeMode } from "@bufbuild/protobuf/wkt";
import { resolveBounds } from "../bounds/index.js";
import type { Bound, Bounds, BoundsOptions } from "../bounds/types.js";
import { resolveConstants } from "../constants/index.js";
import type { Constant, Constants } from "../constants/types.js";
import { extensionsIn } from "../schema/custom-options.js";
import { isOptionsFile } from "../schema/options-files.js";
import type { Problems } from "../support/problems.js";
import { buildExtension } from "./extension.js";
import { buildFields, childOf, emptyMessage, entryOf, type Lookup } from "./fields.js";
import { warnOfJsonClashes } from "./json-clashes.js";
import { leaveOut, warnOfLeftOut, wellKnownFilesOf } from "./left-out.js";
import { depthOf, fileScope, nestedName, Scope, staticScope } from "./names.js";
import { requireBounds } from "./require-bounds.js";
import { buildService } from "./service.js";
import type { Codec, ConstantModel, Draft, EnumModel, FileModel, MessageModel, Model } from "./types.js";
import { WorstCases } from "./worst-case.js";

export type * from "./types.js";

export interface ModelOptions extends BoundsOptions {
  readonly generated: readonly DescFile[];
  readonly optimize?: Codec | undefined;
  readonly reflection?: boolean | undefined;
  readonly requireBounds?: boolean | undefined;
  /** No code is printed, so a message that `optimize=memory` would leave out is no problem. */
  readonly onlyMeasures?: boolean | undefined;
}

/** Resolves all the files of a request, imports included. The model is fit for use only if there were no errors. */
export function buildModel(files: readonly DescFile[], options: ModelOptions, problems: Problems): Model {
  const constants = resolveConstants(files, problems);
  const builder = new Builder(
    options,
    constants,
    resolveBounds(files, constants, { ...options, boundsWellKnown: options.optimize === "memory" }, problems),
  );
  // Every type gets its name first, since fields refer to types in any order.
  for (const file of files) builder.declare(file);
  for (const file of files) builder.define(file);
  builder.measure();
  if (options.reflection)
    for (const file of options.generated) warnOfJsonClashes(builder.fileOf(file).messages, problems);
  const asStructs = options.optimize === "memory";
  const own = options.generated.flatMap((file) => (isOptionsFile(file) ? [] : builder.fileOf(file).messages));
  if (options.requireBounds) requireBounds(own, asStructs, problems);
  else if (asStructs && !options.onlyMeasures) warnOfLeftOut(own, problems);
  if (asStructs) {
    const isOwn = (file: DescFile): boolean => options.generated.includes(file) && !isOptionsFile(file);
    for (const file of files) leaveOut(builder.fileOf(file), isOwn(file) ? problems : undefined);
    const fileOf = (desc: DescFile): FileModel => builder.fileOf(desc);
    builder.wellKnownStructs = wellKnownFilesOf(options.generated.map(fileOf), fileOf);
  }
  return builder;
}

class Builder implements Model, Lookup {
  private readonly options: ModelOptions;
  private readonly constants: Constants;
  private readonly bounds: Bounds;
  private readonly files = new Map<DescFile, Draft<FileModel>>();
  private readonly scopes = new Map<DescFile, Scope>();
  private readonly messages = new Map<DescMessage, Draft<MessageModel>>();
  private readonly enums = new Map<DescEnum, EnumModel>();
  readonly boundsOf: Lookup["boundsOf"];
  wellKnownStructs: readonly DescFile[] = [];

  constructor(options: ModelOptions, constants: Constants, bounds: Bounds) {
    this.options = options;
    this.constants = constants;
    this.bounds = bounds;
    this.boundsOf = (field) => bounds.ofField(field);
  }

  fileOf(desc: DescFile): FileModel {
    return this.files.get(desc)!;
  }

  messageOf(desc: DescMessage): MessageModel {
    return this.messages.get(desc)!;
  }

  enumOf(desc: DescEnum): EnumModel {
    return this.enums.get(desc)!;
  }

  /** Where names meet, the earlier keeps its own: top-level types, package constants, then nested types by depth. */
  declare(desc: DescFile): void {
    const scope = fileScope();
    const types = [...nestedTypes(desc)].filter((type) => type.kind === "message" || type.kind === "enum");
    const declareType = (type: DescMessage | DescEnum): void => {
      const name = scope.claim(nestedName(type));
      if (type.kind === "message") this.messages.set(type, emptyMessage(type, desc, name));
      else this.enums.set(type, buildEnum(type, name));
    };
    types.filter((type) => !type.parent).forEach(declareType);
    const constants = this.constants.declaredIn(desc).map((constant) => nameConstant(constant, scope));
    types
      .filter((type) => type.parent)
      .sort((a, b) => depthOf(a) - depthOf(b))
      .forEach(declareType);

    const forSize = desc.proto.options?.optimizeFor === OptimizeMode.CODE_SIZE;
    this.scopes.set(desc, scope);
    this.files.set(desc, {
      desc,
      codec: this.options.optimize ?? (forSize ? "size" : "speed"),
      reflection: this.options.reflection ?? false,
      constants,
      enums: types.flatMap((type) => (type.kind === "enum" ? [this.enumOf(type)] : [])),
      messages: types.flatMap((type) => (type.kind === "message" ? [this.messageOf(type)] : [])),
      extensions: [],
      services: [],
      exports: [],
    });
  }

  define(desc: DescFile): void {
    const file = this.files.get(desc)!;
    const scope = this.scopes.get(desc)!;
    for (const message of file.messages as Draft<MessageModel>[]) {
      const statics = staticScope();
      buildFields(message, message.desc!, this);
      message.constants = this.constants.declaredIn(message.desc!).map((constant) => nameConstant(constant, statics));
      message.id = this.bounds.idOf(message.desc!);
    }
    for (const message of file.messages as Draft<MessageModel>[])
      message.boundConstants = boundConstantsOf(message, scope);
    const constants = [...file.constants, ...file.messages.flatMap((message) => message.boundConstants)];
    file.extensions = extensionsIn(desc).map((extension) => buildExtension(extension, scope, this));
    file.services = desc.services.map((service) => buildService(service, scope, this));
    file.exports = [
      ...constants.map(({ name }) => ({ name, kind: "const" as const })),
      ...file.enums.map(({ name }) => ({ name, kind: "enum" as const })),
      ...file.messages.map(({ name }) => ({ name, kind: "class" as const })),
      ...[...file.extensions, ...file.services].map(({ name }) => ({ name, kind: "const" as const })),
    ];
  }

  /** Settles what depends on the whole graph of messages. */
  measure(): void {
    const all: Draft<MessageModel>[] = [...this.messages.values()].flatMap((message) => [
      message,
      ...message.fields.filter((field) => field.shape === "map").map(entryOf),
    ]);
    for (const file of this.files.values()) all.push(...file.extensions.map(({ holder }) => holder));
    for (let changed = true; changed; ) {
      const newly = all.filter(
        ({ checked, fields }) =>
          !checked && fields.some((field) => field.required || field.bounds.fixedCount || childOf(field)?.checked),
      );
      for (const message of newly) message.checked = true;
      changed = newly.length > 0;
    }
    const worstCases = new WorstCases(this.options.optimize === "memory");
    for (const message of all) {
      message.worstCase = worstCases.of(message);
      message.layout = worstCases.layoutOf(message);
    }
  }
}

function buildEnum(desc: DescEnum, name: string): EnumModel {
  const scope = new Scope(["__proto__"]);
  return { desc, name, values: desc.values.map(({ localName, number }) => ({ name: scope.claim(localName), number })) };
}

function nameConstant({ name, value, expression }: Constant, scope: Scope): ConstantModel {
  return { name: scope.claim(name), value, note: expression === undefined ? undefined : `= ${expression}` };
}

/** `Packet_HOP_LIST_MAX_COUNT` and the like. They stand outside the class, so that a bundle drops the unused ones. */
function boundConstantsOf(message: MessageModel, scope: Scope): ConstantModel[] {
  return message.fields.flatMap(({ desc, bounds }) => {
    const field = desc.name.replace(/([a-z0-9])([A-Z])/g, "$1_$2").toUpperCase();
    const named: [string, Bound | undefined][] = [
      ["MAX_COUNT", bounds.maxCount],
      ["MAX_KEY_BYTES", bounds.key?.maxBytes],
      ["KEY_BITS", bounds.key?.intBits],
      ["MAX_BYTES", bounds.maxBytes],
      ["BITS", bounds.intBits],
    ];
    return named.flatMap(([suffix, bound]): ConstantModel[] => {
      if (!bound) return [];
      const name = scope.claim(`${message.name}_${field}_${suffix}`);
      return [{ name, value: { kind: "u32", value: BigInt(bound.value) }, note: undefined }];
    });
  });
}
