import type { DescField, DescMessage } from "@bufbuild/protobuf";
import { rootTypes, type Workload } from "../workloads/index.js";
import { type Plain, toPlain } from "../workloads/plain.js";
import { type Library, typeName, type UsedField } from "./library.js";
import { json } from "./peers.js";
import { printReaders, printWalks } from "./print-read.js";

/** Prints the module that a user of the library would write for this workload: a `Subject` of guest/contract.ts. */
export function printProgram(library: Library, workload: Workload, generated: string): string {
  const roots = rootTypes(workload);
  const fillers = [...usedFields(workload)].map(([type, fields]) => library.fill(type, fields));
  const codecs = roots.map((type) => {
    const messageType = library.typeOf?.(type) ?? "unknown";
    return `(function (setting) {
  ${library.codec(type)}
  const held: ${messageType}[] = [];
  let last: ${messageType};
  return {
    decode(input) { last = decode(input); },
    read(input) { return read${typeName(type)}(decode(input)); },
    encode(index: number) { return encode(held[index]); },
    fill(data) { return encode(fill(data)); },
    first(input) { last = decodeNew(input); },
    hold(input, data) { return held.push(${library.toEncode?.(type) ?? "decodeNew(input)"}) - 1; },
    digest() { return digest${typeName(type)}(last); },
    output,
    ${library.more?.(type) ?? ""}
  };
})`;
  });
  return [
    library.prelude(workload.schema, generated),
    printReaders(roots, library.reading, library.typeOf),
    printWalks("digestPlain", roots, json.reading),
    ...fillers,
    `export const codecs = [${codecs.join(",\n")}];`,
  ].join("\n");
}

/** An application sets the fields that it has data for, and tests only for those that it sometimes lacks. */
function usedFields(workload: Workload): Map<DescMessage, UsedField[]> {
  const instances = new Map<DescMessage, Plain[]>();
  function visit(type: DescMessage, plain: Plain): void {
    if (!instances.has(type)) instances.set(type, []);
    instances.get(type)!.push(plain);
    for (const field of type.fields) {
      for (const child of children(field, plain[field.localName])) visit(field.message!, child);
    }
  }
  for (const { type, bytes } of workload.samples) visit(type, toPlain(type, bytes, "entries"));

  return new Map(
    [...instances].map(([type, all]) => [
      type,
      type.fields
        .filter((field) => all.some((plain) => field.localName in plain))
        .map((field) => ({ field, always: all.every((plain) => field.localName in plain) })),
    ]),
  );
}

function children(field: DescField, value: unknown): Plain[] {
  if (!field.message || value === undefined) return [];
  if (field.fieldKind === "map") return (value as { value: Plain }[]).map((entry) => entry.value);
  return field.fieldKind === "list" ? (value as Plain[]) : [value as Plain];
}
