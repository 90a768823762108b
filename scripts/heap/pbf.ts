// pbf's side of the comparison. It is shaken, lowered and minified too, and gets only the shims that each engine needs.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { minify_sync as terser } from "terser";
import ts from "typescript";
import { type Engine, type EngineName, engines } from "../../src/bundle/engines.js";
import { packageRoot } from "../../src/support/package.js";
import type { Program } from "./programs.js";

/** It trusts its input, which can only favour pbf. */
const TEXT_DECODER = `function TextDecoder() {}
TextDecoder.prototype.decode = function (bytes) {
  for (var text = "", at = 0; at < bytes.length; ) {
    var point = bytes[at++], more = point < 128 ? 0 : point < 224 ? 1 : point < 240 ? 2 : 3;
    if (more) point &= 63 >> more;
    while (more--) point = (point << 6) | (bytes[at++] & 63);
    text += point > 65535 ? String.fromCharCode(55232 + (point >> 10), 56320 | (point & 1023)) : String.fromCharCode(point);
  }
  return text;
};`;

const ARRAY_METHODS = `ArrayBuffer.isView = function (value) { return value instanceof Uint8Array; };
Uint8Array.prototype.copyWithin = function (to, start, end) { this.set(new Uint8Array(this.subarray(start, end)), to); };`;

const DATA_VIEW = `function DataView(buffer, offset) { this.bytes = new Uint8Array(buffer, offset || 0); }
var scratch = new Uint8Array(8);
function addAccess(name, cell, width) {
  DataView.prototype["get" + name] = function (at) {
    for (var i = 0; i < width; i++) scratch[i] = this.bytes[at + i];
    return cell[0];
  };
  DataView.prototype["set" + name] = function (at, value) {
    cell[0] = value;
    for (var i = 0; i < width; i++) this.bytes[at + i] = scratch[i];
  };
}
addAccess("Int32", new Int32Array(scratch.buffer), 4);
addAccess("Uint32", new Uint32Array(scratch.buffer), 4);
addAccess("Float32", new Float32Array(scratch.buffer), 4);
addAccess("Float64", new Float64Array(scratch.buffer), 8);`;

const shims: Partial<Record<EngineName, string>> = { mquickjs: ARRAY_METHODS + DATA_VIEW, espruino: ARRAY_METHODS };

/** Gives pbf's script of a program for each engine. `name` is the message's, and `root` the folder of the schemas. */
export function pbfScripts(
  program: Program,
  name: string,
  root: string,
  folder: string,
): (target: EngineName) => Promise<string> {
  const pbf = join(packageRoot, "node_modules/pbf");
  const args = [
    join(pbf, "bin/pbf"),
    join(root, program.file),
    "-I",
    root,
    "-I",
    join(packageRoot, "node_modules/protoc/include"),
  ];
  writeFileSync(join(folder, "schema.js"), execFileSync(process.execPath, args));
  const contents = `import { PbfReader, PbfWriter } from "pbf";
    import { read${name}, write${name} } from "./schema.js";
    let message;
    decode = (bytes) => (message = read${name}(new PbfReader(bytes))).${program.first};
    encode = () => {
      const writer = new PbfWriter();
      write${name}(message, writer);
      return writer.finish();
    };`;
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: folder },
    alias: { pbf },
    bundle: true,
    write: false,
    format: "esm",
  });
  const { outputText } = ts.transpileModule(outputFiles[0]!.text, { compilerOptions: { target: ts.ScriptTarget.ES5 } });
  return async (target) => {
    const whole = `var decode, encode; (function () { ${TEXT_DECODER}${shims[target] ?? ""}${outputText} })();`;
    const { dialect }: Engine = engines[target];
    const script = terser(whole).code!;
    return dialect?.(script) ?? script;
  };
}
