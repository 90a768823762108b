import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { ROOT } from "../cache.js";
import { run, tool } from "../tools.js";
import type { Schema } from "../workloads/index.js";
import { is64Bit, type Library, type Reading, typeName, typesWithin, type UsedField } from "./library.js";

export function packageVersion(name: string): string {
  return JSON.parse(readFileSync(join(ROOT, "node_modules", name, "package.json"), "utf8")).version;
}

const protoFile = (schema: Schema): string => join(schema.folder, `${schema.name}.proto`);
const importAll = (folder: string, file: string): string =>
  `import * as generated from ${JSON.stringify(join(folder, file))};`;

const PLAIN_READING: Reading = {
  field: (message, field) => `${message}.${field.localName}`,
  isActive: (message, field) => `${message}.${field.localName} != null`,
  element: (list, index) => `${list}[${index}]`,
  entries: (map) => ({
    loop: `for (let keys = Object.keys(${map}), i = 0; i < keys.length; i++)`,
    key: "keys[i]",
    value: `${map}[keys[i]]`,
  }),
  int64: (value) => value,
  string: (value) => value,
};

interface LiteralStyle {
  name?(field: DescField): string;
  /** Converts a number for a 64-bit field. */
  int64?(value: string): string;
  wrap?(literal: string): string;
  /** A statement that makes a value the active member of its oneof. */
  choose?(field: DescField, value: string): string;
  /** Converts a `Uint8Array`. */
  bytes?(value: string): string;
  /** Adds the fields that may be absent one by one, instead of holding `undefined` for them. */
  sparse?: boolean;
}

/** A message is one object literal. Lists of numbers and of strings are the application's own arrays, not copies. */
function fillLiteral(type: DescMessage, fields: UsedField[], style: LiteralStyle = {}): string {
  const statements: string[] = [];
  const members: string[] = [];
  const additions: string[] = [];
  for (const { field, always } of fields) {
    const member = style.name?.(field) ?? field.localName;
    const source = `data.${field.localName}`;
    const ifPresent = always ? "" : `if (${source} !== undefined) `;
    const convert = (value: string): string => {
      if (field.message) return `fill${typeName(field.message)}(${value})`;
      if (style.bytes && field.scalar === ScalarType.BYTES) return style.bytes(value);
      return style.int64 && is64Bit(field.scalar) ? style.int64(value) : value;
    };

    let value = convert(source);
    if (field.oneof && style.choose) {
      additions.push(ifPresent + style.choose(field, value));
      continue;
    }
    if (field.fieldKind === "map" || (field.fieldKind === "list" && value !== source)) {
      value = `field${field.number}`;
      const [empty, store] =
        field.fieldKind === "map"
          ? ["{}", `${value}[all[i].key] = ${convert("all[i].value")}`]
          : ["[]", `${value}.push(${convert("all[i]")})`];
      const loop = `for (let all = ${source}, i = 0; i < all.length; i++) ${store};`;
      statements.push(`let ${value};`, `${ifPresent}{ ${value} = ${empty}; ${loop} }`);
    } else if (value !== source && !always && !style.sparse) {
      value = `${source} === undefined ? undefined : ${value}`;
    }
    if (style.sparse && !always) additions.push(`${ifPresent}m.${member} = ${value};`);
    else members.push(`${member}: ${value}`);
  }
  const literal = `{ ${members.join(", ")} }`;
  const body = [...statements, `const m = ${style.wrap?.(literal) ?? literal};`, ...additions, "return m;"];
  return `function fill${typeName(type)}(data) {\n  ${body.join("\n  ")}\n}`;
}

/** pbf's decoder gives a oneof's other members their defaults, which its encoder then writes over the active one. */
function pbfMessage(type: DescMessage): string {
  return typesWithin([type]).some(({ oneofs }) => oneofs.length > 0) ? "fill(data)" : "decode(input)";
}

export const pbf: Library = {
  version: () => packageVersion("pbf"),
  generate: (schema, folder) => writeFileSync(join(folder, "schema.js"), run(tool("pbf"), [protoFile(schema)])),
  prelude: (_, folder) => `import { PbfReader, PbfWriter } from "pbf";\n${importAll(folder, "schema.js")}`,
  reading: {
    ...PLAIN_READING,
    field: (message, field) => `${message}.${field.name}`,
    isActive: (message, field) => `${message}.${field.oneof!.name} === "${field.name}"`,
  },
  fill: (type, fields) => fillLiteral(type, fields, { name: (field) => field.name }),
  codec: (type) => `const writer = new PbfWriter(new Uint8Array(8 * setting.largestInput));
  function decode(bytes) { return generated.read${typeName(type, "")}(new PbfReader(bytes)); }
  function encode(m) { writer.pos = 0; generated.write${typeName(type, "")}(m, writer); return writer.pos; }
  function output() { return writer.buf.subarray(0, writer.pos); }
  const decodeNew = decode, fill = fill${typeName(type)};`,
  toEncode: pbfMessage,
  // The reused writer and a copy take less time than a new writer, which has to grow.
  more: (type) => `toPlain(input, data) { return ${pbfMessage(type)}; },
    encodeObject(plain) { const length = encode(plain); return writer.buf.slice(0, length); },`,
};

export const protobufjs: Library = {
  version: () => packageVersion("protobufjs") + packageVersion("protobufjs-cli"),
  generate: (schema, folder) =>
    run(tool("pbjs"), [
      ...["--target", "static-module", "--wrap", "commonjs", "--force-number", "--no-comments"],
      ...["--no-verify", "--no-convert", "--no-delimited", "--out", join(folder, "schema.cjs"), protoFile(schema)],
    ]),
  // Without Long, 64-bit values are numbers. That has to be settled before the generated code makes its defaults.
  prelude: (_, folder) => `const protobuf = require("protobufjs/minimal");
protobuf.util.Long = null;
protobuf.configure();
const generated = require(${JSON.stringify(join(folder, "schema.cjs"))});`,
  reading: PLAIN_READING,
  fill: fillLiteral,
  codec: (type) => `const Type = generated.${type.typeName}, writer = protobuf.Writer.create();
  function decode(bytes) { return Type.decode(bytes); }
  function encode(m) { return Type.encode(m, writer.reset()).pos; }
  function output() { return writer.finish(true); }
  const decodeNew = decode, fill = fill${typeName(type)};`,
  more: () => "toPlain: decode, encodeObject(plain) { return Type.encode(plain).finish(); },",
};

export const protobufEs: Library = {
  version: () => packageVersion("@bufbuild/protobuf") + packageVersion("@bufbuild/protoc-gen-es"),
  generate: (schema, folder) =>
    run(tool("protoc"), [
      ...[`-I${schema.folder}`, `--plugin=${tool("protoc-gen-es")}`],
      ...[`--es_out=target=ts:${folder}`, `${schema.name}.proto`],
    ]),
  prelude: (
    schema,
    folder,
  ) => `import { create, fromBinary, fromJsonString, protoInt64, toBinary, toJsonString } from "@bufbuild/protobuf";
${importAll(folder, `${schema.name}_pb.ts`)}
const skipUnknown = { readUnknownFields: false };
const toInt64 = protoInt64.supported ? BigInt : String;`,
  reading: {
    ...PLAIN_READING,
    field: (message, field) => `${message}.${field.oneof ? `${field.oneof.localName}.value` : field.localName}`,
    isActive: (message, field) => `${message}.${field.oneof!.localName}.case === "${field.localName}"`,
    int64: (value) => `Number(${value})`,
  },
  fill: (type, fields) =>
    fillLiteral(type, fields, {
      int64: (value) => `toInt64(${value})`,
      choose: (field, value) => `m.${field.oneof!.localName} = { case: "${field.localName}", value: ${value} };`,
      wrap: (literal) => `create(generated.${typeName(type)}Schema, ${literal})`,
    }),
  codec: (type) => `let written;
  function decode(bytes) { return fromBinary(generated.${typeName(type)}Schema, bytes, skipUnknown); }
  function encode(m) { written = toBinary(generated.${typeName(type)}Schema, m); return written.length; }
  function output() { return written; }
  const decodeNew = decode, fill = fill${typeName(type)};`,
  more: (type) => `toPlain: decode,
    encodeObject(plain) { encode(plain); return written; },
    toJson(index) { return toJsonString(generated.${typeName(type)}Schema, held[index]); },
    fromJson(text) { last = fromJsonString(generated.${typeName(type)}Schema, text); },`,
};

/** JSON is given strings and returns strings: the step to and from UTF-8 is not counted against it. Bytes are arrays. */
export const json: Library = {
  version: () => "",
  generate: () => undefined,
  prelude: () => "",
  reading: {
    ...PLAIN_READING,
    field: (message, field) => {
      const value = `${message}.${field.localName}`;
      if (field.fieldKind !== "scalar" && field.fieldKind !== "enum") return value;
      const fallback = defaultValue(field);
      return fallback ? `(${value} ?? ${JSON.stringify(fallback)})` : `(${value} || ${JSON.stringify(fallback)})`;
    },
    guard: (container) => `${container} !== undefined`,
  },
  // XS's JSON.stringify overflows its stack on thousands of undefined members.
  fill: (type, fields) =>
    fillLiteral(type, fields, { sparse: true, bytes: (value) => `Array.prototype.slice.call(${value})` }),
  codec: (type) => `let written;
  function decode(text) { return JSON.parse(text); }
  function encode(m) { written = JSON.stringify(m); return written.length; }
  function output() { return written; }
  const decodeNew = decode, fill = fill${typeName(type)};`,
};

function defaultValue(field: DescField & { fieldKind: "scalar" | "enum" }): string | number {
  const declared = field.getDefaultValue();
  if (field.scalar === ScalarType.BYTES) return "";
  if (field.scalar === ScalarType.STRING) return String(declared ?? "");
  return Number(declared ?? field.enum?.values[0]?.number ?? 0);
}
