// Random schemas in which every field is bounded, in all three syntaxes, with bounds from options and side files.

import type { Random } from "../support/random.js";

const INTEGERS = ["int32", "uint32", "sint32", "int64", "uint64", "sint64"];
const KEYS = [...INTEGERS, "fixed32", "sfixed32", "fixed64", "sfixed64", "bool", "string", "string"];
const SCALARS = [...KEYS, "float", "double", "bytes", "bytes", "bytes"];

// Each lies beside a point where a tag, a length prefix or a block grows.
const NUMBERS = [1, 14, 2046, 262_142, 33_554_430, 536_870_890];
const BYTE_BOUNDS = [0, 1, 2, 7, 8, 9, 16, 33, 120, 125, 127, 128, 300];
const COUNTS = [0, 1, 1, 2, 2, 3, 5, 13, 16, 32, 127, 128, 130, 260];
const ENUM_VALUES = [1, 127, 128, 16_384, 2 ** 31 - 1, -1];

const SYNTAXES = { proto2: 'syntax = "proto2";', proto3: 'syntax = "proto3";', editions: 'edition = "2023";' };
type Syntax = keyof typeof SYNTAXES;

interface Type {
  readonly name: string;
  /** Roughly how many values it can hold. Bounds multiply, and this keeps the product small. */
  readonly weight: number;
}

const MAX_WEIGHT = 400;

/** Texts by file name: for each syntax a package of that name, with `count` messages. */
export function randomSchemas(random: Random, count: number): Record<string, string> {
  const files: Record<string, string> = {};
  const messages: Type[] = [];
  for (const syntax of Object.keys(SYNTAXES) as Syntax[]) {
    const imports = ["boundbuf/options.proto", ...Object.keys(files).filter((name) => name.endsWith(".proto"))];
    const writer = new SchemaWriter(random, syntax, messages);
    for (let i = 0; i < count; i++) writer.addMessage(`${syntax[0]!.toUpperCase()}${messages.length}`);
    const head = [SYNTAXES[syntax], `package ${syntax};`, ...imports.map((name) => `import "${name}";`)];
    files[`${syntax}.proto`] = [...head, ...writer.lines].join("\n");
    files[`${syntax}.options`] = writer.sideLines.join("\n");
  }
  return files;
}

class SchemaWriter {
  readonly lines: string[] = [];
  readonly sideLines: string[] = [];
  private readonly random: Random;
  private readonly syntax: Syntax;
  private readonly messages: Type[];

  constructor(random: Random, syntax: Syntax, messages: Type[]) {
    this.random = random;
    this.syntax = syntax;
    this.messages = messages;
  }

  addMessage(name: string): void {
    const { random, syntax, lines } = this;
    const closed = syntax === "editions" && random.chance(0.5) ? "option features.enum_type = CLOSED;" : "";
    lines.push(`message ${name} {`, `  enum Kind { ${closed} ZERO = 0; OTHER = ${random.pick(ENUM_VALUES)}; }`);
    let number = random.chance(0.6) ? 1 : random.pick(NUMBERS);
    let weight = 1;
    for (let left = random.pick([0, 1, 1, 2, 3, 4, 6]); left > 0; left--) {
      const members = random.chance(0.2) ? 1 + random.below(3) : 0;
      if (members > 0) lines.push(`  oneof choice${number} {`);
      for (let i = 0; i < Math.max(members, 1); i++) weight += this.addField(name, number++, members > 0);
      if (members > 0) lines.push("  }");
    }
    lines.push("}");
    this.messages.push({ name: `${syntax}.${name}`, weight });
  }

  /** Returns the field's weight. */
  private addField(message: string, number: number, inOneof: boolean): number {
    const { random, syntax } = this;
    const path = `${syntax}.${message}`;
    const shape = inOneof ? "singular" : random.pick(["singular", "singular", "list", "list", "map"]);
    const children = this.messages.filter((type) => type.weight <= MAX_WEIGHT);
    const child = random.chance(0.3) ? random.pick(children) : undefined;
    const type = child?.name ?? (random.chance(0.12) ? "Kind" : random.pick(SCALARS));
    const count = shape === "singular" ? 1 : random.pick(COUNTS.filter((n) => n * (child?.weight ?? 1) <= MAX_WEIGHT));
    const options: string[] = [];
    const side = (part: string, option: string) => this.sideLines.push(`${path}.${part} ${option}`);

    const limit = (part: string, scalar: string, option: string) => {
      if (INTEGERS.includes(scalar) && random.chance(0.4)) side(part, `int_size:${random.pick([8, 16, 32])}`);
      if (scalar !== "string" && scalar !== "bytes") return;
      const bound = random.pick(count === 1 && random.chance(0.05) ? [16_383, 16_384] : BYTE_BOUNDS);
      if (bound > 0 && random.chance(0.5)) options.push(`(boundbuf.field).${option} = ${bound}`);
      else if (scalar === "string") side(part, `max_length:${bound}`);
      else side(part, `max_size:${Math.max(bound, 1)} fixed_length:${random.chance(0.3)}`);
    };

    let declared = type;
    if (shape === "map") {
      const key = random.pick(KEYS);
      declared = `map<${key}, ${type}>`;
      limit(`F${number}Entry.key`, key, "max_key_bytes");
      limit(`F${number}Entry.value`, type, "max_bytes");
    } else {
      limit(`f${number}`, type, "max_bytes");
      const label = shape === "list" ? "repeated" : inOneof ? "" : random.pick(LABELS[syntax]);
      declared = `${label} ${type}`;
      if (syntax === "editions" && child && random.chance(0.5)) options.push("features.message_encoding = DELIMITED");
      if (shape === "list" && !child && type !== "string" && type !== "bytes" && random.chance(0.5)) {
        options.push(OTHER_PACKING[syntax]);
      }
    }
    if (shape !== "singular") side(`f${number}`, `max_count:${count} fixed_count:${random.chance(0.15)}`);
    this.lines.push(`  ${declared} f${number} = ${number}${options.length > 0 ? ` [${options.join(", ")}]` : ""};`);
    return count * (child?.weight ?? 1);
  }
}

const LABELS = { proto2: ["optional", "optional", "required"], proto3: ["", "optional"], editions: [""] };
const OTHER_PACKING = {
  proto2: "packed = true",
  proto3: "packed = false",
  editions: "features.repeated_field_encoding = EXPANDED",
};
