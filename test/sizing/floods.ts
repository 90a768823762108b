// Floods of the inputs that cost the engine most for what the allocator is charged.

import { varintBytes } from "../../src/model/scalars.js";
import { len } from "../support/wire.js";

interface Flood {
  readonly name: string;
  /** The body of a message. */
  readonly fields: string;
  /** An occurrence, to be repeated. */
  readonly unit: number[];
  readonly counterAt?: number;
  /** Uses a `HeapAllocator`. Its buffer is never larger than a `FixedAllocator`'s, so few floods need to. */
  readonly onHeap?: boolean;
  /** The factor that docs/memory.md admits to on Hermes, where that is over 3. */
  readonly onHermes?: number;
}

const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1);
const maxUint32 = (number) => [...varintBytes(number * 8), 255, 255, 255, 255, 15];
const tenth = (number) => [...varintBytes(number * 8 + 1), 154, 153, 153, 153, 153, 153, 185, 63];

const containers: Flood[] = [
  { name: "empty messages", fields: "repeated Empty a = 1;", unit: len(1, []) },
  { name: "empty strings", fields: "repeated string a = 1;", unit: len(1, []) },
  { name: "one-byte strings", fields: "repeated string a = 1;", unit: len(1, [97]) },
  { name: "one-byte bytes", fields: "repeated bytes a = 1;", unit: len(1, [0]) },
  { name: "64-bit integers", fields: "repeated uint64 a = 1;", unit: [8, ...varintBytes(0x7fffffff_7fffffffn)] },
  { name: "doubles", fields: "repeated double a = 1;", unit: tenth(1) },
  { name: "integer keys", fields: "map<int32, bool> a = 1;", unit: len(1, [8, 128, 128, 0]), counterAt: 3 },
  { name: "string keys", fields: "map<string, string> a = 1;", unit: len(1, len(1, [0, 0, 0])), counterAt: 4 },
  {
    name: "64-bit keys",
    fields: "map<fixed64, Empty> a = 1;",
    unit: len(1, [9, 0, 0, 0, 127, 0, 0, 0, 127]),
    counterAt: 3,
  },
];

/** A flood of messages that each have these fields and this content. */
function elements(name, fields, content): Flood {
  return { name, fields: `message Item { ${fields} } repeated Item a = 1;`, unit: len(1, content) };
}

/** The counts lie just past the points where an engine's array, or a map's index, grows. */
function shortContainers({ name, fields, unit, counterAt }: Flood): Flood[] {
  const nth = (i) => unit.map((byte, at) => (at === counterAt ? byte | (i & 127) : byte));
  const counts = counterAt ? [0, 1, 2, 5, 9, 33] : [0, 1, 2, 20];
  return counts.map((count) => elements(`elements with ${count} ${name}`, fields, upTo(count).flatMap(nth)));
}

/** Hermes doubles an object's storage as it grows. Past 64 properties it makes a dictionary, and V8 does so later. */
function wideMessages(type, occurrence, widths): Flood[] {
  return widths.map((width) =>
    elements(
      `elements with ${width} ${type} fields`,
      upTo(width).reduce((text, n) => `${text} ${type} f${n} = ${n};`, ""),
      upTo(width).flatMap(occurrence),
    ),
  );
}

export const floods: Flood[] = [
  ...containers,
  ...containers.map((flood) => ({ ...flood, onHeap: true })),
  ...containers.flatMap(shortContainers),
  elements(
    "nested children",
    "Item a = 1;",
    upTo(20).reduce((inner) => len(1, inner), []),
  ),
  elements("elements with an unknown field", "", [8, 1]),
  elements("elements with a oneof", "oneof a { bool b = 1; } oneof c { bool d = 2; }", [8, 1]),
  ...wideMessages("optional bool", () => [], [1, 31]),
  ...wideMessages("bool", () => [], [1, 5, 9, 17, 33, 52, 53, 60, 124, 252, 1000, 1370]),
  ...wideMessages("bool", () => [], [76, 156]).map((flood) => ({ ...flood, onHermes: 3.2 })),
  ...wideMessages("double", tenth, [1, 9, 33, 52, 60, 124]),
  ...wideMessages("uint32", maxUint32, [9, 33]),
  ...wideMessages("int32", (n) => [...varintBytes(n * 8), 255, 255, 255, 255, 7], [9, 33]),
  ...wideMessages("string", (n) => len(n, []), [9, 65]),
  ...wideMessages("int64", () => [], [9, 65]),
  ...wideMessages("Empty", (n) => len(n, []), [9, 33]),
];
