import type { JsonObject, JsonValue } from "@bufbuild/protobuf";
import { Random } from "./random.js";

/** Far more than the four shapes that one call site of V8 keeps apart. */
const ROOT_COUNT = 12;

const KINDS: [type: string, value: (random: Random) => JsonValue][] = [
  ["uint32", (random) => random.int(1, 100_000)],
  ["sint32", (random) => random.int(-500, 500)],
  ["uint64", (random) => 1e12 + random.int(0, 1e9)],
  ["float", (random) => random.float(-100, 100)],
  ["double", (random) => random.int(0, 1e6) / 1000],
  ["bool", () => true],
  ["string", (random) => random.word()],
  ["repeated uint32", (random) => random.list(2, 8, () => random.int(0, 1000))],
];

/** A schema of small, unlike messages, as a device's command set has, and one value for each root type. */
export function manyTypes(): { schema: string; values: [type: string, value: JsonObject][] } {
  const random = new Random(5);
  const lines = ['syntax = "proto3";', "package bench.many;"];

  function declare(name: string, more = ""): () => JsonObject {
    const fields = random.list(3, 7, () => ({ name: `${random.word()}${lines.length}`, kind: random.pick(KINDS) }));
    const members = fields.map((field, index) => `${field.kind[0]} ${field.name} = ${index + 1};`);
    lines.push(`message ${name} { ${members.join(" ")} ${more} }`);
    return () => Object.fromEntries(fields.map((field) => [field.name, field.kind[1](random)]));
  }

  const values = Array.from({ length: ROOT_COUNT }, (_, n): [string, JsonObject] => {
    const part = declare(`Part${n}`);
    const command = declare(`Command${n}`, `Part${n} head = 8; repeated Part${n} parts = 9;`);
    return [`bench.many.Command${n}`, { ...command(), head: part(), parts: random.list(1, 3, part) }];
  });
  return { schema: lines.join("\n"), values };
}
