// What nanopb makes of each field: a member of a C struct, which is held in one of several ways, or left out.

import { type DescEnum, type DescField, type DescFile, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { extensionsIn } from "../../schema/custom-options.js";
import type { Claim, Field } from "../claims.js";
import type { FileSettings } from "./file-settings.js";
import { FieldType, Label, type Settings, typeNames } from "./settings.js";

/**
 * - `static`: in the struct, at its full size.
 * - `pointer`, `callback`: of any size, by the user's choice.
 * - `demoted`: a callback that the user did not ask for, because the field cannot be static.
 * - `ignored`: not in the C code at all.
 */
export type Storage = "static" | "pointer" | "callback" | "demoted" | "ignored";

export interface Member {
  /** For a map's key or value, the map. */
  readonly field: Field;
  readonly scalar: ScalarType | undefined;
  readonly enum: DescEnum | undefined;
  readonly settings: Settings;
  readonly storage: Storage;
  /** The option that chose the storage, if one did. */
  readonly chosenBy: Claim<number> | undefined;
  /** The option that it needs, and lacks, to be static. */
  readonly lacks: "max_size" | "max_count" | undefined;
}

/** What becomes a C struct: a message, or a map's entry, for which the map stands. */
type Struct = DescMessage | MapField;
type MapField = DescField & { fieldKind: "map" };

export interface Members {
  readonly fields: ReadonlyMap<Field, Member>;
  /** Each map's key and value. */
  readonly parts: ReadonlyMap<Field, readonly Member[]>;
}

export function membersIn(file: DescFile, settings: FileSettings): Members {
  const fields = new Map<Field, Member>();
  const parts = new Map<Field, Member[]>();
  /** The structs that each struct so far holds inside itself. */
  const inlined = new Map<Struct, Struct[]>();

  function add(struct: Struct, imposed?: Settings): void {
    if (struct.kind === "message") {
      const own = struct.fields.map((field) => memberOfField(field, settings, imposed));
      for (const member of own) fields.set(member.field, member);
      const held = own
        .filter(isInlined)
        .flatMap(({ field }) => (field.fieldKind === "map" ? field : (field.message ?? [])));
      inlined.set(struct, held);
    } else {
      const own = membersOfEntry(struct, fields.get(struct)!, settings, imposed);
      parts.set(struct, own);
      inlined.set(struct, struct.message && isInlined(own[1]!) ? [struct.message] : []);
    }
  }

  for (const struct of file.messages.flatMap(structsIn)) {
    add(struct);
    if (!leadsToItself(struct, inlined)) continue;
    // No C struct can hold itself. nanopb gives the fallback type to all of the one that closes the cycle.
    const own = struct.kind === "message" ? settings.ofMessage(struct) : settings.ofEntry(struct);
    add(struct, { type: own.fallback_type ?? unasked });
  }
  for (const extension of extensionsIn(file)) fields.set(extension, memberOfField(extension, settings));
  return { fields, parts };
}

/** A message and all that is declared in it, in the order in which nanopb meets them. */
function structsIn(message: DescMessage): Struct[] {
  const inner = message.proto.nestedType.flatMap((proto): Struct[] => {
    const nested = message.nestedMessages.find((each) => each.proto === proto);
    const entryName = `.${message.typeName}.${proto.name}`;
    return nested
      ? structsIn(nested)
      : message.fields.flatMap((field) =>
          field.fieldKind === "map" && field.proto.typeName === entryName ? field : [],
        );
  });
  return [message, ...inner];
}

/** The fallback type where none is set. */
const unasked: Claim<number> = { value: FieldType.FT_CALLBACK, option: "nanopb fallback_type", place: undefined };

function isInlined({ storage, settings }: Member): boolean {
  const isMessage = settings.type_override === undefined || typeNames[settings.type_override.value - 1] === "message";
  return isMessage && (storage === "static" || (storage === "pointer" && Boolean(settings.fixed_count?.value)));
}

function leadsToItself(struct: Struct, inlined: ReadonlyMap<Struct, readonly Struct[]>): boolean {
  const reached = new Set(inlined.get(struct));
  for (const each of reached) for (const next of inlined.get(each) ?? []) reached.add(next);
  return reached.has(struct);
}

function memberOfField(field: Field, file: FileSettings, imposed?: Settings): Member {
  const settings = file.ofField(field, imposed);
  const label = settings.label_override?.value;
  const isRepeated = label === undefined ? field.proto.label === Label.LABEL_REPEATED : label === Label.LABEL_REPEATED;
  const isLeftOut = field.kind === "field" && isDropped(field, settings, file);
  const value = field.fieldKind === "map" ? { scalar: undefined, enum: undefined } : field;
  const member = { field, scalar: value.scalar, enum: value.enum, settings };
  return place(member, isRepeated, isLeftOut);
}

function membersOfEntry(field: MapField, map: Member, file: FileSettings, imposed?: Settings): Member[] {
  const isLeftOut = map.storage === "ignored" || Boolean(file.ofEntry(field).skip_message?.value);
  const member = (part: "key" | "value", scalar: ScalarType | undefined, type?: DescEnum): Member => {
    const settings = file.ofEntryPart(field, part, imposed);
    return place(
      { field, scalar, enum: type, settings },
      settings.label_override?.value === Label.LABEL_REPEATED,
      isLeftOut,
    );
  };
  return [member("key", field.mapKey), member("value", field.scalar, field.enum)];
}

/** Whether a field goes with its message or its oneof, or for being deprecated. */
function isDropped(field: DescField, settings: Settings, file: FileSettings): boolean {
  const ofMessage = file.ofMessage(field.parent);
  const ofOneof = field.oneof && file.ofOneof(field.oneof);
  return Boolean(
    ofMessage.skip_message?.value ||
      (ofMessage.discard_deprecated?.value && field.parent.deprecated) ||
      (settings.discard_deprecated?.value && field.deprecated) ||
      (ofOneof?.type?.value === FieldType.FT_IGNORE && !ofOneof.no_unions?.value),
  );
}

/** Decides how a member is held. That goes by its declared type, whatever `type_override` says. */
function place(
  member: Omit<Member, "storage" | "chosenBy" | "lacks">,
  isRepeated: boolean,
  isLeftOut: boolean,
): Member {
  const { scalar, settings } = member;
  const isSized =
    settings.max_size !== undefined || (scalar === ScalarType.STRING && settings.max_length !== undefined);
  const lacksSize = (scalar === ScalarType.STRING || scalar === ScalarType.BYTES) && !isSized;
  const lacks = isRepeated && settings.max_count === undefined ? "max_count" : lacksSize ? "max_size" : undefined;
  const isOpen = (settings.type?.value ?? FieldType.FT_DEFAULT) === FieldType.FT_DEFAULT;
  const chosenBy = isOpen && lacks ? (settings.fallback_type ?? unasked) : settings.type;
  return { ...member, storage: isLeftOut ? "ignored" : storageFor(chosenBy), chosenBy, lacks };
}

function storageFor(type: Claim<number> | undefined): Storage {
  switch (type?.value) {
    case FieldType.FT_IGNORE:
      return "ignored";
    case FieldType.FT_POINTER:
      return "pointer";
    case FieldType.FT_CALLBACK:
      return type!.option.endsWith("fallback_type") ? "demoted" : "callback";
    default:
      return "static";
  }
}
