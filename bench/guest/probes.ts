import type { Batch } from "./timing.js";

declare const HermesInternal: { getInstrumentedStats(): { js_totalAllocatedBytes: number } } | undefined;
declare const gc: () => void;

/** Bytes allocated per message. On Node the young generation is too large to be collected during the count. */
export function garbage(batch: Batch, count: number): number {
  const onHermes = typeof HermesInternal === "object";
  const allocated = (): number =>
    onHermes ? HermesInternal.getInstrumentedStats().js_totalAllocatedBytes : process.memoryUsage().heapUsed;
  const measure = (messages: number): number => {
    if (!onHermes) {
      // The second collection waits for the first one's sweeping, which would show in the count.
      gc();
      gc();
      allocated();
    }
    const before = allocated();
    batch(messages);
    return allocated() - before;
  };
  // The least of several, because V8 also allocates when it compiles. A shorter batch gives the cost of asking,
  // and of starting again after a collection.
  const least = (messages: number): number =>
    onHermes ? measure(messages) : Math.min(measure(messages), measure(messages), measure(messages));
  least(count);
  return Math.max(0, least(2 * count) - least(count)) / count;
}

const LATENCY_SAMPLES = 200_000;

/** The 99.9th percentile of single calls in microseconds, reading the clock included. Node only. */
export function latency(batch: Batch): number {
  const times = new Float64Array(LATENCY_SAMPLES);
  for (let i = 0; i < times.length; i++) {
    const start = performance.now();
    batch(1);
    times[i] = performance.now() - start;
  }
  return times.sort()[Math.floor(times.length * 0.999)]! * 1000;
}

const HELD_COPIES = 8;

/** Bytes of heap and array buffers that one result of `make` keeps alive. Node only. */
export function retained(make: () => unknown): number {
  const inUse = (): number => {
    // Array buffers are swept in the background, and the next collection waits for that.
    gc();
    gc();
    const usage = process.memoryUsage();
    return usage.heapUsed + usage.arrayBuffers;
  };
  const held = [make(), make()];
  const before = inUse();
  for (let i = 0; i < HELD_COPIES; i++) held.push(make());
  return (inUse() - before) / (held.length - 2);
}
