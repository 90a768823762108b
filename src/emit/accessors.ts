import { FLOAT_OVERFLOW } from "../../runtime/protocol/numbers.js";
import { verbsOf } from "../model/fields.js";
import type { FieldModel, MessageModel, OneofModel } from "../model/index.js";
import { closedValuesOf, factsOf, rangeOf } from "../model/scalars.js";
import { jsDoc } from "./docs.js";
import type { Lines, Printer } from "./printer.js";
import { isPresent, isUndeclared, markPresent, resetValue } from "./state.js";
import { inputType, mutableType, valueType } from "./types.js";

/** A method. The table codec prints only its signature. */
export interface Accessor {
  readonly docs: Lines;
  readonly signature: string;
  body(): Lines;
}

export function accessorsOf(p: Printer, message: MessageModel, field: FieldModel): Accessor[] {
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

export function oneofAccessor(p: Printer, message: MessageModel, oneof: OneofModel): Accessor {
  const body = (): Lines => [
    open(p, message),
    `switch (m.${oneof.name}) {`,
    oneof.members.map((field) => [`case "${field.name}": {`, resetValue(p, "m", field), "break;", "}"]),
    "}",
    `m.${oneof.name} = undefined;`,
  ];
  return { docs: [], signature: `clear${oneof.stem}(): void`, body };
}

/** Declares `m`, the message with its properties writable. */
export function open(p: Printer, message: MessageModel): string {
  return `const m = this as ${p.type("$Open")}<${message.name}>;`;
}

function ensure(p: Printer, message: MessageModel, field: FieldModel): Lines {
  const { name, number } = field;
  return [
    `if (this.${name} !== undefined) return this.${name};`,
    `const spare = this.$_${name};`,
    `if (spare === undefined) return ${p.value("$ensure")}(this, ${number});`,
    "spare.$reset();",
    open(p, message),
    markPresent("m", field),
    `m.${name} = spare;`,
    "return spare;",
  ];
}

function setter(p: Printer, message: MessageModel, field: FieldModel): Lines {
  const { holder, bits, signed } = factsOf(field);
  const store = (value: string): Lines => [
    open(p, message),
    markPresent("m", field),
    `m.${field.name} = ${value};`,
    "return 0;",
  ];
  const refuseIf = (test: string): string => `if (${test}) return ${p.value("$refuse")}(value);`;
  if (holder === "bool")
    return [`if (typeof value !== "boolean") return ${p.value("Status")}.InvalidArgument;`, store("value")];
  if (holder === "real" && bits === 64) return [refuseIf('typeof value !== "number"'), store("value")];
  if (holder === "real") {
    const overflows = `(value >= ${FLOAT_OVERFLOW} || value <= -${FLOAT_OVERFLOW}) && value - value === 0`;
    return [
      refuseIf(`typeof value !== "number" || (${overflows})`),
      "const float = this.$ctx.$float;",
      "float[0] = value;",
      store("float[0]!"),
    ];
  }
  if (holder === "integer") {
    const tests = ["whole !== value"];
    const closed = closedValuesOf(field);
    const [min, max] = rangeOf(field);
    if (closed) tests.push(isUndeclared(closed));
    if (field.bounds.intBits) tests.push(signed ? `value < ${min} || value > ${max}` : `value > ${max}`);
    return [
      `const whole = typeof value === "number" ? ${signed ? "value | 0" : "value >>> 0"} : 0;`,
      refuseIf(tests.join(" || ")),
      store(field.type.kind === "enum" ? `whole as ${valueType(p, field)}` : "whole"),
    ];
  }
  if (field.bounds.intBits) return `return ${p.value("$set")}(this, ${field.number}, value);`;
  const cell = `this.${field.name}`;
  const write = holder === "string" ? `${cell}.$fill(value) ? 0 : ${cell}.$set(value)` : `${cell}.$set(value)`;
  if (field.presence === "implicit") return `return ${write};`;
  return [
    `const status = ${write};`,
    "if (status !== 0) return status;",
    open(p, message),
    markPresent("m", field),
    "return 0;",
  ];
}
