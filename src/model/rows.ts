// A message's field table, as calls of the words in runtime/codegenv1/rows.ts. The emitter prints the calls; worst-case
// sizes and classes built at run time make them. So all three agree on what the runtime is told.

import * as words from "../../runtime/codegenv1/index.js";
import { stemOf } from "../../runtime/message/facts.js";
import type { MessageClass } from "../../runtime/message/message.js";
import type { FieldNote } from "../../runtime/message/notes.js";
import { UNBOUNDED } from "../../runtime/protocol/types.js";
import type { Field, LazyTable } from "../../runtime/tree/table.js";
import { type Argument, type Call, call } from "./call.js";
import { enumObjectOf, namesOf } from "./reflection.js";
import { closedValuesOf, factsOf, rangeOf } from "./scalars.js";
import type { FieldModel, MessageModel, OneofModel } from "./types.js";
import { maxCountOf } from "./wire-size.js";

/** One row for each field or oneof, in order of declaration. */
export function rowsOf(message: MessageModel): readonly Call[] {
  return message.fields.flatMap((field) => {
    if (!field.oneof) return [rowOf(field)];
    return field.oneof.members[0] === field ? [oneofRow(field.oneof)] : [];
  });
}

function oneofRow({ name, stem, members }: OneofModel): Call {
  return call(
    "oneof",
    name,
    members.map(rowOf),
    `${stem}Case` === stemOf(name) && !name.endsWith("$") ? undefined : stem,
  );
}

export function rowOf(field: FieldModel): Call {
  let row = valueRow(field);
  if (field.shape === "map") row = call("map", row, capped(maxCountOf(field)));
  if (field.shape === "list")
    row = call(listWord(field), row, capped(maxCountOf(field)), field.bounds.fixedCount || undefined);
  if (field.packed) row = call("packed", row);
  const { initial } = field;
  if (initial !== undefined) {
    row = call(
      "default",
      typeof initial === "object" ? [...initial] : typeof initial === "bigint" ? String(initial) : initial,
      row,
    );
  }
  if (field.presence === "bit") row = call("optional", field.bit, row);
  // An extension's holder reads all of a message's unknown fields, and like an entry, must keep none of the others.
  if (field.presence === "always" || field.desc.kind === "extension") row = call("entry", row);
  if (field.required) row = call("required", row);
  return field.stem === stemOf(field.name) ? row : call("stem", field.stem, row);
}

function valueRow(field: FieldModel): Call {
  const { number, name, type, bounds } = field;
  const { word, holder } = factsOf(field);
  if (type.kind === "message") return call(word, number, name, { type: type.message });
  if (type.kind === "enum")
    return call(
      word,
      number,
      name,
      closedValuesOf(field),
      bounds.intBits?.value,
      rangeOf(field)[0] === 0n || undefined,
    );
  if (holder === "string")
    return call(type.verifyUtf8 ? word : "uncheckedString", number, name, capped(bounds.maxBytes?.value));
  if (holder === "bytes") return call(word, number, name, capped(bounds.maxBytes?.value), bounds.fixedBytes);
  return call(word, number, name, bounds.intBits?.value);
}

function listWord(field: FieldModel): string {
  const { holder } = factsOf(field);
  return holder === "integer" || holder === "real" || holder === "bool" ? `${holder}List` : "list";
}

/** The wire format has no length past `UNBOUNDED`, so a larger bound says nothing. */
function capped(bound: number | undefined): number | undefined {
  return bound === undefined || bound >= UNBOUNDED ? undefined : bound;
}

/** The table that a message's generated code would build with `reflection=true`. */
export function buildTable(message: MessageModel, classOf: (message: MessageModel) => MessageClass): LazyTable {
  const make = (argument: Argument): unknown => {
    if (typeof argument !== "object") return argument;
    if ("type" in argument) return "values" in argument.type ? enumObjectOf(argument.type) : classOf(argument.type);
    if (!("word" in argument)) return argument.map(make);
    // biome-ignore lint/performance/noDynamicNamespaceImportAccess: any word may be needed
    return (words[argument.word] as (...args: unknown[]) => unknown)(...argument.args.map(make));
  };
  const table = words.$table(() => rowsOf(message).map(make) as Field[], message.checked, message.id);
  const { typeName, rows, deprecated } = namesOf(message);
  return words.$reflect(table, typeName, () => rows.map(make) as FieldNote[], deprecated);
}
