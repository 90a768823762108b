import type { EnumModel } from "../model/index.js";
import { enumNamesOf } from "../model/reflection.js";
import { docsOf } from "./docs.js";
import { type Lines, type Printer, PURE, quote } from "./printer.js";

/** An enum object that knows its names. Its type is that of the plain one. */
export function reflectedEnum(p: Printer, model: EnumModel): Lines {
  const { typeName, prefix, rows, traits } = enumNamesOf(model);
  const extras = Object.entries(traits).map(([key, value]) => `${key}: ${literal(value)}`);
  return [
    `${p.export("const", model.name)}: {`,
    model.values.map(({ name, number }, i) => [docsOf(model.desc.values[i]!), `readonly ${name}: ${number};`]),
    `} = ${PURE} ${p.value("$enumType")}(${quote(typeName)}, ${quote(prefix)}, [`,
    rows.map((row) => `${literal(row)},`),
    `]${extras.length > 0 ? `, { ${extras.join(", ")} }` : ""});`,
  ];
}

function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  return typeof value === "string" ? quote(value) : String(value);
}
