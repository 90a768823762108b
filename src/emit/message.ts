import { entryOf } from "../model/fields.js";
import type { FieldModel, MessageModel } from "../model/index.js";
import { factsOf } from "../model/scalars.js";
import { type Accessor, accessorsOf } from "./accessors.js";
import { constantDocs, constantType, constantValue } from "./constants.js";
import { decoder } from "./decoder.js";
import { encoder } from "./encoder.js";
import { classConstant, messageDocs, messageInterface, properties, stateProperties } from "./interface.js";
import { jsonMethod } from "./json.js";
import { plainMethods } from "./plain.js";
import { flatten, type Lines, type Printer, PURE, spaced } from "./printer.js";
import { resetter } from "./reset.js";
import { initialLiteral } from "./state.js";
import { table } from "./table.js";

/** A message's code in two parts: what its users read, and what stands below that of all the file's messages. */
export interface PrintedMessage {
  readonly face: Lines;
  readonly codec: Lines;
}

/** `optimize=speed`: a class with its accessors, and below, the codec that it is linked to when it is defined. */
export function straightLineMessage(p: Printer, message: MessageModel): PrintedMessage {
  const entries = entriesOf(message).flatMap((entry) => [straightLineClass(p, entry), codec(p, entry)]);
  return { face: straightLineClass(p, message), codec: spaced([codec(p, message), ...entries]) };
}

/** This name is free: none from a schema starts with `$`, and none of the runtime has an underscore after a word. */
function codecName({ name }: MessageModel): string {
  return `$codec_${name}`;
}

/** A map's entry is a class without accessors. */
function straightLineClass(p: Printer, message: MessageModel): Lines {
  const { desc, name, worstCase } = message;
  const limit = (constant: string, value: number | false): string =>
    `static readonly ${constant}: ${value === false ? "undefined = undefined" : `number = ${value}`};`;
  return [
    desc && messageDocs(message),
    `${desc ? p.export("class", name) : `class ${name}`} extends ${p.value("Message")} {`,
    spaced([
      properties(p, message, (field) => initialLiteral(p, field) ?? holderFor(p, field)),
      desc && accessorsOf(p, message).map(method),
      [
        limit("MAX_ENCODED_SIZE", worstCase.bounded && worstCase.encodedSize),
        limit("MAX_FOOTPRINT", worstCase.bounded && worstCase.footprint),
        message.constants.map((constant) => [
          constantDocs(constant),
          `static readonly ${constant.name}: ${constantType(p, constant.value)} = ${constantValue(p, constant.value)};`,
        ]),
        // Without the parentheses, tsc drops the pure annotation along with the type. Without the arrow, Rollup
        // keeps an unused class, and given `this`, Rolldown does.
        `static readonly $table: ${p.type("$Table")} = (${PURE} ${p.value("$link")}(() => ${name}, ${codecName(message)}));`,
        stateProperties(p, message).map(([property, type, initial]) => `${property}: ${type} = ${initial};`),
      ],
    ]),
    "}",
  ];
}

/** The expression that makes the object for a field's value. */
function holderFor(p: Printer, field: FieldModel): string {
  const { holder, signed } = factsOf(field);
  if (holder === "wide" && field.shape === "singular" && field.initial === undefined)
    return `new ${p.value(signed ? "Int64" : "Uint64")}()`;
  return `${p.value("$make")}(this, ${field.number})`;
}

function method({ docs, signature, body }: Accessor): Lines {
  const lines = flatten(body());
  return [docs, lines.length === 1 ? `${signature} { ${lines[0]} }` : [`${signature} {`, lines, "}"]];
}

/** A function's declaration is hoisted, so the class above can name it while it is being defined. */
function codec(p: Printer, message: MessageModel): Lines {
  const { desc, name } = message;
  return [
    `${desc ? p.export("interface", name) : `interface ${name}`} extends ${p.type("$Linked")} {}`,
    `function ${codecName(message)}(): ${p.type("$Codec")}<${name}> {`,
    "return {",
    table(p, message, "$table: ", ","),
    decoder(p, message),
    encoder(p, message),
    resetter(p, message),
    plainMethods(p, message),
    jsonMethod(p, message),
    "};",
    "}",
  ];
}

/** `optimize=size`: the type, and the table that the runtime makes the class from. */
export function tableMessage(p: Printer, message: MessageModel): PrintedMessage {
  const { constants, worstCase } = message;
  const define = `${PURE} ${p.value("$define")}(`;
  const limits = worstCase.bounded
    ? `, ${worstCase.encodedSize}, ${worstCase.footprint}`
    : constants.length > 0
      ? ", undefined, undefined"
      : "";
  const values = constants.map((constant) => `${constant.name}: ${constantValue(p, constant.value)},`);
  const definition = [
    classConstant(p, message),
    table(p, message, `} = ${define}`, constants.length > 0 ? `${limits}, {` : `${limits});`),
    constants.length > 0 && [values, "});"],
  ];
  const entries = entriesOf(message).map((entry) =>
    table(p, entry, `const ${entry.name}: ${p.type("MessageClass")} = ${define}`, ");"),
  );
  return { face: [messageInterface(p, message), "", definition], codec: spaced(entries) };
}

function entriesOf(message: MessageModel): MessageModel[] {
  return message.fields.filter((field) => field.shape === "map").map(entryOf);
}
