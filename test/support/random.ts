import fc from "fast-check";

/** A seeded source of choices. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = seed | 0;
  }

  /** 32 random bits, unsigned. */
  bits(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return (mixed ^ (mixed >>> 16)) >>> 0;
  }

  /** An integer from 0 to `count - 1`. */
  below(count: number): number {
    return Math.floor((this.bits() / 2 ** 32) * count);
  }

  chance(probability: number): boolean {
    return this.bits() < probability * 2 ** 32;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)]!;
  }

  bytes(length: number): Uint8Array {
    return Uint8Array.from({ length }, () => this.bits());
  }
}

/**
 * Checks a property on `runs` seeds, the same each time. fast-check names the seed that fails.
 * BOUNDBUF_RUNS multiplies the count, for a longer search.
 */
export function forSeeds(runs: number, property: (random: Random) => void): void {
  const seeds = fc.noBias(fc.noShrink(fc.integer()));
  fc.assert(
    fc.property(seeds, (seed) => void property(new Random(seed))),
    { seed: 1, numRuns: Math.ceil(runs * Number(process.env.BOUNDBUF_RUNS ?? 1)), includeErrorInReport: true },
  );
}
