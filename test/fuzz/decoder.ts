import { deepStrictEqual, equal, notEqual, ok } from "node:assert/strict";
import { fromBinary } from "@bufbuild/protobuf";
import { Context, type ContextOptions, FixedAllocator, isFailure, Status, statusName, toBytes, unwrap } from "boundbuf";
import { plainOf, plainOfEs, unordered } from "../runtime/plain.js";
import { builds, descOf } from "../runtime/support.js";
import { context, toHex } from "../support/messages.js";
import type { Random } from "../support/random.js";
import { concat, damage, randomOccurrences } from "../support/random-message.js";
import type { Target } from "./target.js";

const NAMES = ["All", "Tree", "Legacy", "Bounded", "Narrow"];

/** Occurrences of the type, maybe with some of another, maybe damaged. */
function inputFor(name: string, random: Random): Uint8Array {
  const type = random.chance(0.8) ? builds[0]![1][name] : undefined;
  const parts = randomOccurrences(descOf(name), random, { type, wild: true, depth: random.below(4) });
  if (random.chance(0.2)) parts.push(...randomOccurrences(descOf(random.pick(NAMES)), random, { depth: 1 }));
  return random.chance(0.6) ? damage(concat(parts), random) : concat(parts);
}

/** A few calls on one message with each codec. The two must agree with each other, and with protobuf-es. */
export const decoder: Target = (random, note) => {
  const name = random.pick(NAMES);
  const desc = descOf(name);
  const budget = random.pick([1 << 17, 1 << 17, random.below(12_000)]);
  const options: ContextOptions = {
    unknownFields: random.pick(["skip", "keep"] as const),
    borrowInput: random.chance(0.2),
    ...(random.chance(0.2) && { maxDepth: random.below(4), maxElements: random.below(9), maxStringBytes: 40 }),
  };
  const methods = [0, 1, 2].map(() => random.pick(["parseFrom", "mergeFrom", "mergeAtomically"]));
  const inputs = methods.map(() => inputFor(name, random));
  note({ name, budget, options, methods, inputs: inputs.map(toHex) });

  const [speed, size] = builds.map(([, build]) => {
    const ctx = new Context(new FixedAllocator(budget), options);
    const message = build[name].create(ctx);
    const history = methods.map((method, i) => {
      const before = plainOf(message, desc);
      const status = message[method](inputs[i]);
      const place = status === Status.Ok ? [] : [ctx.error.offset, ctx.error.path];
      const fields = plainOf(message, desc);
      notEqual(status, Status.InvalidArgument);
      if (method === "mergeAtomically" && status !== Status.Ok) deepStrictEqual(fields, before);
      const bytes = toBytes(message);
      if (!isFailure(bytes)) ok(message.equals(unwrap(build[name].parse(context({ unknownFields: "keep" }), bytes))));
      return { status, place, fields, bytes };
    });
    ok(ctx.allocator.peak <= budget);
    message.release();
    equal(ctx.allocator.used, 0);
    return history;
  });
  deepStrictEqual(speed, size);

  // protobuf-es has open enums only, so it can judge the proto3 types alone.
  const { status, fields, bytes } = speed!.at(-1)!;
  if (desc.file.name === "open" && !isFailure(bytes) && options.unknownFields === "skip") {
    deepStrictEqual(unordered(plainOfEs(fromBinary(desc, bytes), desc), desc), unordered(fields, desc));
  }
  return statusName(status);
};
