import type { Random } from "../../support/random.js";
import { constructs, iterables, iterations } from "./language.js";
import { listPasses, mapPasses, valuePasses } from "./passes.js";
import { type Kind, lists, maps, texts, values } from "./reads.js";
import { assignments, assignOptions, sources, writes } from "./writes.js";

export interface Program {
  readonly entry: "main.ts" | "main.js";
  /** Bodies of functions. The program prints a line for each, with its result or the kind of error that it threw. */
  readonly cases: readonly string[];
}

/**
 * One case reads or writes a message, since a second could keep the very method that the bundler wrongly drops for the first.
 * The others work on plain values.
 */
export function randomProgram(random: Random, plainCases: number): Program {
  const plain = (): string =>
    random.chance(0.5) ? random.pick(constructs) : iterating(random.pick(iterations), random.pick(iterables));
  return {
    entry: random.chance(0.75) ? "main.ts" : "main.js",
    cases: [random.chance(0.6) ? reading(random) : writing(random), ...Array.from({ length: plainCases }, plain)],
  };
}

export function iterating(iteration: string, iterable: string): string {
  return iteration.replace(/\bX\b/g, () => `(${iterable})`);
}

function writing(random: Random): string {
  if (random.chance(0.4)) return random.pick(writes);
  const [type, given] = random.pick(Object.entries(sources));
  return assigning(random.pick(assignments), type, random.pick(given), random.pick(assignOptions));
}

export function assigning(assignment: string, type: string, source: string, options = ""): string {
  return assignment.replaceAll("TYPE", type).replace("SOURCE OPTIONS", () => source + options);
}

function reading(random: Random): string {
  const choice = random.below(5);
  if (choice < 2) return passing(random, ...random.pick(values));
  if (choice < 4) {
    const [kind, list] = random.pick(lists);
    return expand(random, random.pick(listPasses).replaceAll("LIST", list), kind);
  }
  const [key, kind, map] = random.pick(maps);
  return expand(random, expand(random, random.pick(mapPasses).replaceAll("MAP", map), key, "KEY"), kind);
}

function passing(random: Random, kind: Kind, value: string): string {
  return expand(random, random.pick(valuePasses).replaceAll("VALUE", value), kind);
}

/** Matches the arguments of a call, with brackets two deep. */
const ARGUMENTS = String.raw`\(((?:[^()]|\((?:[^()]|\([^()]*\))*\))*)\)`;

/** Puts an expression in place of each USE(x), which may pass the value on once more. */
function expand(random: Random, pass: string, kind: Kind, use = "USE"): string {
  const typed = use === "USE" ? pass.replace(/\bT\b/g, kind) : pass;
  return typed.replace(new RegExp(use + ARGUMENTS, "g"), (_, value: string) => {
    if (random.chance(0.8)) return random.pick(texts[kind]).replace(/\bX\b/g, value);
    return `((passed«: ${kind}») => { ${passing(random, kind, "passed")} })(${value})`;
  });
}

/** Only a program that calls it has it, since `describeError` keeps code of its own in a script. */
const TOLD = `function told(result«: unknown») {
  if (result instanceof Uint8Array) return [].join.call(result);
  return typeof result === "number" && result < 0 ? describeError(ctx) : result;
}`;

/** The text of a program whose message `m` holds `payload`. Without a payload it does not use boundbuf. */
export function sourceOf({ entry, cases }: Program, payload?: Uint8Array): string {
  const opening = `import { Bytes, Context, describeError, FixedAllocator, HeapAllocator, Message, toBytes, unwrap, Utf8 } from "boundbuf";
«import type { Int64, MessageClass, Uint64 } from "boundbuf";»
import { assign, decodeObject, encodeObject, toObject } from "boundbuf/object";
import { Blank, Dial, Knob, Machine, Panel, Part, Row, Switch } from "./test_bb.js";
const ctx = new Context(new HeapAllocator());
const m = Machine.create(ctx);
${cases.some((body) => body.includes("told(")) ? TOLD : ""}
print(m.parseFrom([${payload}]));`;
  return inLanguage(
    entry,
    `${payload ? opening : ""}
function show(run«: () => unknown») {
  try { print(JSON.stringify([run()])); } catch (error) { print(error instanceof TypeError ? "TypeError" : error instanceof ReferenceError ? "ReferenceError" : "an error"); }
}
${cases.map((body) => lineOf(body, entry)).join("\n")}
export {};
`,
  );
}

export function lineOf(body: string, entry: Program["entry"]): string {
  return inLanguage(entry, `show(() => { ${body} });`);
}

function inLanguage(entry: Program["entry"], source: string): string {
  return entry === "main.ts" ? source.replace(/[«»]/g, "") : source.replace(/«.*?»|(?<=[\w)])!(?=[.,;)\] }])/g, "");
}
