// What `reflection=true` adds, as calls of the words in runtime/codegenv1/reflection.ts.

import { $enumType } from "../../runtime/codegenv1/reflection.js";
import type { EnumRow, EnumTraits } from "../../runtime/message/notes.js";
import type { EnumObject } from "../../runtime/reflect/index.js";
import { jsonNameOf } from "../../runtime/reflect/names.js";
import { type Call, call } from "./call.js";
import type { EnumModel, FieldModel, MessageModel } from "./types.js";

export interface MessageNames {
  readonly typeName: string;
  readonly rows: readonly Call[];
  readonly deprecated: true | undefined;
}

export function namesOf({ desc, fields }: MessageModel): MessageNames {
  if (desc) return { typeName: desc.typeName, rows: fields.map(fieldRow), deprecated: desc.deprecated || undefined };
  // A map's entry and an extension's holder have no descriptor, but their fields have the map's or the extension's.
  const source = fields[0]!.desc;
  if (source.kind === "extension")
    return { typeName: source.typeName, rows: fields.map(fieldRow), deprecated: undefined };
  return {
    typeName: source.proto.typeName.slice(1),
    rows: fields.map((field) => withEnum(field, call("named", field.number, field.name))),
    deprecated: undefined,
  };
}

function fieldRow(field: FieldModel): Call {
  const { name, jsonName, deprecated } = field.desc;
  let row = withEnum(field, call("named", field.number, name, jsonName === jsonNameOf(name) ? undefined : jsonName));
  if (field.oneof) row = call("inOneof", field.oneof.desc.name, row);
  return deprecated ? call("deprecated", row) : row;
}

function withEnum({ type }: FieldModel, row: Call): Call {
  return type.kind === "enum" ? call("ofEnum", { type: type.enum }, row) : row;
}

export interface EnumNames {
  readonly typeName: string;
  readonly prefix: string;
  readonly rows: readonly EnumRow[];
  readonly traits: EnumTraits;
}

export function enumNamesOf({ desc, values }: EnumModel): EnumNames {
  const { reservedRange, reservedName } = desc.proto;
  const prefix = desc.values[0]?.name.slice(0, desc.sharedPrefix?.length ?? 0) ?? "";
  return {
    typeName: desc.typeName,
    prefix,
    rows: desc.values.map(({ name, number, deprecated }, i): EnumRow => {
      const key = values[i]!.name;
      if (name !== prefix + key) return [key, number, deprecated, name];
      return deprecated ? [key, number, true] : [key, number];
    }),
    traits: {
      ...(!desc.open && { isClosed: true }),
      ...(desc.deprecated && { isDeprecated: true }),
      ...(reservedRange.length > 0 && { reservedRanges: reservedRange.map(({ start, end }) => [start, end] as const) }),
      ...(reservedName.length > 0 && { reservedNames: reservedName }),
    },
  };
}

const enumObjects = new WeakMap<EnumModel, EnumObject>();

/** The object that an enum's generated code would build with `reflection=true`. Each enum has one. */
export function enumObjectOf(model: EnumModel): EnumObject {
  let object = enumObjects.get(model);
  if (!object) {
    const { typeName, prefix, rows, traits } = enumNamesOf(model);
    object = $enumType<EnumObject>(typeName, prefix, rows, traits);
    enumObjects.set(model, object);
  }
  return object;
}
