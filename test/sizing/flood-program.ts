// Runs on an engine: fills a budget with each flood, and prints how much the engine's heap grew for it.

import { Context, FixedAllocator, HeapAllocator, Status } from "boundbuf";
import { floods } from "./floods.js";

const BUDGET = 1 << 19;

function heapBytes() {
  gc();
  if (typeof HermesInternal === "undefined") {
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  }
  const stats = HermesInternal.getInstrumentedStats();
  return stats.js_allocatedBytes + stats.js_mallocSizeEstimate;
}

/** The unit over and over. With `counterAt`, three bytes there count the units, which makes map keys distinct. */
function repeat(unit, counterAt, count) {
  const bytes = new Uint8Array(unit.length * count);
  for (let i = 0, at = 0; i < count; i++, at += unit.length) {
    for (let j = 0; j < unit.length; j++) bytes[at + j] = unit[j];
    for (let j = 0; j < 3 && counterAt >= 0; j++) bytes[at + counterAt + j] |= (i >> (7 * j)) & 127;
  }
  return bytes;
}

/** The longest run of units that the budget holds. A flood that is refused gets trimmed, and so holds less. */
function fitting({ type, unit, counterAt }) {
  for (let count = 64; ; count *= 4) {
    const ctx = new Context(new FixedAllocator(BUDGET));
    const bytes = repeat(unit, counterAt, count);
    const status = type.create(ctx).mergeFrom(bytes);
    if (status === Status.OutOfMemory) return repeat(unit, counterAt, Math.floor(ctx.error.offset / unit.length));
    if (status !== Status.Ok) throw new Error(`The flood failed with ${status}`);
  }
}

const held = {};

/** A merge holds more than a parse, since it plans first. */
function fill(type, Allocator) {
  held.message = type.create(new Context(new Allocator(BUDGET)));
  if (held.message.mergeFrom(held.input) !== Status.Ok) throw new Error("The input no longer fits");
}

for (const flood of floods) {
  held.input = fitting(flood);
  for (const [allocator, Allocator] of [
    ["fixed", FixedAllocator],
    ["heap", HeapAllocator],
  ]) {
    held.message = undefined;
    const before = heapBytes();
    fill(flood.type, Allocator);
    print(JSON.stringify({ flood: flood.name, allocator, factor: (heapBytes() - before) / BUDGET }));
  }
}
