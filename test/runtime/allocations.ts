// Counts what a program allocates on the heap of Node or Hermes.

import { Context, FixedAllocator, toBytes, unwrap, Writer } from "boundbuf";

const CALLS = 2000;

function allocated() {
  if (typeof HermesInternal !== "undefined") return HermesInternal.getInstrumentedStats().js_totalAllocatedBytes;
  return process.memoryUsage().heapUsed;
}

/** The least of several counts, since V8 also allocates while it compiles. */
function bytesPerCall(operation, tries) {
  const count = (calls) => {
    const before = allocated();
    for (let i = 0; i < calls; i++) unwrap(operation(i & 1));
    return allocated() - before;
  };
  let least = Infinity;
  for (let i = 0; i < tries && least >= 0.5; i++) least = Math.min(least, Math.max(0, count(CALLS) - count(0)) / CALLS);
  return least;
}

/** Prints a line for each warm operation on a message that `fill(message, 0 or 1)` sets. */
export function printAllocations(type, shape, fill, read, tries) {
  const message = type.create(new Context(new FixedAllocator(1 << 16)));
  const writer = new Writer(new Uint8Array(1024));
  const set = (i) => {
    message.clear();
    return fill(message, i);
  };
  const inputs = [0, 1].map((i) => unwrap(set(i) || toBytes(message)));
  const operations = {
    set,
    parse: (i) => message.parseFrom(inputs[i]),
    read: () => read(message),
    serialize: () => {
      writer.reset();
      return message.serialize(writer);
    },
  };
  for (const name of Object.keys(operations)) {
    print(JSON.stringify({ shape, operation: name, bytes: bytesPerCall(operations[name], tries) }));
  }
}
