// The method with which `boundbuf/json` writes a message: see runtime/json/straight-writer.ts.

import type { FieldModel, MessageModel } from "../model/index.js";
import { factsOf } from "../model/scalars.js";
import type { Lines, Printer } from "./printer.js";
import { differsFromZero, inOrderOfNumber, isIncomplete, isPresent } from "./state.js";

/** Most of Google's types have forms of their own. A name that might need an escape is left to the runtime. */
export function jsonMethod(p: Printer, message: MessageModel): Lines {
  const { desc } = message;
  if (!p.file.reflection || !desc || desc.typeName.startsWith("google.protobuf.")) return [];
  const fields = inOrderOfNumber(message);
  if (fields.length === 0 || !fields.every((field) => /^[\w@.-]+$/.test(field.desc.jsonName))) return [];
  const incomplete = isIncomplete(message);
  const member = (field: FieldModel, index: number): string => {
    const key = (before: string): string => `'${before}"${field.desc.jsonName}":'`;
    const value = isSimple(field) ? `m.${field.name}` : `print[${index}]!(m.${field.name}, to)`;
    return `if (${isSet(field)}) t += ${index === 0 ? key("{") : `(t ? ${key(",")} : ${key("{")})`} + ${value};`;
  };
  return [
    `$toJson(${fields.every(isSimple) ? "" : "print, to"}) {`,
    "const m = this;",
    incomplete && `if (${incomplete}) return "";`,
    'let t = "";',
    fields.map(member),
    'return t ? t + "}" : "{}";',
    "},",
  ];
}

function isSimple(field: FieldModel): boolean {
  const { holder } = factsOf(field);
  return field.shape === "singular" && (holder === "bool" || (holder === "integer" && field.type.kind !== "enum"));
}

function isSet(field: FieldModel): string {
  if (field.shape !== "singular") return `m.${field.name}.length > 0`;
  return field.presence === "implicit" ? differsFromZero(field) : isPresent("m", field);
}
