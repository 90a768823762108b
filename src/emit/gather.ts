// The two methods with which `assign` writes a plain object into a message: see runtime/object/quick/assign.ts.

import type { FieldModel, MessageModel } from "../model/index.js";
import { factsOf } from "../model/scalars.js";
import { isOutside, isUnfit } from "./guard.js";
import { enclosed, type Lines, numeral, type Printer, wrapped } from "./printer.js";
import { initialLiteral, inOrderOfNumber, localFor, maskOf, presenceWords, resetValues, wordOf } from "./state.js";

/** The record has an element for each field, and then the words of presence bits and the cases of the oneofs. */
export function gatherMethods(p: Printer, message: MessageModel): Lines {
  const fields = inOrderOfNumber(message);
  const marks = [
    ...presenceWords(message).map((word) => ({ name: word, local: localFor(word), start: " = 0" })),
    ...message.oneofs.map(({ name }) => ({ name, local: `_${name}`, start: ": unknown" })),
  ];
  const locals = [
    `m: ${p.type("$Plain")} = this`,
    "n = 0",
    ...marks.map(({ local, start }) => local + start),
    ...fields.map(({ name }, index) => `v${index} = o.${name}`),
  ];
  const record = [...fields.map((field, index) => final(field, `v${index}`)), ...marks.map(({ local }) => local)];
  const held = fields.filter((field) => initialLiteral(p, field) === undefined);
  const stores = fields.map((field, index) => store(p, field, `v[${index}]`));
  const direct = stores.filter((line) => !line.startsWith("if "));
  return [
    "$gather(o, to, depth) {",
    "if (depth < 0 || o.constructor !== Object) to.$giveUp();",
    wrapped(locals, ",").map((line) => `let ${line.replace(/,$/, "")};`),
    fields.map((field, index) => gather(p, field, `v${index}`)),
    "to.$keys(m, o, n);",
    enclosed("return [", record, "];"),
    "},",
    `$scatter(v${fields.some(isStoredByGatherer) ? ", to" : ""}) {`,
    `const m: ${p.type("$Plain")} = this${stores.some((line) => line.startsWith("float")) ? ", float = m.$ctx.$float" : ""};`,
    wrapped(
      [...direct, ...marks.map(({ name }, i) => `m.${name} = v[${fields.length + i}];`), ...resetValues(p, held)],
      "",
    ),
    "if (m.$unknown !== undefined) m.$unknown.$length = 0;",
    stores.filter((line) => line.startsWith("if ")),
    "},",
  ];
}

/** Which of the gatherer's methods deals with a field; or for a number or a bool, undefined. */
function jobOf(field: FieldModel): string | undefined {
  if (field.shape !== "singular") return field.shape;
  const { holder } = factsOf(field);
  return holder === "string" ? "text" : ["message", "bytes", "wide"].includes(holder) ? holder : undefined;
}

function isStoredByGatherer(field: FieldModel): boolean {
  return ![undefined, "text", "wide"].includes(jobOf(field));
}

/** Whether the field's child is sure to have these methods too. One from another file may be of another codec. */
function isAlike(p: Printer, { type }: FieldModel): boolean {
  return type.kind === "message" && type.message.desc?.file === p.file.desc && type.message.fields.length > 0;
}

/** Checks a value that was given, counts it, and notes that its field is present. */
function gather(p: Printer, field: FieldModel, value: string): string {
  const job = jobOf(field);
  const { name, oneof } = field;
  const child = (): string => `m.$_${name} ?? ${p.value("$spawn")}(m, ${field.number})`;
  const take = (): string => {
    if (job === "text" || job === "wide") return `to.$${job}(m.${name}, ${value});`;
    if (job !== "message") return `${value} = to.$${job}(m.${name}, ${value}${job === "bytes" ? "" : ", depth"});`;
    return isAlike(p, field)
      ? `${value} = (${child()}).$gather(${value}, to, depth - 1);`
      : `${value} = to.$message(${child()}, ${value}, depth - 1);`;
  };
  const faults = [
    oneof && `_${oneof.name}`,
    !job && isUnfit(value, field),
    job === "wide" && field.bounds.intBits && isOutside(`+${value}`, field),
  ].filter(Boolean);
  const steps = [
    "n++;",
    job && take(),
    faults.length > 0 && `if (${faults.join(" || ")}) to.$giveUp();`,
    oneof && `_${oneof.name} = "${name}";`,
    field.presence === "bit" && `${localFor(wordOf(field))} |= ${maskOf(field)};`,
  ];
  return `if (${value} !== undefined) { ${steps.filter(Boolean).join(" ")} }`;
}

/** A number or a bool as the message will hold it, or its default. The operators turn a negative zero into a plain one. */
function final(field: FieldModel, value: string): string {
  if (jobOf(field)) return value;
  const { holder, signed } = factsOf(field);
  if (holder === "bool") return field.initial ? `${value} !== false` : `${value} === true`;
  const initial = numeral((field.initial as number | undefined) ?? 0);
  if (holder === "real") return `${value} ?? ${initial}`;
  return `${initial === "0" ? value : `(${value} ?? ${initial})`} ${signed ? "|" : ">>>"} 0`;
}

function store(p: Printer, field: FieldModel, value: string): string {
  const job = jobOf(field);
  const property = `m.${field.name}`;
  if (job === undefined) {
    const { holder, bits } = factsOf(field);
    return holder === "real" && bits === 32
      ? `float[0] = ${value}; ${property} = float[0];`
      : `${property} = ${value};`;
  }
  if (job === "text")
    return `if (${value} !== undefined && !${property}.$fill(${value})) ${property}.$commit(${value});`;
  if (job === "wide") return `if (${value} !== undefined) ${property}.$set(${value});`;
  if (job !== "message")
    return `if (${value}) to.$store${job[0]!.toUpperCase()}${job.slice(1)}(${property}, ${value});`;
  const write = isAlike(p, field) ? `${property}.$scatter(${value}, to)` : `to.$storeMessage(${property}, ${value})`;
  return `if ((${property} = ${value} && m.$_${field.name})) ${write};`;
}
