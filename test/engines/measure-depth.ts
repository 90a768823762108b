// Finds how deep messages can nest on each engine before some operation overflows the stack, and from that the
// `deepest` for src/bundle/engines.ts. Run: npm run measure:depth -- [engine…] [optimize=…]
import { type EngineName, findEngine, whyMissing } from "../../scripts/engines.js";
import { engines } from "../../src/bundle/engines.js";
import { bundleFiles } from "../bundle/project.js";
import { allCodecs } from "../support/generate.js";
import { entryOf, projectFor, runOn } from "./observe.js";
import { stackKiB } from "./stacks.js";

type SmallEngine = Exclude<EngineName, "node">;

/** The share of the measured depth that is allowed. The rest is for callers, and for other builds of the engine. */
const SHARE = 3 / 4;

/** The search stops at twice what is allowed, or where an engine can load no longer chain of struct types. */
function ceilingFor(engine: SmallEngine, codec: string): number {
  return engine === "mquickjs" && codec === "optimize=memory" ? 32 : Math.max(engines[engine].deepest * 2, 24);
}

async function deepestOn(engine: SmallEngine, codec: string): Promise<number> {
  const ceiling = ceilingFor(engine, codec);
  const main = `declare const DEPTH: number;\n${entryOf('nesting("depth", DEPTH)')}`;
  const { code } = await bundleFiles(await projectFor(main, codec, ceiling, engine), { engine, maxDepth: ceiling });
  const attempt = (depth: number) => runOn(engine, `var DEPTH = ${depth};\n${code}`, { stackKiB: stackKiB[engine] });
  // A script that fails at once says nothing about the stack.
  await attempt(0);
  let [works, fails] = [0, ceiling + 1];
  for (let depth = ceiling; fails - works > 1; depth = (works + fails) >> 1) {
    if (await attempt(depth).catch(() => undefined)) works = depth;
    else fails = depth;
  }
  return works;
}

const given = process.argv.slice(2);
const named = given.filter((word) => !word.startsWith("optimize="));
const codecs = allCodecs.filter((codec) => named.length === given.length || given.includes(codec));
for (const engine of (named.length > 0 ? named : Object.keys(engines).slice(1)) as SmallEngine[]) {
  if (findEngine(engine) === undefined) {
    console.log(whyMissing(engine));
    continue;
  }
  const depths: number[] = [];
  for (const codec of codecs) depths.push(await deepestOn(engine, codec));
  // Where frames are long, the bundler works out the speed codec's figure from the decoders in the script.
  const measured = Math.min(
    ...depths.filter((_, at) => !engines[engine].hasLongFrames || codecs[at] !== "optimize=speed"),
  );
  const allowed = Math.min(100, Math.floor(measured * SHARE));
  const figures = codecs.map(
    (codec, index) => `${codec} ${depths[index]}${depths[index] === ceilingFor(engine, codec) ? " or more" : ""}`,
  );
  console.log(`${engine}: ${figures.join(", ")}; allow ${allowed} (now ${engines[engine].deepest})`);
}
