import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BinaryWriter } from "@bufbuild/protobuf/wire";
import { nanopb } from "./ask-nanopb.js";

/**
 * Builds echo.c over the C code that nanopb wrote to `folder` for the given schemas. The function that it returns takes
 * pairs of a struct's name and an input. For each it gives what nanopb writes after reading it, or nanopb's error.
 */
export function buildEcho(folder: string, schemas: readonly string[], structs: readonly string[]) {
  const stems = schemas.map((name) => name.replace(/\.proto$/, ".pb"));
  for (const header of stems.map((stem) => join(folder, `${stem}.h`))) {
    // `enum_intsize` is written in C23. This is the same type for an older compiler.
    const sizedEnum = /typedef enum (\w+): (\w+) (\{[^}]*\}) (\w+);/g;
    writeFileSync(header, readFileSync(header, "utf8").replace(sizedEnum, "enum $1 $3; typedef $2 $4;"));
  }
  const rows = structs.map((name) => `{${name}_fields, sizeof(${name})}`);
  // One unit for all of them compiles several times as fast as one for each.
  const includes = stems.map((stem) => `#include "${stem}.c"\n`).join("");
  writeFileSync(join(folder, "types.h"), `${includes}#define TYPES ${rows.join(", ")}\n`);
  const program = join(folder, "echo");
  execFileSync("cc", [
    "-w",
    "-fmax-errors=1",
    join(import.meta.dirname, "echo.c"),
    `-I${folder}`,
    ...nanopb.compilerArgs,
    "-o",
    program,
  ]);

  return (inputs: readonly [string, Uint8Array][]): (Uint8Array | string)[] => {
    const writer = new BinaryWriter();
    for (const [struct, bytes] of inputs) writer.uint32(structs.indexOf(struct)).bytes(bytes);
    const printed = execFileSync(program, { input: writer.finish(), encoding: "utf8", maxBuffer: 1 << 28 });
    const lines = printed.split("\n").slice(0, -1);
    if (lines.length !== inputs.length) throw new Error(`echo answered ${lines.length} of ${inputs.length} inputs`);
    return lines.map((line) => (line.startsWith("!") ? line.slice(1) : Buffer.from(line, "hex")));
  };
}
