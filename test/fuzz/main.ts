import { inspect, parseArgs } from "node:util";
import { Random } from "../support/random.js";
import { bundle } from "./bundle.js";
import { decoder } from "./decoder.js";
import { expressions } from "./expressions.js";
import { frames } from "./frames.js";
import { json } from "./json.js";
import { sideFiles } from "./side-files.js";
import { struct } from "./struct.js";
import type { Target } from "./target.js";

const targets: Record<string, Target> = { decoder, struct, json, frames, expressions, "side-files": sideFiles, bundle };

const HELP = `Usage: npm run fuzz -- [--seconds 60] [--seed N] [--target ${Object.keys(targets).join("|")}]

Each case is made from its seed alone, and seeds count up. So --seconds 0 runs just the case of --seed.`;

/** Runs a target for its share of the time, or to its first finding. Says whether it found nothing. */
async function fuzz(name: string, firstSeed: number, seconds: number): Promise<boolean> {
  const outcomes = new Map<string, number>();
  const deadline = performance.now() + seconds * 1000;
  let seed = firstSeed;
  do {
    const notes: unknown[] = [];
    try {
      // Neighbouring seeds are mixed first, so that their cases share nothing.
      const outcome = await targets[name]!(new Random(new Random(seed).bits()), (input) => notes.push(input));
      outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1);
    } catch (error) {
      console.error(`${name} failed on`, inspect(notes[0], { maxStringLength: 4000 }), `\n${(error as Error).stack}`);
      console.error(`Run it again: npm run fuzz -- --target ${name} --seed ${seed} --seconds 0`);
      return false;
    }
    seed++;
  } while (performance.now() < deadline);
  const tally = [...outcomes].sort((a, b) => b[1] - a[1]).map(([outcome, count]) => `${outcome} ${count}`);
  console.log(`${name}: ${seed - firstSeed} cases from seed ${firstSeed} (${tally.join(", ")})`);
  return true;
}

const text = { type: "string" } as const;
const { values } = parseArgs({ options: { seconds: text, seed: text, target: text, help: { type: "boolean" } } });
const names = values.target === undefined ? Object.keys(targets) : [values.target];
const seconds = Number(values.seconds ?? 60);
const seed = Number(values.seed ?? Math.floor(Math.random() * 2 ** 30));

if (values.help || !(seconds >= 0) || !Number.isInteger(seed) || !Object.hasOwn(targets, names[0]!)) {
  console.log(HELP);
  process.exitCode = values.help ? 0 : 2;
} else {
  for (const name of names) if (!(await fuzz(name, seed, seconds / names.length))) process.exitCode = 1;
}
