import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { FixedAllocator, HeapAllocator, isFailure, Status, statusName, toBytes, unwrap } from "boundbuf";
import { describe, test } from "vitest";
import { context } from "../support/messages.js";
import { forSeeds, type Random } from "../support/random.js";
import { Operations, type Place, placesIn } from "./operations.js";
import { plainOf } from "./plain.js";
import { builds, descOf } from "./support.js";

const STEPS = 60;

function world(random: Random, build) {
  const name = random.pick(["Tree", "Tree", "Tree", "Tree", "All"]);
  const budget = random.pick([1500, 4000, 12_000]) * (name === "All" ? 4 : 1);
  const allocator = random.chance(0.8) ? new FixedAllocator(budget) : new HeapAllocator(budget);
  const ctx = context({ borrowInput: random.chance(0.2) }, allocator);
  const names = name === "All" ? [name, name, "Leaf"] : [name, name];
  const roots: Place[] = names.map((each) => ({ message: build[each].create(ctx), desc: descOf(each), model: {} }));
  return { ctx, roots };
}

/** Runs the steps, and on a failure says which calls led to it. */
function inSteps(step: (log: string[]) => void) {
  const log: string[] = [];
  try {
    for (let i = 0; i < STEPS; i++) step(log);
  } catch (cause) {
    throw new Error(`after ${log.slice(-8).join("; ")}\n${(cause as Error).stack}`);
  }
}

describe.each(builds)("%s", (_, build) => {
  test("random calls in a small budget do what a plain model does, or nothing", () =>
    forSeeds(60, (random) => {
      const { ctx, roots } = world(random, build);
      inSteps((log) => {
        const places = roots.flatMap(placesIn);
        const operation = new Operations(random, ctx, places).on(random.pick(places));
        log.push(operation.label);
        const result = operation.call();
        const status = isFailure(result) ? result : Status.Ok;
        log.push(`${log.pop()} ${statusName(status)}`);
        if (status === Status.OutOfMemory && !operation.refusal) operation.starve?.();
        else equal(status, operation.refusal ?? Status.Ok);
        if (status === Status.Ok) operation.succeed?.();
        for (const { message, desc, model } of roots) deepStrictEqual(plainOf(message, desc), model);
      });
      for (const { message } of roots) message.release();
      equal(ctx.allocator.used, 0);
    }));

  test("calls on stale children throw nothing, leak nothing, and leave other messages alone", () =>
    forSeeds(40, (random) => {
      const { ctx, roots } = world(random, build);
      const bystander = build.Tree.create(ctx);
      const seen = new Map<unknown, Place>();
      inSteps((log) => {
        const text = "b".repeat(1 + random.below(40));
        const kept = bystander.setText(text) === Status.Ok ? text : `${bystander.text}`;
        const current = ({ message, desc }: Place) => ({ message, desc, model: plainOf(message, desc) });
        for (const place of roots.map(current).flatMap(placesIn)) seen.set(place.message, place);
        const known = [...seen.values()];
        const places = [...roots, random.pick(known), random.pick(known), random.pick(known)].map(current);
        const operation = new Operations(random, ctx, places).on(random.pick(places));
        log.push(operation.label);
        operation.call();
        equal(`${bystander.text}`, kept);
      });
      for (const { message } of roots) {
        ok(message.equals(unwrap(message.constructor.parse(context(), unwrap(toBytes(message))))));
        message.release();
      }
      bystander.release();
      ctx.trim();
      equal(ctx.allocator.used, 0);
    }));
});
