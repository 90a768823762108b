import { FLOAT_OVERFLOW } from "../../runtime/protocol/numbers.js";
import { verbsOf } from "../model/fields.js";
import type { FieldModel, MessageModel, OneofModel } from "../model/index.js";
import { closedValuesOf, factsOf } from "../model/scalars.js";
import { jsDoc } from "./docs.js";
import { isOutside } from "./guard.js";
import { type Lines, type Printer, when } from "./printer.js";
import { isPresent, isUndeclared, markPresent, resetValues } from "./state.js";
import { inputType, mutableType, valueType } from "./types.js";

/** A method. An interface has only its signature. */
export interface Accessor {
  readonly docs: Lines;
  readonly signature: string;
  body(): Lines;
}

/** The methods of a message's fields, and then of its oneofs. */
export function accessorsOf(p: Printer, message: MessageModel): Accessor[] {
  return [
    ...message.fields.flatMap((field) => fieldAccessors(p, message, field)),
    ...message.oneofs.map((oneof) => oneofAccessor(p, message, oneof)),
  ];
}

function fieldAccessors(p: Printer, message: MessageModel, field: FieldModel): Accessor[] {
  const docs = jsDoc(field.desc.deprecated && "@deprecated");
  return verbsOf(field).map((verb) => {
    const [rest, body] = accessor(p, message, field, verb);
    return { docs, signature: verb + field.stem + rest, body };
  });
}

function accessor(p: Printer, message: MessageModel, field: FieldModel, verb: string): [string, () => Lines] {
  const { name, number } = field;
  switch (verb) {
    case "has":
      return ["(): boolean", () => `return ${isPresent("this", field)};`];
    case "set":
      return [`(value: ${inputType(p, field)}): ${p.type("Status")}`, () => setter(p, message, field)];
    case "ensure":
      return [`(): ${p.type("Result")}<${valueType(p, field)}>`, () => ensure(p, message, field)];
    case "mutable":
      if (field.shape !== "singular")
        return [`(): ${mutableType(p, field)}`, () => `return this.${name} as ${mutableType(p, field)};`];
      return [
        `(): ${p.type("Result")}<${p.type("MutableBytes")}>`,
        () => `return ${p.value("$mutableBytes")}(this, ${number});`,
      ];
    default:
      return ["(): void", () => `${p.value("$clear")}(this, ${number});`];
  }
}

function oneofAccessor(p: Printer, message: MessageModel, oneof: OneofModel): Accessor {
  const body = (): Lines => [
    `const m = this as unknown as ${p.type("$Inside")}<${message.name}>;`,
    `switch (m.${oneof.name}) {`,
    oneof.members.map((field) => `case "${field.name}": ${resetValues(p, [field]).join(" ")} break;`),
    "}",
    `m.${oneof.name} = undefined;`,
  ];
  return { docs: [], signature: `clear${oneof.stem}(): void`, body };
}

/** `this`, with its properties writable. */
function open(p: Printer, message: MessageModel): string {
  return `this as ${p.type("$Open")}<${message.name}>`;
}

/** Makes a field present, and gives it a value if it holds one directly. */
function store(p: Printer, message: MessageModel, field: FieldModel, value?: string): Lines {
  const assign = (m: string): Lines => value && `${m}.${field.name} = ${value};`;
  if (field.oneof) return [`const m = ${open(p, message)};`, markPresent("m", field), assign("m")];
  return [markPresent("this", field), value && assign(`(${open(p, message)})`)];
}

function ensure(p: Printer, message: MessageModel, field: FieldModel): Lines {
  const { name, number } = field;
  return [
    `const spare = this.$_${name};`,
    `if (spare === undefined || spare === this.${name}) return spare ?? ${p.value("$ensure")}(this, ${number});`,
    "spare.$reset();",
    store(p, message, field, "spare"),
    "return spare;",
  ];
}

function setter(p: Printer, message: MessageModel, field: FieldModel): Lines {
  const { holder, bits, signed } = factsOf(field);
  const accept = (value: string): Lines => [store(p, message, field, value), "return 0;"];
  const refused = (status: string): string => `${p.value("$refused")}(this, ${field.number}, ${status})`;
  const refuseIf = (...tests: (string | undefined)[]): string =>
    `if (${['typeof value !== "number"', ...tests].filter(Boolean).join(" || ")}) return ${refused(`${p.value("$refuse")}(value)`)};`;
  if (holder === "bool")
    return [
      `if (typeof value !== "boolean") return ${refused(`${p.value("Status")}.InvalidArgument`)};`,
      accept("value"),
    ];
  if (holder === "real" && bits === 64) return [refuseIf(), accept("value")];
  if (holder === "real") {
    return [
      refuseIf(`((value >= ${FLOAT_OVERFLOW} || value <= -${FLOAT_OVERFLOW}) && value - value === 0)`),
      "const float = this.$ctx.$float;",
      "float[0] = value;",
      accept("float[0]!"),
    ];
  }
  if (holder === "integer") {
    const closed = closedValuesOf(field);
    // Storing this in place of `value` turns a negative zero into a plain one.
    const whole = signed ? "(value | 0)" : "value >>> 0";
    return [
      refuseIf(
        `${whole} !== value`,
        closed && isUndeclared("value", closed),
        field.bounds.intBits && isOutside("value", field),
      ),
      accept(field.type.kind === "enum" ? `${whole} as ${valueType(p, field)}` : whole.replace(/[()]/g, "")),
    ];
  }
  if (field.bounds.intBits) return `return ${p.value("$set")}(this, ${field.number}, value);`;
  const cell = `this.${field.name}`;
  const write = holder === "string" ? `${cell}.$fill(value) ? 0 : ${cell}.$set(value)` : `${cell}.$set(value)`;
  // A string or bytes value knows its field, and reports for itself.
  if (holder !== "string" && holder !== "bytes")
    return [
      `const status = ${write};`,
      `if (status !== 0) return ${refused("status")};`,
      store(p, message, field),
      "return 0;",
    ];
  if (field.presence === "implicit") return `return ${write};`;
  if (!field.oneof)
    return [`const status = ${write};`, when("status === 0", store(p, message, field)), "return status;"];
  return [`const status = ${write};`, "if (status !== 0) return status;", store(p, message, field), "return 0;"];
}
