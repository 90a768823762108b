/** A seeded source of test data, so that every run measures the same bytes. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = seed;
  }

  /** An integer from `low` to `high`, both included. */
  int(low: number, high: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return low + Math.floor((this.state / 2 ** 32) * (high - low + 1));
  }

  /** A multiple of 1/16: exact as a `float`, and short in JSON. */
  float(low: number, high: number): number {
    return this.int(low * 16, high * 16) / 16;
  }

  bool(): boolean {
    return this.int(0, 1) === 1;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.int(0, choices.length - 1)]!;
  }

  list<T>(low: number, high: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.int(low, high) }, (_, index) => make(index));
  }

  word(alphabet = "abcdefghijklmnopqrstuvwxyz"): string {
    const letters = [...alphabet];
    return this.list(3, 9, () => this.pick(letters)).join("");
  }
}
