import type { FieldModel, MessageModel, OneofModel } from "../model/index.js";
import { type Accessor, accessorsOf, oneofAccessor } from "./accessors.js";
import { constantDocs, constantType, constantValue } from "./constants.js";
import { decoder } from "./decoder.js";
import { docsOf, fieldDocs, jsDoc } from "./docs.js";
import { encoder } from "./encoder.js";
import { type Lines, type Printer, PURE, spaced } from "./printer.js";
import { resetter } from "./reset.js";
import { initialLiteral, presenceWords } from "./state.js";
import { table } from "./table.js";
import { propertyType } from "./types.js";

/** `optimize=speed`: a class with its own accessors, decoder and encoder. A map's entry is one without accessors. */
export function straightLineClass(p: Printer, message: MessageModel): Lines {
  const { desc, name, fields, oneofs, worstCase } = message;
  const method = ({ docs, signature, body }: Accessor): Lines => [docs, `${signature} {`, body(), "}"];
  const limit = (constant: string, value: number | false): string =>
    `static readonly ${constant}: ${value === false ? "undefined = undefined" : `number = ${value}`};`;
  const property = (field: FieldModel): Lines => [
    desc && fieldDocs(field),
    `readonly ${field.name}: ${propertyType(p, field)} = ${initialLiteral(p, field) ?? `${p.value("$make")}(this, ${field.number})`};`,
  ];
  const children = fields.filter((field) => field.shape === "singular" && field.type.kind === "message");
  return [
    desc && messageDocs(message),
    `${desc ? p.export("class", name) : `class ${name}`} extends ${p.value("Message")} {`,
    spaced([
      [
        limit("MAX_ENCODED_SIZE", worstCase.bounded && worstCase.encodedSize),
        limit("MAX_FOOTPRINT", worstCase.bounded && worstCase.footprint),
        message.constants.map((constant) => [
          constantDocs(constant),
          `static readonly ${constant.name}: ${constantType(p, constant.value)} = ${constantValue(p, constant.value)};`,
        ]),
        // Without the parentheses, tsc drops the pure annotation along with the type.
        table(p, message, `static readonly $table: ${p.type("$Table")} = (`, ");"),
      ],
      [fields.map(property), oneofs.map((oneof) => [oneofDocs(oneof), `${caseProperty(oneof)} = undefined;`])],
      [
        presenceWords(message).map((word) => `${word}: number = 0;`),
        children.map((field) => `$_${field.name}: ${propertyType(p, field)} = undefined;`),
      ],
      ...(desc ? accessors(p, message).map(method) : []),
      resetter(p, message),
      decoder(p, message),
      encoder(p, message),
    ]),
    "}",
  ];
}

/** `optimize=size`: the types, and the table that the runtime makes the class from. */
export function tableClass(p: Printer, message: MessageModel): Lines {
  const { desc, name, fields, oneofs, constants, worstCase } = message;
  const define = `${PURE} ${p.value("$define")}(`;
  if (!desc) return table(p, message, `const ${name}: ${p.type("MessageClass")} = ${define}`, ");");
  const limit = worstCase.bounded ? "number" : "undefined";
  const rest = worstCase.bounded
    ? [worstCase.encodedSize, worstCase.footprint]
    : constants.length > 0
      ? [limit, limit]
      : [];
  const values = constants.map((constant) => `${constant.name}: ${constantValue(p, constant.value)},`);
  const after = rest.map((argument) => `, ${argument}`).join("");
  return [
    messageDocs(message),
    `${p.export("interface", name)} extends ${p.type("Message")} {`,
    spaced([
      [
        fields.map((field) => [fieldDocs(field), `readonly ${field.name}: ${propertyType(p, field)};`]),
        oneofs.map((oneof) => [oneofDocs(oneof), `${caseProperty(oneof)};`]),
      ],
      accessors(p, message).map(({ docs, signature }) => [docs, `${signature};`]),
    ]),
    "}",
    "",
    jsDoc(desc.deprecated && "@deprecated"),
    `${p.export("const", name)}: ${p.type("MessageClass")}<${name}> & {`,
    `readonly MAX_ENCODED_SIZE: ${limit};`,
    `readonly MAX_FOOTPRINT: ${limit};`,
    constants.map((constant) => [
      constantDocs(constant),
      `readonly ${constant.name}: ${constantType(p, constant.value)};`,
    ]),
    table(p, message, `} = ${define}`, constants.length > 0 ? `${after}, {` : `${after});`),
    constants.length > 0 && [values, "});"],
  ];
}

function accessors(p: Printer, message: MessageModel): Accessor[] {
  return [
    ...message.fields.flatMap((field) => accessorsOf(p, message, field)),
    ...message.oneofs.map((oneof) => oneofAccessor(p, message, oneof)),
  ];
}

function messageDocs({ desc }: MessageModel): Lines {
  return docsOf(desc!, `\`message ${desc!.typeName}\``);
}

function oneofDocs({ desc }: OneofModel): Lines {
  return docsOf(desc, `The active member of \`oneof ${desc.name}\`.`);
}

function caseProperty({ name, members }: OneofModel): string {
  return `readonly ${name}: ${members.map((member) => `"${member.name}"`).join(" | ")} | undefined`;
}
