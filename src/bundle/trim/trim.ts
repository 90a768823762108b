import { transform } from "esbuild";
import { printing, type Source, splitDeclarations } from "../source.js";
import { fold } from "./fold.js";
import { hideUnnamed } from "./hide.js";
import { inlineFunctions } from "./inline.js";
import { deferLayouts, dropFieldNames } from "./layouts.js";
import { rejoinCodecs } from "./rejoin.js";
import { type MemberUse, shake } from "./shake.js";

/** The rounds stop after one that takes less than this share off the text, since the next would take about none. */
const LEAST_GAIN = 0.002;

/**
 * Cuts the runtime down to what this program and its schemas need. Dropping dead code can leave a variable with one
 * possible value, and putting that value in can make more code dead, so the two steps take turns.
 */
export async function trim(linked: Source, used: readonly MemberUse[] | undefined, forSpeed: boolean): Promise<Source> {
  async function settle(source: Source): Promise<Source> {
    const next = shake(await simplify(fold(source, forSpeed)), used);
    return next.code.length < source.code.length * (1 - LEAST_GAIN) ? settle(next) : next;
  }
  const joined = rejoinCodecs(linked);
  const settled = await settle(await simplify(shake(splitDeclarations(used ? hideUnnamed(joined) : joined), used)));
  const inlined = await settle(await simplify(inlineFunctions(deferLayouts(dropFieldNames(settled, used)), false)));
  if (forSpeed) return inlined;
  return simplify(inlineFunctions(await simplify(inlineFunctions(inlined, true)), true));
}

async function simplify(source: Source): Promise<Source> {
  return { ...source, code: (await transform(source.code, { ...printing, minifySyntax: true })).code };
}
