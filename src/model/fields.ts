// Fields are modelled by their resolved features. Nothing here asks for a file's syntax.

import { type DescEnum, type DescExtension, type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { FeatureSet_FieldPresence as FieldPresence } from "@bufbuild/protobuf/wkt";
import { BITS_PER_WORD } from "../../runtime/tree/table.js";
import type { FieldBounds } from "../bounds/types.js";
import { firstValueOf, initialOf } from "./defaults.js";
import { nameMembers } from "./names.js";
import type { Draft, EnumModel, FieldModel, MessageModel, OneofModel, Presence, ValueType } from "./types.js";

/** What building a field looks up. */
export interface Lookup {
  messageOf(desc: DescMessage): MessageModel;
  enumOf(desc: DescEnum): EnumModel;
  boundsOf(desc: DescField | DescExtension): FieldBounds;
}

/** A message with its name, and nothing in it yet. */
export function emptyMessage(
  desc: DescMessage | undefined,
  file: MessageModel["file"],
  name: string,
): Draft<MessageModel> {
  const worstCase = { bounded: true, encodedSize: 0, footprint: 0 } as const;
  return {
    desc,
    file,
    name,
    fields: [],
    oneofs: [],
    constants: [],
    boundConstants: [],
    id: undefined,
    checked: false,
    worstCase,
    layout: undefined,
  };
}

export function buildFields(message: Draft<MessageModel>, desc: DescMessage, lookup: Lookup): void {
  const fields = new Map(desc.fields.map((field) => [field, buildField(field, lookup)]));
  const names = nameMembers(desc, (field) => verbsOf(fields.get(field)!));
  for (const [member, field] of fields) {
    Object.assign(field, names.get(member));
    if (field.shape === "map") (entryOf(field) as Draft<MessageModel>).name = `${message.name}$${field.name}`;
  }
  message.fields = [...fields.values()];
  message.oneofs = desc.oneofs.map((member) => {
    const members = member.fields.map((field) => fields.get(field)!);
    const oneof: OneofModel = { desc: member, ...names.get(member)!, members };
    for (const field of members) field.oneof = oneof;
    return oneof;
  });
  assignBits([...fields.values()]);
}

/** A required field takes two bits of one word: the second holds its planned presence during a merge. */
function assignBits(fields: readonly Draft<FieldModel>[]): void {
  let next = 0;
  for (const field of fields) {
    if (field.presence !== "bit") continue;
    if (field.required && next % BITS_PER_WORD === BITS_PER_WORD - 1) next++;
    field.bit = next;
    next += field.required ? 2 : 1;
  }
}

/** Builds a field or an extension. It is named `value`, and has no presence bit, until its message gives it those. */
export function buildField(desc: DescField | DescExtension, lookup: Lookup): Draft<FieldModel> {
  const bounds = lookup.boundsOf(desc);
  const shape = desc.fieldKind === "list" || desc.fieldKind === "map" ? desc.fieldKind : "singular";
  const type: ValueType =
    desc.fieldKind === "map"
      ? { kind: "message", message: buildEntry(desc, bounds, lookup), delimited: false }
      : typeOf(desc, bounds, lookup);
  return {
    ...plainField(desc, desc.number, "value", type, bounds),
    shape,
    packed: desc.fieldKind === "list" && desc.packed && bounds.label === undefined,
    presence: shape === "singular" ? presenceOf(desc, bounds) : "implicit",
    required: bounds.label ? bounds.label === "required" : desc.presence === FieldPresence.LEGACY_REQUIRED,
    initial: shape === "singular" ? initialOf(desc) : undefined,
  };
}

function plainField(
  desc: FieldModel["desc"],
  number: number,
  name: string,
  type: ValueType,
  bounds: FieldBounds,
): FieldModel {
  const stem = name === "key" ? "Key" : "Value";
  const shape = "singular";
  return {
    desc,
    number,
    name,
    stem,
    shape,
    type,
    packed: false,
    presence: "always",
    bit: -1,
    required: false,
    oneof: undefined,
    initial: undefined,
    bounds,
  };
}

function buildEntry(desc: DescField & { fieldKind: "map" }, bounds: FieldBounds, lookup: Lookup): MessageModel {
  const { key, maxCount: _, label: _label, ...valueBounds } = bounds;
  const keyType: ValueType = { kind: "scalar", scalar: key?.heldAs ?? desc.mapKey, verifyUtf8: desc.utf8Validation };
  const entry = emptyMessage(undefined, desc.parent.file, "");
  entry.fields = [
    plainField(desc, 1, "key", keyType, key ?? {}),
    // protoc wants the enum of a map to start with 0, but buf does not.
    { ...plainField(desc, 2, "value", typeOf(desc, bounds, lookup), valueBounds), initial: firstValueOf(desc.enum) },
  ];
  return entry;
}

/** The type of a field's values, a map's included. */
function typeOf(desc: DescField | DescExtension, bounds: FieldBounds, lookup: Lookup): ValueType {
  if (desc.message) {
    const delimited = desc.fieldKind !== "map" && desc.delimitedEncoding;
    return { kind: "message", message: lookup.messageOf(desc.message), delimited };
  }
  if (desc.enum) return { kind: "enum", enum: lookup.enumOf(desc.enum), closed: !desc.enum.open };
  return { kind: "scalar", scalar: bounds.heldAs ?? desc.scalar, verifyUtf8: desc.utf8Validation };
}

function presenceOf(desc: DescField | DescExtension, bounds: FieldBounds): Presence {
  if (desc.oneof) return "oneof";
  if (desc.message) return "child";
  return desc.presence !== FieldPresence.IMPLICIT || bounds.fixedBytes || bounds.label ? "bit" : "implicit";
}

/** The first words of a field's accessors. */
export function verbsOf(field: FieldModel): readonly string[] {
  if (field.shape !== "singular") return ["mutable", "clear"];
  if (field.type.kind === "message") return ["has", "ensure", "clear"];
  const isBytes = field.type.kind === "scalar" && field.type.scalar === ScalarType.BYTES;
  return [...(field.presence === "implicit" ? [] : ["has"]), "set", ...(isBytes ? ["mutable"] : []), "clear"];
}

/** The message that a field holds: its child, its elements or its entries. */
export function childOf(field: FieldModel): MessageModel | undefined {
  return field.type.kind === "message" ? field.type.message : undefined;
}

export function entryOf(map: FieldModel): MessageModel {
  return childOf(map)!;
}

/** A map's key and value. */
export function partsOf(map: FieldModel): readonly [FieldModel, FieldModel] {
  return entryOf(map).fields as readonly [FieldModel, FieldModel];
}
