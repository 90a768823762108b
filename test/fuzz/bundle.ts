import { findEngine } from "../../scripts/engines.js";
import { codecs, compare } from "../bundle/grammar/compare.js";
import { randomProgram } from "../bundle/grammar/program.js";
import { contents } from "../bundle/grammar/reads.js";
import type { Target } from "./target.js";

/** Duktape has next to nothing beyond ES5, and so finds more. Without it, a stripped V8 stands in. */
const es5 = findEngine("duktape") ? "duktape" : "bare";

/** A program that is bundled for an ES5 and for an ES2020 engine prints there what its sources print on Node. */
export const bundle: Target = async (random, note) => {
  const codec = random.pick(codecs) + random.pick(["", ",reflection=true"]);
  const trial = { ...randomProgram(random, 6), codec, content: random.below(contents.length) };
  note(trial);
  const { isTrimmed } = await compare(trial, [
    [es5 === "duktape" && random.chance(0.5) ? es5 : "es5", es5],
    ["quickjs", "quickjs"],
  ]);
  return `${isTrimmed ? "trimmed" : "kept whole"} for ${es5} and quickjs`;
};
