import type { MethodModel, ServiceModel } from "../model/service.js";
import { docsOf } from "./docs.js";
import { type Lines, type Printer, quote } from "./printer.js";

/** A plain object, which needs only a type from `boundbuf/rpc`, and which a bundler drops when it is unused. */
export function serviceDescriptor(p: Printer, { desc, name, methods }: ServiceModel): Lines {
  return [
    docsOf(desc, `\`service ${desc.typeName}\``),
    `${p.export("const", name)}: {`,
    `readonly typeName: ${quote(desc.typeName)};`,
    "readonly methods: {",
    methods.map((method) => methodType(p, method)),
    "};",
    "} = {",
    `typeName: ${quote(desc.typeName)},`,
    "methods: {",
    methods.map((method) => methodValue(p, method)),
    "},",
    "};",
  ];
}

function methodType(p: Printer, { desc, name, input, output }: MethodModel): Lines {
  const type = p.import("Method", p.paths.runtime("rpc"), true);
  const parameters = [p.reference(input, false), p.reference(output, false), quote(desc.methodKind)];
  return [docsOf(desc), `readonly ${name}: ${type}<${parameters.join(", ")}>;`];
}

function methodValue(p: Printer, { desc, name, path, input, output }: MethodModel): Lines {
  return [
    `${name}: {`,
    `path: ${quote(path)},`,
    `kind: ${quote(desc.methodKind)},`,
    `input: ${p.reference(input, false)},`,
    `output: ${p.reference(output, false)},`,
    "},",
  ];
}
