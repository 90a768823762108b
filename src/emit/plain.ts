// The methods that name a message's properties for `boundbuf/object`: see runtime/tree/plain-methods.ts.

import type { FieldModel, MessageModel } from "../model/index.js";
import { factsOf } from "../model/scalars.js";
import { gatherMethods } from "./gather.js";
import { enclosed, flatten, type Lines, type Printer, wrapped } from "./printer.js";
import { inOrderOfNumber, isPresent } from "./state.js";

/** These describe schemas, and are seldom turned into plain objects. They are most of `boundbuf/wkt`, and do without. */
const DESCRIBING_FILES = /^google\/protobuf\/(api|type|source_context)$/;

/** A map's entry needs none of the methods, since it never becomes an object of its own. */
export function plainMethods(p: Printer, message: MessageModel): Lines {
  const fields = inOrderOfNumber(message);
  if (message.desc === undefined || fields.length === 0 || DESCRIBING_FILES.test(message.desc.file.name)) return [];
  const value = (field: FieldModel): string => `v[${fields.indexOf(field)}]`;
  const copies = fields.some((field) => copyOf(field).startsWith("to."));
  const copied = plainObject(p, fields, copyOf, (field) => isPresent("this", field));
  const packed = plainObject(p, fields, value, (field) => `${value(field)} !== undefined`);
  const puts = fields.map(({ name }, index) => `if ((v = o.${name}) !== undefined) n += put[${index}]!(v);`);
  return [
    method(`$toPlain(${copies ? "to" : ""})`, copied),
    method("$pack(v)", packed),
    method("$putEach(o, put)", [
      "if (o.constructor !== Object) return -1;",
      "let n = 0, v: unknown;",
      wrapped(puts.reverse(), ""),
      "return n;",
    ]),
    gatherMethods(p, message),
  ];
}

function method(head: string, body: Lines): Lines {
  const lines = flatten(body);
  return lines.length === 1 ? `${head} { ${lines[0]} },` : [`${head} {`, lines, "},"];
}

/** V8 moves an object's properties for every third that is added. Beyond this many, a second literal is worth its text. */
const MOST_ADDED = 5;

/**
 * Its keys are in order of number. So the literal ends before the first field that may be absent, unless there are only
 * one or two of those, and they are there.
 */
function plainObject(
  p: Printer,
  fields: readonly FieldModel[],
  value: (field: FieldModel) => string,
  isThere: (field: FieldModel) => string,
): Lines {
  const firstExplicit = fields.findIndex(({ presence }) => presence !== "implicit");
  const members = fields
    .slice(0, firstExplicit < 0 ? undefined : firstExplicit)
    .map((field) => `${field.name}: ${value(field)}`);
  if (firstExplicit < 0) return enclosed("return {", members, "};");
  // Statements share a line only with their own kind, so that none seems to stand under another's test.
  const runs: string[][] = [];
  fields.slice(firstExplicit).forEach((field, i, all) => {
    const isImplicit = field.presence === "implicit";
    if (i === 0 || isImplicit !== (all[i - 1]!.presence === "implicit")) runs.push([]);
    runs.at(-1)!.push(`${isImplicit ? "" : `if (${isThere(field)}) `}o.${field.name} = ${value(field)};`);
  });
  const start = `const o: ${p.type("$Plain")} = {`;
  const optional = fields.filter(({ presence }) => presence !== "implicit");
  const isWorthALiteral =
    optional.length <= 2 && !optional.some(({ oneof }) => oneof) && fields.length - firstExplicit > MOST_ADDED;
  const whole = fields.map((field) => `${field.name}: ${value(field)}`);
  return [
    isWorthALiteral && enclosed(`if (${optional.map(isThere).join(" && ")}) return {`, whole, "};"),
    enclosed(start, members, "};"),
    runs.map((run) => wrapped(run, "")),
    "return o;",
  ];
}

function copyOf(field: FieldModel): string {
  const property = `this.${field.name}`;
  const { holder } = factsOf(field);
  const by = (job: string): string => `to.$${job}(${property})`;
  if (field.shape === "map") return by("map");
  if (field.shape === "list")
    return by(holder === "message" ? "messages" : holder === "integer" || holder === "real" ? "numbers" : "list");
  if (holder === "string") return `${property}.toJSON()`;
  return holder === "message" || holder === "wide" || holder === "bytes" ? by(holder) : property;
}
