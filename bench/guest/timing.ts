import type { Pace } from "./contract.js";

// Clocks in milliseconds, which the host provides on Node and QuickJS.
declare const cpuTime: (() => number) | undefined;
declare const wallTime: () => number;

/** Handles `count` messages. */
export type Batch = (count: number) => void;

/** Microseconds per message in the fastest batch. Whatever else the machine does can only make a batch slower. */
export function fastest(batch: Batch, stride: number, pace: Pace, minBatches: number): number {
  let count = stride;
  let best = Infinity;
  let spent = 0;
  let stale = 0;
  for (let done = 1; ; done++) {
    const elapsed = time(batch, count);
    const each = elapsed / count;
    spent += elapsed;
    if (elapsed < pace.batchMs / 2) {
      count = stride * Math.ceil(Math.min(pace.batchMs / Math.max(each, 1e-6), count * 16) / stride);
      continue;
    }
    stale = each < best * 0.98 ? 0 : stale + 1;
    best = Math.min(best, each);
    const settled = stale >= pace.patience && spent >= pace.minMs;
    if (done >= minBatches && (settled || spent >= pace.maxMs)) return best * 1000;
  }
}

let spinsPerMs = 0;

function time(batch: Batch, count: number): number {
  if (typeof cpuTime === "function") {
    // CPU time leaves out other processes, and wall time the collector's helper threads. Each batch gets the lesser.
    const cpuStart = cpuTime();
    const wallStart = wallTime();
    batch(count);
    return Math.min(wallTime() - wallStart, cpuTime() - cpuStart);
  }
  // Date.now() counts whole milliseconds. Start on a tick, and take off the wait for the tick after the end.
  if (spinsPerMs === 0) for (let i = 0; i < 6; i++) spinsPerMs = Math.max(spinsPerMs, spinToTick());
  spinToTick();
  const start = Date.now();
  batch(count);
  const spins = spinToTick();
  return Date.now() - start - Math.min(1, spins / spinsPerMs);
}

function spinToTick(): number {
  const now = Date.now();
  let spins = 1;
  while (Date.now() === now) spins++;
  return spins;
}
