// Finds how deep messages can nest on each engine before some operation overflows the stack, and from that the
// `deepest` for src/bundle/engines.ts. Run: npm run measure:depth [engine…]
import { runScript } from "../../scripts/engines.js";
import { engines } from "../../src/bundle/engines.js";
import { bundleFiles } from "../bundle/project.js";
import { codecs } from "../support/generate.js";
import { projectFor, type SmallEngine } from "./observe.js";

/** Twice what any engine is allowed. */
const CEILING = 200;
/** The share of the measured depth that is allowed. The rest is for callers, and for other builds of the engine. */
const SHARE = 3 / 4;

async function deepestOn(engine: SmallEngine, codec: string): Promise<number> {
  const main = 'import { nest } from "./depth.js"; declare const DEPTH: number; nest("depth", DEPTH);';
  const { code } = await bundleFiles(await projectFor(main, codec), { engine, maxDepth: CEILING });
  const attempt = (depth: number) => runScript(engine, `var DEPTH = ${depth};\n${code}`);
  // A script that fails at once says nothing about the stack.
  await attempt(0);
  let [works, fails] = [0, CEILING + 1];
  for (let depth = CEILING; fails - works > 1; depth = (works + fails) >> 1) {
    if (await attempt(depth).catch(() => undefined)) works = depth;
    else fails = depth;
  }
  return works;
}

const named = process.argv.slice(2);
for (const engine of (named.length > 0 ? named : Object.keys(engines).slice(1)) as SmallEngine[]) {
  const depths = await Promise.all(codecs.map((codec) => deepestOn(engine, codec)));
  // Where frames are long, the bundler works out the speed codec's figure from the decoders in the script.
  const measured = engines[engine].hasLongFrames ? depths[1] : Math.min(...depths);
  const allowed = Math.min(100, Math.floor(measured * SHARE));
  const [speed, size] = depths.map((depth) => (depth === CEILING ? `${depth} or more` : depth));
  console.log(`${engine}: speed ${speed}, size ${size}; allow ${allowed} (now ${engines[engine].deepest})`);
}
