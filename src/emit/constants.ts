import type { Value } from "../constants/types.js";
import type { ConstantModel, EnumModel } from "../model/index.js";
import { docsOf, jsDoc } from "./docs.js";
import { type Lines, numeral, type Printer, PURE, quote } from "./printer.js";
import { reflectedEnum } from "./reflection.js";

export function constantType(p: Printer, { kind }: Value): string {
  if (kind === "i64" || kind === "u64") return p.type(kind === "i64" ? "Int64" : "Uint64");
  return kind === "str" ? "string" : kind === "boolean" ? "boolean" : "number";
}

export function constantValue(p: Printer, { kind, value }: Value): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "number") return numeral(value);
  if (kind !== "i64" && kind !== "u64") return String(value);
  return `${PURE} new ${p.value(kind === "i64" ? "Int64" : "Uint64")}(${BigInt.asUintN(32, value)}, ${value >> 32n})`;
}

export function constantDocs({ value, note }: ConstantModel): Lines {
  return jsDoc([note, (value.kind === "i64" || value.kind === "u64") && `= ${value.value}`].filter(Boolean).join(" "));
}

export function exportedConstant(p: Printer, constant: ConstantModel): Lines {
  const { name, value } = constant;
  return [
    constantDocs(constant),
    `${p.export("const", name)}: ${constantType(p, value)} = ${constantValue(p, value)};`,
  ];
}

export function enumeration(p: Printer, model: EnumModel): Lines {
  const { desc, name, values } = model;
  return [
    docsOf(desc, `\`enum ${desc.typeName}\``),
    p.file.reflection
      ? reflectedEnum(p, model)
      : [
          `${p.export("const", name)} = {`,
          values.map((value, i) => [docsOf(desc.values[i]!), `${value.name}: ${value.number},`]),
          "} as const;",
        ],
    `${p.export("type", name)} = (typeof ${name})[keyof typeof ${name}];`,
  ];
}
