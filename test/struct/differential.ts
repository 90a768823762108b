// Makes the same random calls on `optimize=speed` and `optimize=memory`, and compares all that shows after each.

import { deepStrictEqual } from "node:assert";
import type { DescMessage } from "@bufbuild/protobuf";
import { Context, describeError, HeapAllocator, isFailure, toBytes } from "boundbuf";
import { toJsonString } from "boundbuf/json";
import { toObject } from "boundbuf/object";
import { type Exports, generate, type SchemaInput } from "../support/generate.js";
import type { Random } from "../support/random.js";
import { type Roots, randomCall, randomTarget } from "./calls.js";

export interface Pair {
  readonly descs: readonly DescMessage[];
  /** The exports of `optimize=speed`, then those of `optimize=memory`. */
  readonly codecs: readonly [Exports, Exports];
}

export async function generatePair(input: SchemaInput, parameter = ""): Promise<Pair> {
  const speed = await generate(input, `optimize=speed,reflection=true${parameter}`);
  const memory = await (await generate(input, `optimize=memory,reflection=true${parameter}`)).load();
  const descs = speed.schemas.files.flatMap((file) => file.messages).filter((desc) => memory[desc.name]);
  return { descs, codecs: [await speed.load(), memory] };
}

const LIMITS = [
  {},
  {},
  {},
  {},
  { maxDepth: 0 },
  { maxDepth: 1 },
  { maxDepth: 2 },
  { maxStringBytes: 8, maxElements: 2 },
];

/** Throws if the codecs differ. Returns the statuses that it saw. */
export function compareCalls({ descs, codecs }: Pair, random: Random, count: number): number[] {
  const desc = random.pick(descs);
  const limits = random.pick(LIMITS);
  const worlds = codecs.map((types): Roots => {
    const [ctx, other] = [new Context(new HeapAllocator(), limits), new Context(new HeapAllocator())];
    return [types[desc.name].create(ctx), types[desc.name].create(ctx), types[desc.name].create(other)];
  });
  const history = [`${desc.typeName} with ${JSON.stringify(limits)}`];
  const statuses: number[] = [];
  for (let i = 0; i < count; i++) {
    const target = randomTarget(desc, worlds[0]![0], random);
    const call = randomCall(target, target.under(worlds[0]![0]), random);
    history.push(`${target.text}: ${call.text}`.slice(0, 600));
    const [expected, actual] = worlds.map((roots) => {
      const message = target.under(roots[0]) as { $ctx: Context };
      const result = call.make(message, roots);
      const { offset, path } = message.$ctx.error;
      const error = call.reports && isFailure(result) && [offset, path, describeError(message.$ctx)];
      return { result, error, roots: roots.map(shown) };
    });
    try {
      deepStrictEqual(actual, expected);
    } catch (error) {
      throw new Error(`${history.join("\n")}\n${(error as Error).message}`);
    }
    if (typeof expected!.result === "number" && expected!.result <= 0) statuses.push(expected!.result);
  }
  return statuses;
}

function shown(message) {
  const json = toJsonString(message, { allowPartial: true });
  const bytes = toBytes(message);
  const object = toObject(message);
  // An engine may change the spare bits of a NaN that passes through one of its numbers. A struct keeps them.
  const hasNaN = JSON.stringify(object, (_, value) => (Number.isNaN(value) ? "\0NaN" : value)).includes("\\u0000NaN");
  return { bytes: hasNaN && !isFailure(bytes) ? bytes.length : bytes, object, json, logged: JSON.stringify(message) };
}
