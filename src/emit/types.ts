// The TypeScript types of fields.

import { partsOf } from "../model/fields.js";
import type { FieldModel } from "../model/index.js";
import { factsOf } from "../model/scalars.js";
import type { Printer } from "./printer.js";

/** What reading one value gives. */
export function valueType(p: Printer, field: FieldModel): string {
  const { type } = field;
  if (type.kind !== "scalar") return p.reference(type.kind === "enum" ? type.enum : type.message, true);
  const { holder, signed } = factsOf(field);
  if (holder === "wide") return p.type(signed ? "Int64" : "Uint64");
  if (holder === "string" || holder === "bytes") return p.type(holder === "string" ? "Utf8" : "Bytes");
  return holder === "bool" ? "boolean" : "number";
}

/** What writing one value takes. */
export function inputType(p: Printer, field: FieldModel): string {
  const { holder } = factsOf(field);
  if (holder === "wide") return p.type("Int64Input");
  if (holder === "bytes") return p.type("BytesSource");
  return holder === "string" ? `string | ${p.type("Utf8")}` : valueType(p, field);
}

/** The type of a field's property. */
export function propertyType(p: Printer, field: FieldModel): string {
  if (field.shape === "map") {
    const [key, value] = partsOf(field);
    return `${p.type("MapField")}<${valueType(p, key)}, ${valueType(p, value)}, ${inputType(p, key)}>`;
  }
  const value = valueType(p, field);
  if (field.shape === "singular") return field.type.kind === "message" ? `${value} | undefined` : value;
  const view = viewType(p, field);
  return view ? `${p.type("NumberList")}<${value}, ${view}>` : `${p.type("List")}<${value}>`;
}

/** What a list's or map's `mutable` accessor gives. */
export function mutableType(p: Printer, field: FieldModel): string {
  if (field.shape === "map") {
    const [key, value] = partsOf(field);
    const shared = `${valueType(p, key)}, ${valueType(p, value)}, ${inputType(p, key)}`;
    if (value.type.kind === "message") return `${p.type("MutableMessageMap")}<${shared}>`;
    return `${p.type("MutableMap")}<${shared}, ${inputType(p, value)}>`;
  }
  const value = valueType(p, field);
  if (field.type.kind === "message") return `${p.type("MutableMessageList")}<${value}>`;
  const view = viewType(p, field);
  return view
    ? `${p.type("MutableNumberList")}<${value}, ${view}>`
    : `${p.type("MutableList")}<${value}, ${inputType(p, field)}>`;
}

function viewType(p: Printer, field: FieldModel): string | undefined {
  const { holder, signed, bits } = factsOf(field);
  if (holder === "real") return p.type(`$Float${bits}Array`);
  return holder === "integer" ? p.type(signed ? "$Int32Array" : "$Uint32Array") : undefined;
}
