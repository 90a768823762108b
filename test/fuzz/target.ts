import type { Random } from "../support/random.js";

/** Makes one input, gives it to `note`, and checks what comes of it. Returns the kind of outcome, or throws. */
export type Target = (random: Random, note: (input: unknown) => void) => string | Promise<string>;

/** Drops, repeats, swaps or adds a few pieces of a text. */
export function mutate(text: string, random: Random, fragments: readonly string[]): string {
  for (let i = random.below(3); i >= 0; i--) {
    const from = random.below(text.length + 1);
    const to = Math.min(text.length, from + random.below(random.pick([2, 2, 12])));
    const piece = text.slice(from, to);
    const replacement = random.pick([
      "",
      piece + random.pick(fragments),
      random.pick(fragments),
      piece.repeat(random.pick([2, 3, 200])),
      text.slice(random.below(text.length)).slice(0, 8),
      String.fromCharCode(random.below(random.pick([128, 0x10000]))),
    ]);
    text = text.slice(0, from) + replacement + text.slice(to);
  }
  return text;
}
