// Runs on an engine: fills a budget with each flood, and prints how much the engine's heap grew for it.

import { Context, FixedAllocator, HeapAllocator, unwrap } from "boundbuf";

const BUDGET = 1 << 19;
const SAMPLE = 64;
const KEEP = { unknownFields: "keep" } as const;

/** Array buffers lie outside what either engine counts here. */
function objectBytes() {
  gc();
  if (typeof HermesInternal !== "undefined") return HermesInternal.getInstrumentedStats().js_allocatedBytes;
  // V8 frees some things only at the second collection.
  gc();
  return process.memoryUsage().heapUsed;
}

/** The unit over and over. With `counterAt`, three bytes there count the units, which makes map keys distinct. */
function repeat({ unit, counterAt }, count) {
  const bytes = new Uint8Array(unit.length * count);
  for (let i = 0, at = 0; i < count; i++, at += unit.length) {
    for (let j = 0; j < unit.length; j++) bytes[at + j] = unit[j];
    for (let j = 0; j < 3 && counterAt >= 0; j++) bytes[at + counterAt + j] |= (i >> (7 * j)) & 127;
  }
  return bytes;
}

const held = {};

/** A merge holds more than a parse, since it plans first. */
function fill(type, allocator, input) {
  held.message = type.create(new Context(allocator, KEEP));
  unwrap(held.message.mergeFrom(input));
  return { used: allocator.used, buffer: allocator.$memory.bytes.length };
}

function unitCost(flood) {
  return fill(flood.type, new HeapAllocator(), repeat(flood, SAMPLE)).used / SAMPLE;
}

export function run(schema, floods) {
  for (let i = 0; i < floods.length; i++) {
    const flood = floods[i];
    flood.type = schema[`Flood${i}`];
    held.input = repeat(flood, Math.floor(BUDGET / unitCost(flood)));
    held.message = undefined;
    // The last few contexts of a turn of the event loop stay alive until its end. Small ones take their places.
    for (let j = 0; j < 16; j++) unwrap(flood.type.parse(new Context(new HeapAllocator(), KEEP), repeat(flood, 1)));
    const before = objectBytes();
    const { used, buffer } = fill(flood.type, new (flood.onHeap ? HeapAllocator : FixedAllocator)(BUDGET), held.input);
    const objects = objectBytes() - before;
    // Large elements leave part of the budget unused, so the objects are scaled up to all of it.
    print(JSON.stringify({ flood: flood.name, filled: used / BUDGET, factor: objects / used + buffer / BUDGET }));
  }
}
