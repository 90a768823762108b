// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are programs
// The ways to read a message, and to turn what was read into text.

const schema = `syntax = "proto3";
  message Part { uint64 id = 1; string label = 2; int32 count = 3; }
  message Machine {
    string name = 1; int64 stamp = 2; bytes blob = 3; float level = 4; Part main = 5;
    repeated string tags = 6; repeated sint64 stamps = 7; repeated Part spares = 8; repeated uint32 counts = 9;
    map<string, Part> by_name = 10; map<int32, string> notes = 11; map<uint64, int64> totals = 12;
    oneof state { string reason = 13; fixed64 since = 14; Part broken = 15; }
  }
  enum Mode { MODE_OFF = 0; MODE_ON = 1; }
  message Blank {}
  message Dial { int32 level = 1; optional bool lit = 2; }
  message Knob { int32 level = 1; optional bool lit = 2; string label = 3; bytes blob = 4; }
  message Switch { Mode mode = 1; oneof pick { float ratio = 2; uint32 step = 3; } }
  message Row { repeated uint32 counts = 1; }
  message Panel { Dial dial = 1; Frame inner = 2; }
  message Frame { map<string, Mode> modes = 1; sint64 stamp = 2; }`;

/** The schema with only those of `Machine`'s maps that a program names. A map's code would keep methods that it wrongly lacks. */
export function schemaFor(program: string): string {
  const isNamed = (field: string): boolean => program.includes(field.replace("_n", "N"));
  return schema.replace(/map<[^>]+> (by_name|notes|totals) = \d+;/g, (line, field) => (isNamed(field) ? line : ""));
}

const part = (id: string, label: string) => ({ id, label, count: -label.length });

const common = {
  name: "pümp😀",
  stamp: "-5000000000",
  blob: "AQL/",
  level: 0.5,
  main: part("77", "main"),
  tags: ["b", "a😀", "12"],
  // The last lies beyond the safe integers, but not halfway between two numbers, which Duktape rounds its own way.
  stamps: ["30", "-4", "36028797018963969"],
  spares: [part("18446744073709551615", "z"), part("2", "yy")],
  counts: [3, 4000000000, 1],
  byName: { left: part("5", "l"), right: part("6", "r") },
  notes: { 1: "one", "-2": "two" },
  totals: { 8: "-80", 9: "90" },
};

/** What `m` may hold, as ProtoJSON. */
export const contents = [{ reason: "hot" }, { since: "4294967296" }, { broken: part("1", "x") }].map((state) => ({
  ...common,
  ...state,
}));

export type Kind = "Utf8" | "Int64" | "Uint64" | "Bytes" | "Part" | "number";

/** Expressions for one value of the message `m`. */
export const values: readonly [Kind, string][] = [
  ["Utf8", "m.name"],
  ["Utf8", "m.tags.at(1)!"],
  ["Utf8", "m.notes.get(-2)!"],
  ["Utf8", "m.byName.keyAt(0)!"],
  ["Utf8", '(m.stateCase === "reason" ? m.reason : m.name)'],
  ["Int64", "m.stamp"],
  ["Int64", "m.totals.get(9)!"],
  ["Uint64", "m.main!.id"],
  ["Uint64", "(m.hasSince() ? m.since : m.totals.keyAt(1)!)"],
  ["Bytes", "m.blob"],
  ["Part", "m.main!"],
  ["Part", "(m.broken ?? m.spares.at(0)!)"],
  ["Part", 'm.byName.get("right")!'],
  ["number", "m.level"],
];

/** Expressions for its lists, with the kind of element. */
export const lists: readonly [Kind, string][] = [
  ["Utf8", "m.tags"],
  ["Int64", "m.stamps"],
  ["Part", "m.spares"],
  ["number", "m.counts"],
];

/** Expressions for its maps, with the kinds of key and value. */
export const maps: readonly [Kind, Kind, string][] = [
  ["Utf8", "Part", "m.byName"],
  ["number", "Utf8", "m.notes"],
  ["Uint64", "Int64", "m.totals"],
];

/** Where the language or a built-in calls a method of `X` by itself. */
const coercions = [
  "String(X)",
  '(X + "")',
  "`<${X}>`",
  "String(Number(X))",
  "String(+X)",
  'String(X == "12")',
  "String(X > 5)",
  '[X, X].join("/")',
  '"".concat(X)',
  "String([[X]])",
  "Object.keys({ [X]: 1 }).join()",
  'String({ 12: "found", 77: "found" }[X])',
  "String(X in { b: 1 })",
  "String(Math.max(X, 0))",
  "String(parseInt(X))",
  "encodeURIComponent(X)",
  "String(/[a1]/.test(X))",
  "new Error(X).message",
  '"<>".replace(">", () => X)',
  "JSON.stringify(X)",
  "JSON.stringify({ held: [X] })",
];

const wide = ["X.toString()", "String(X.toNumber())", "String(X.isZero() || X.compare(7))", ...coercions];

/** Expressions that make a string of `X`. */
export const texts: Readonly<Record<Kind, readonly string[]>> = {
  Utf8: ["X.toString()", 'String(X.equals("b"))', "String(X.byteLength)", "String(X instanceof Utf8)", ...coercions],
  Int64: wide,
  Uint64: wide,
  Bytes: [
    "String(X.at(2))",
    "[].join.call(X.view())",
    "String(X.equals([1, 2, 255]))",
    "JSON.stringify(X)",
    "[...X].join()",
    "Array.from(X).join()",
    "String(X instanceof Bytes && !(X instanceof Utf8))",
  ],
  Part: [
    "String(X.id.toNumber())",
    "`${X.label}:${X.id}`",
    "String(X.encodedSize())",
    "String(X instanceof Message)",
    "String(X.setCount(9) + X.count)",
    '(X.clearLabel(), X.label + "!")',
    "String(X.equals(m.main!))",
    "JSON.stringify(toObject(X))",
    "JSON.stringify(X)",
  ],
  number: ["String(X)", "X.toFixed(1)"],
};
