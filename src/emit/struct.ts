// What `optimize=memory` prints below a file's interfaces: a layout for each message, and the class that is made of it.

import { childOf } from "../model/fields.js";
import { namesOf } from "../model/reflection.js";
import { featuresOf, stampOf, structTableOf } from "../model/struct-table.js";
import type { FieldModel, MessageModel } from "../model/types.js";
import { wellKnownFiles } from "../schema/well-known-files.js";
import { constantValue } from "./constants.js";
import { classConstant } from "./interface.js";
import { flatten, type Lines, numeral, type Printer, PURE, quote, spaced } from "./printer.js";
import { row } from "./table.js";

/**
 * This name is free: none from a schema starts with `$`, and none of the runtime has an underscore after a word. With
 * the stamp, a file fails to import a child that another run gave other bounds, and that would overlap its neighbours.
 */
function layoutName(message: MessageModel): string {
  return message.desc ? `$layout_${message.name}_${stampOf(message)}` : `$layout_${message.name}`;
}

/** The layouts of these messages and of their maps' entries, each after those that it refers to. */
export function layouts(p: Printer, messages: readonly MessageModel[]): Lines {
  const ordered = new Set<MessageModel>();
  const visit = (message: MessageModel): void => {
    if (message.file !== p.file.desc || ordered.has(message)) return;
    for (const field of message.fields) if (childOf(field)) visit(childOf(field)!);
    ordered.add(message);
  };
  messages.forEach(visit);
  return spaced([...ordered].map((message) => layout(p, message)));
}

function layout(p: Printer, message: MessageModel): Lines {
  const others = flatten(extras(p, message));
  const { table, names, referents, stems } = structTableOf(message, others.length > 0);
  const rest = flatten([
    others,
    stems.size > 0 && `$stems: { ${[...stems].map(([i, stem]) => `${i}: ${quote(stem)}`).join(", ")} },`,
  ]);
  const declaration = message.desc ? p.export("const", layoutName(message)) : `const ${layoutName(message)}`;
  return [
    `${declaration}: ${p.type("$Layout")} = [`,
    `${quote(table)},`,
    `${quote(names)},`,
    referents.map((each) => `${"fields" in each ? layoutReference(p, each) : `[${each.join(", ")}]`},`),
    rest.length > 0 && ["{", rest, "},"],
    "];",
  ];
}

function layoutReference(p: Printer, message: MessageModel): string {
  const name = layoutName(message);
  return message.file === p.file.desc ? name : p.import(name, p.paths.generated(message.file), false);
}

function extras(p: Printer, message: MessageModel): Lines {
  const { desc, id, layout } = message;
  const initials = layout!.slots.map(({ field }) => field.initial);
  const defaults = initials.slice(0, initials.findLastIndex((each) => each !== undefined) + 1).map(defaultValue);
  return [
    id !== undefined && `$id: ${id},`,
    defaults.length > 0 && `$defaults: [${defaults.join(", ")}],`,
    desc &&
      wellKnownFiles.includes(desc.file.proto.name) &&
      `$twin: ${PURE} ${p.value("$wellKnown")}(${quote(desc.typeName)}),`,
    p.file.reflection && notes(p, message),
  ];
}

function defaultValue(initial: FieldModel["initial"]): string {
  if (initial === undefined) return "null";
  if (typeof initial === "bigint") return `[${BigInt.asIntN(32, initial)}, ${BigInt.asIntN(32, initial >> 32n)}]`;
  if (typeof initial === "object") return `[${initial.join(", ")}]`;
  return typeof initial === "number" ? numeral(initial) : String(initial);
}

function notes(p: Printer, message: MessageModel): Lines {
  const { typeName, rows, deprecated } = namesOf(message);
  return [
    `$notes: ${PURE} ${p.value("$notes")}(${quote(typeName)}, () => [`,
    rows.map((each) => row(p, each)),
    `]${deprecated ? ", true" : ""}),`,
  ];
}

export function structClass(p: Printer, message: MessageModel): Lines {
  const features = featuresOf(message).map((name) => `${name}: ${p.value(name)}`);
  const call = `} = ${PURE} ${p.value("$struct")}(${layoutName(message)}, ${features.length > 0 ? `{ ${features.join(", ")} }` : "{}"}`;
  const values = message.constants.map((constant) => `${constant.name}: ${constantValue(p, constant.value)},`);
  // With this, a parent of object storage fails to compile.
  const table = `readonly $table: { readonly $layout: ${p.type("$Layout")} };`;
  return [classConstant(p, message), table, values.length > 0 ? [`${call}, {`, values, "});"] : `${call});`];
}
