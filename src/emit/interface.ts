// What a message shows to its users, whichever way it is stored.

import type { FieldModel, MessageModel, OneofModel } from "../model/index.js";
import { accessorsOf } from "./accessors.js";
import { constantDocs, constantType } from "./constants.js";
import { docsOf, fieldDocs, jsDoc } from "./docs.js";
import { type Lines, type Printer, spaced } from "./printer.js";
import { presenceWords } from "./state.js";
import { propertyType } from "./types.js";

export function messageDocs({ desc }: MessageModel): Lines {
  return docsOf(desc!, `\`message ${desc!.typeName}\``);
}

/** A message's properties. In a class, `initial` gives each field's first value. */
export function properties(p: Printer, message: MessageModel, initial?: (field: FieldModel) => string): Lines {
  return [
    message.fields.map((field) => [
      message.desc && fieldDocs(field),
      `readonly ${field.name}: ${propertyType(p, field)}${initial ? ` = ${initial(field)}` : ""};`,
    ]),
    message.oneofs.map((oneof) => [
      docsOf(oneof.desc, `The active member of \`oneof ${oneof.desc.name}\`.`),
      `readonly ${oneof.name}: ${caseType(oneof)}${initial ? " = undefined" : ""};`,
    ]),
  ];
}

function caseType({ members }: OneofModel): string {
  return `${members.map((member) => `"${member.name}"`).join(" | ")} | undefined`;
}

/** The properties in which a class of `optimize=speed` keeps its state, each with its type and its first value. */
export function stateProperties(p: Printer, message: MessageModel): [name: string, type: string, initial: string][] {
  const children = message.fields.filter((field) => field.shape === "singular" && field.type.kind === "message");
  return [
    ...presenceWords(message).map((word): [string, string, string] => [word, "number", "0"]),
    ...children.map((field): [string, string, string] => [`$_${field.name}`, propertyType(p, field), "undefined"]),
  ];
}

/**
 * The type of a message whose class the runtime makes. With `isTwin` it also declares what is internal to the class of
 * its name in `boundbuf/wkt`, so that a program may use either as the type of both.
 */
export function messageInterface(p: Printer, message: MessageModel, isTwin: boolean = false): Lines {
  return [
    messageDocs(message),
    `${p.export("interface", message.name)} extends ${p.type(isTwin ? "$WellKnown" : "Message")} {`,
    spaced([
      properties(p, message),
      accessorsOf(p, message).map(({ docs, signature }) => [docs, `${signature};`]),
      isTwin && stateProperties(p, message).map(([name, type]) => `${name}: ${type};`),
    ]),
    "}",
  ];
}

/** The constant that holds such a class, with its type left open: the caller's next line starts with `} = `. */
export function classConstant(p: Printer, { desc, name, constants, worstCase }: MessageModel): Lines {
  const limit = worstCase.bounded ? "number" : "undefined";
  return [
    jsDoc(desc!.deprecated && "@deprecated"),
    `${p.export("const", name)}: ${p.type("MessageClass")}<${name}> & {`,
    `readonly MAX_ENCODED_SIZE: ${limit};`,
    `readonly MAX_FOOTPRINT: ${limit};`,
    constants.map((constant) => [
      constantDocs(constant),
      `readonly ${constant.name}: ${constantType(p, constant.value)};`,
    ]),
  ];
}
