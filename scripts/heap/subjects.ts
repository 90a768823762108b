// Builds what is measured: one library's script for one program, and the lines that drive it.

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import type { EngineName } from "../../src/bundle/engines.js";
import { bundle } from "../../src/bundle/index.js";
import { generateFiles, withNeededImports, writeFiles } from "../../src/cli/generate-files.js";
import { loadSchemas } from "../../src/schema/schemas.js";
import { pbfScripts } from "./pbf.js";
import type { Program } from "./programs.js";

export const libraries = ["memory", "size", "speed", "pbf"] as const;
export type Library = (typeof libraries)[number];

export interface Subject {
  /** The library and the program, as they would go to this engine. */
  script(target: EngineName): Promise<string>;
  /** Lines to put after the script. They use it `rounds` times over, and print a result. */
  driver(rounds: number): string;
  /** What a right run prints, where that is known beforehand. */
  readonly expected?: string;
  /** The first input, where the script has `decode` and `encode`. */
  readonly input?: Uint8Array;
  footprint?(): Promise<number>;
}

/** A user's own entry, which does its work as it loads. */
export function entrySubject(entry: string): Subject {
  return { script: bundler(entry), driver: () => "" };
}

/** `folder` is an empty one to work in. It has to last as long as the subject is used. */
export async function programSubject(program: Program, library: Library, folder: string): Promise<Subject> {
  mkdirSync(join(folder, "proto"), { recursive: true });
  const root = program.schemas(join(folder, "proto"));
  const schemas = loadSchemas([root]);
  const inputs = program.inputs(schemas.registry.getMessage(program.typeName)!);
  const name = program.typeName.split(".").pop()!;
  const common = { driver: (rounds: number) => driver(inputs, rounds), input: inputs[0]! };
  // pbf writes some fields that were absent, so its bytes are not the input's.
  if (library === "pbf") return { ...common, script: pbfScripts(program, name, root, folder) };

  const { files } = await generateFiles(schemas, withNeededImports(schemas.files), `optimize=${library}`);
  writeFiles(folder, files);
  const imported = `import { ${name} } from "./${program.file.replace(/\.proto$/, "_bb.js")}";`;
  writeFileSync(join(folder, "main.ts"), `${imported}\n${entryOf(program, name)}`);
  writeFileSync(join(folder, "footprint.ts"), `${imported} export const bytes = ${name}.MAX_FOOTPRINT;`);
  const footprint = async (): Promise<number> =>
    runInNewContext(`${await bundler(join(folder, "footprint.ts"))("es5")};bytes`);
  return { ...common, script: bundler(join(folder, "main.ts")), expected: expectedOf(inputs), footprint };
}

function bundler(entry: string): Subject["script"] {
  const made = new Map<EngineName, string>();
  return async (engine) => {
    if (!made.has(engine)) made.set(engine, (await bundle({ entry, engine })).code);
    return made.get(engine)!;
  };
}

function entryOf({ read, reserves, outputBytes }: Program, name: string): string {
  return `import { Context, FixedAllocator, isFailure, Writer } from "boundbuf";
import { toObject } from "boundbuf/object";

const message = ${name}.create(new Context(new FixedAllocator(${name}.MAX_FOOTPRINT)));
const writer = new Writer(new Uint8Array(${outputBytes ?? `${name}.MAX_ENCODED_SIZE`}));
${reserves ? 'if (message.reserve()) throw new Error("reserve() failed");' : ""}

export function decode(bytes: Uint8Array): number {
  const status = message.parseFrom(bytes);
  if (status) return status;
  ${read}
}

export function encode(): Uint8Array | number {
  writer.reset();
  return message.serialize(writer) || writer.view();
}
`;
}

/**
 * Prints the sum of the bytes that the last round wrote, which does not depend on the order of fields, and the count of
 * inputs for which `decode` gave a positive number. The inputs are text, which an engine can leave in flash.
 */
function driver(inputs: readonly Uint8Array[], rounds: number): string {
  const text = inputs.map((input) => Buffer.from(input).toString("hex")).join(" ");
  // With many inputs, a round is long enough to count for several.
  const times = Math.ceil(rounds / inputs.length);
  return `(function(t){for(var r=0,s,k;r<${times};r++){s=k=0;for(var p=0,e,b,i;p<t.length;p=e+1){
e=t.indexOf(" ",p);b=new Uint8Array((e-p)/2);for(i=0;i<b.length;i++)b[i]=parseInt(t.substring(p+2*i,p+2*i+2),16);
if(decode(b)>0)k++;b=encode();for(i=0;i<b.length;i++)s+=b[i]}}print(k+" "+s)})("${text} ");`;
}

function expectedOf(inputs: readonly Uint8Array[]): string {
  return `${inputs.length} ${Buffer.concat(inputs).reduce((sum, byte) => sum + byte, 0)}\n`;
}
