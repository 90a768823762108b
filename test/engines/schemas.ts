// The schemas of the test programs. A struct has bounds and no cycles, so `optimize=memory` gets variants of them.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../src/support/package.js";
import { generate } from "../support/generate.js";

export const schemas = ["test/cases/wire.proto", "test/engines/programs/kinds.proto"];

/** The parameter that gives what the bounded variants must do. */
export const BOUNDED_ORACLE = "optimize=speed,default_max_bytes=48,default_max_count=6";

export function isBounded(codec: string): boolean {
  return codec === "optimize=memory" || codec === BOUNDED_ORACLE;
}

/** Where a message holds itself, it holds a copy that lacks those fields. */
function unrolled(path: string, name: string): string {
  const text = readFileSync(join(packageRoot, path), "utf8");
  const message = new RegExp(`^message ${name} \\{.*?^\\}\n`, "ms").exec(text)![0];
  const holdsItself = new RegExp(`(?<!message )\\b${name}\\b`, "g");
  const inner = message.split("\n").filter((line) => !line.match(holdsItself));
  return text
    .replace(message, message.replace(holdsItself, "Inner") + inner.join("\n").replace(name, "Inner"))
    .replace(/\bInner\b/g, `Inner${name}`);
}

/** Room for the longest texts, in a struct of which two fit the largest buffer on Espruino. */
const KINDS_BOUNDS = `engines.InnerKinds.string max_length:400
engines.Kinds.string max_length:2000
engines.Kinds.ByNameEntry.key max_length:2000
engines.Kinds.by_name max_count:2
engines.Kinds.children max_count:1
engines.Kinds.by_number max_count:1`;

/** The field by which each chain of messages nests, with the number that it has in `Kinds`. */
const links = {
  children: (next: string) => `${next} child = 40`,
  lists: (next: string) => `repeated ${next} children = 41`,
  maps: (next: string) => `map<int32, ${next}> by_number = 42`,
  groups: (next: string) => `${next} group = 43 [features.message_encoding = DELIMITED]`,
};

/** For each way to nest, a chain of types that goes past this depth. A map takes two levels. */
function chains(depth: number): string {
  const messages = Object.entries(links).flatMap(([name, link]) => {
    const length = (name === "maps" ? depth >> 1 : depth) + 3;
    return Array.from({ length }, (_, level) => {
      const next = level + 1 < length ? `${link(`${name}_${level + 1}`)};` : "";
      return `message ${name}_${level} { double double = 12; string string = 14; repeated uint32 uint32s = 20; ${next} }`;
    });
  });
  return `edition = "2023"; package chains;\n${messages.join("\n")}`;
}

/** The generated code, and nesting.ts, which tells depth.ts what it can nest to `deepest` and beyond. */
export async function generatedFor(codec: string, deepest: number): Promise<Map<string, string>> {
  if (!isBounded(codec)) {
    const nesting = `import { Kinds } from "./kinds_bb.js";
      export const roots = { children: Kinds, lists: Kinds, maps: Kinds, groups: Kinds };
      export const unknownFields = "keep", levelsBeyond = ${deepest < 100 ? 32 : 200};`;
    return new Map([...(await generate(schemas, `${codec},reflection=true`)).files, ["nesting.ts", nesting]]);
  }
  const sources = {
    "wire.proto": unrolled(schemas[0], "Wide"),
    "kinds.proto": unrolled(schemas[1], "Kinds"),
    "wire.options": "*.s max_length:128",
    "kinds.options": KINDS_BOUNDS,
    "chains.proto": chains(deepest),
    "chains.options": "*.string max_length:4\n*.uint32s max_count:4\n*.children max_count:1\n*.by_number max_count:1",
  };
  const parameter = `${BOUNDED_ORACLE.replace("optimize=speed", codec.split(",")[0])},reflection=true`;
  const nesting = `import { children_0, groups_0, lists_0, maps_0 } from "./chains_bb.js";
    export const roots = { children: children_0, lists: lists_0, maps: maps_0, groups: groups_0 };
    export const unknownFields = "skip", levelsBeyond = 2;`;
  return new Map([...(await generate(sources, parameter)).files, ["nesting.ts", nesting]]);
}
