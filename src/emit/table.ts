import type { Argument, Call } from "../model/call.js";
import type { MessageModel } from "../model/index.js";
import { namesOf } from "../model/reflection.js";
import { rowsOf } from "../model/rows.js";
import { type Lines, numeral, type Printer, PURE, quote } from "./printer.js";

/** A message's field table, as an expression between `before` and `after`. */
export function table(p: Printer, message: MessageModel, before: string, after: string): Lines {
  if (!p.file.reflection) return fieldTable(p, message, before, after);
  const { typeName, rows, deprecated } = namesOf(message);
  const start = `${before}${PURE} ${p.value("$reflect")}(`;
  const middle = `, ${quote(typeName)}, () => [`;
  const end = `]${deprecated ? ", true" : ""})${after}`;
  if (rows.length === 0) return fieldTable(p, message, start, middle + end);
  return [fieldTable(p, message, start, middle), rows.map((each) => row(p, each)), end];
}

function fieldTable(p: Printer, message: MessageModel, before: string, after: string): Lines {
  const { checked, id } = message;
  const rest = id !== undefined ? `, ${checked}, ${id}` : checked ? ", true" : "";
  const start = `${before}${PURE} ${p.value("$table")}(() => [`;
  const end = `]${rest})${after}`;
  return message.fields.length === 0 ? start + end : [start, rowsOf(message).map((each) => row(p, each)), end];
}

export function row(p: Printer, call: Call): Lines {
  if (call.word !== "$oneof") return `${expression(p, call)},`;
  const [name, members, stem] = call.args as [string, Call[], string | undefined];
  return [
    `${p.value(call.word)}(${quote(name)}, [`,
    members.map((member) => row(p, member)),
    `]${stem === undefined ? "" : `, ${quote(stem)}`}),`,
  ];
}

function expression(p: Printer, argument: Argument): string {
  if (typeof argument === "string") return quote(argument);
  if (typeof argument === "number") return numeral(argument);
  if (typeof argument !== "object") return String(argument);
  if ("type" in argument) return p.reference(argument.type, false);
  const list = (args: readonly Argument[]): string => args.map((each) => expression(p, each)).join(", ");
  return "word" in argument ? `${p.value(argument.word)}(${list(argument.args)})` : `[${list(argument)}]`;
}
