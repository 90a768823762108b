import { statusName } from "boundbuf";
import { randomSchemas } from "../sizing/random-schema.js";
import { compareCalls, generatePair, type Pair } from "../struct/differential.js";
import { Random } from "../support/random.js";
import type { Target } from "./target.js";

/** Generating takes as long as a thousand calls, so the cases share this many sets of schemas. */
const SCHEMA_SETS = 4;

const pairs = new Map<number, Promise<Pair>>();

/** Random calls on a random bounded message, which must go with `optimize=memory` as with `optimize=speed`. */
export const struct: Target = async (random, note) => {
  const seed = random.below(SCHEMA_SETS);
  note({ schemaSeed: seed });
  if (!pairs.has(seed)) pairs.set(seed, generatePair(randomSchemas(new Random(seed), 20)));
  return statusName(Math.min(0, ...compareCalls(await pairs.get(seed)!, random, 30).slice(-1)));
};
