import { join } from "node:path";
import type { DescField, DescMessage } from "@bufbuild/protobuf";
import { hashFiles, ROOT } from "../cache.js";
import { pluginProgram } from "../plugin.js";
import { run, tool } from "../tools.js";
import type { Schema } from "../workloads/index.js";
import { type Library, typeName } from "./library.js";

/** Plain objects and JSON are timed with `optimize=speed` alone. */
export function boundbuf(optimize: "speed" | "size" | "memory"): Library {
  const typeOf = (type: DescMessage): string => `generated.${typeName(type)}`;
  return {
    typeOf,
    version: () => hashFiles(join(ROOT, "src")),
    generate: async (schema, folder) =>
      run(tool("protoc"), [
        ...[`-I${schema.folder}`, `--plugin=protoc-gen-boundbuf=${await pluginProgram()}`],
        ...[`--boundbuf_out=${parameters(optimize, schema)}:${folder}`, `${schema.name}.proto`],
      ]),
    prelude: (
      schema,
      folder,
    ) => `import { Context, FixedAllocator, isFailure, type MessageClass, unwrap, Writer } from "boundbuf";
${optimize === "speed" ? CONVERSIONS : ""}
import * as generated from ${JSON.stringify(join(folder, `${schema.name}_bb.ts`))};
${BUDGET_FOR}`,
    reading: {
      field: (message, field) => `${message}.${field.localName}`,
      isActive: (message, field) => `${message}.${field.oneof!.localName}Case === "${field.localName}"`,
      element: (list, index) => `${list}.at(${index})`,
      entries: (map) => ({
        loop: `for (let i = 0, n = ${map}.size; i < n; i++)`,
        key: `${map}.keyAt(i)`,
        value: `${map}.valueAt(i)`,
      }),
      int64: (value) => `${value}.toNumber()`,
      string: (value) => `${value}.toString()`,
    },
    fill: (type, fields) => {
      const lines = fields.map(
        ({ field, always }) => `${always ? "" : `if (data.${field.localName} !== undefined) `}${setField(field)}`,
      );
      return `function fill${typeName(type)}(m: ${typeOf(type)}, data) {\n  ${["let status = 0;", ...lines, "return status;"].join("\n  ")}\n}`;
    },
    codec: (type) => `const Type = generated.${typeName(type)}, options = { borrowInput: setting.borrowInput };
  const roomy = 65536 + 40 * setting.largestInput + (Type.MAX_FOOTPRINT || 0);
  const ctx = new Context(new FixedAllocator(roomy), options), reused = Type.create(ctx);
  const budget = setting.decodesNew ? budgetFor(Type, setting.inputs, options, roomy) : 0;
  const writer = new Writer(new Uint8Array(8 * setting.largestInput));
  function decode(bytes) { const status = reused.parseFrom(bytes); if (status !== 0) unwrap(status, ctx); return reused; }
  function decodeNew(bytes) { return unwrap(Type.parse(new Context(new FixedAllocator(budget), options), bytes)); }
  function encode(m: ${typeOf(type)}) { writer.reset(); const status = m.serialize(writer); if (status !== 0) unwrap(status); return writer.length; }
  function output() { return writer.view(); }
  function fill(data) { reused.clear(); if (fill${typeName(type)}(reused, data) !== 0) throw new Error("a setter failed"); return reused; }
  ${optimize === "speed" ? "const shared = new Context(new FixedAllocator(roomy), options);" : ""}`,
    more: (type) =>
      optimize !== "speed"
        ? ""
        : `toObject(bytes) { return unwrap(toObject(decode(bytes), AS_NUMBERS), ctx); },
    decodeObject(bytes) { return unwrap(decodeObject(shared, Type, bytes, AS_NUMBERS), shared); },
    digestPlain: digestPlain${typeName(type)},
    assign(plain) { const status = assign(reused, plain); if (status !== 0) unwrap(status, ctx); return encode(reused); },
    encodeObject(plain) { return unwrap(encodeObject(shared, Type, plain), shared); },
    parse(bytes, digests) {
      const m = unwrap(Type.parse(shared, bytes), shared), sum = digests ? digest${typeName(type)}(m) : 0;
      m.release();
      return sum;
    },
    toJson(index: number) { return unwrap(toJsonString(held[index])); },
    fromJson(text) { unwrap(fromJsonString(reused, text), ctx); last = reused; },`,
  };
}

function parameters(optimize: string, { bounds }: Schema): string {
  if (optimize === "memory")
    return `optimize=memory,default_max_bytes=${bounds!.bytes},default_max_count=${bounds!.count}`;
  return `optimize=${optimize},reflection=${optimize === "speed"}`;
}

/** The peers give 64-bit values as numbers too. */
const CONVERSIONS = `import { fromJsonString, toJsonString } from "boundbuf/json";
import { assign, decodeObject, encodeObject, toObject } from "boundbuf/object";
const AS_NUMBERS = { int64: "number" } as const;`;

/** A new context gets the budget that a user would give it: the peak of the largest input, and a quarter more. */
const BUDGET_FOR = `function budgetFor(Type: MessageClass, inputs, options, roomy) {
  let peak = 0;
  for (let i = 0; i < inputs.length; i++) {
    const allocator = new FixedAllocator(roomy), ctx = new Context(allocator, options);
    unwrap(Type.parse(ctx, inputs[i]), ctx);
    peak = Math.max(peak, allocator.peak);
  }
  return 64 * Math.ceil(peak * 1.25 / 64 + 1);
}`;

/** A statement that writes one field. Failures are negative, so `|` gathers them. */
function setField(field: DescField): string {
  const name = field.localName[0]!.toUpperCase() + field.localName.slice(1);
  const source = `data.${field.localName}`;
  const intoChild = (child: string, data: string): string =>
    `const child = ${child}; if (isFailure(child)) return child; status |= fill${typeName(field.message!)}(child, ${data});`;
  const forEach = (body: string): string =>
    `for (let to = m.mutable${name}(), all = ${source}, i = 0; i < all.length; i++) { ${body} }`;

  switch (field.fieldKind) {
    case "message":
      return `{ ${intoChild(`m.ensure${name}()`, source)} }`;
    case "list":
      return field.message
        ? forEach(intoChild("to.add()", "all[i]"))
        : `status |= m.mutable${name}().assign(${source});`;
    case "map":
      return forEach(
        field.message
          ? intoChild("to.ensure(all[i].key)", "all[i].value")
          : "status |= to.set(all[i].key, all[i].value);",
      );
    default:
      return `status |= m.set${name}(${source});`;
  }
}
