import { transform } from "esbuild";
import { printing, type Source, splitDeclarations } from "../source.js";
import { dropFieldNames } from "./field-names.js";
import { fold } from "./fold.js";
import { hideUnnamed } from "./hide.js";
import { inlineFunctions } from "./inline.js";
import { rejoinCodecs } from "./rejoin.js";
import { type MemberUse, shake } from "./shake.js";

/** Trimming stops after a round that takes fewer characters than this off the text, since the next would take about none. */
const MIN_GAIN = 150;

/**
 * Cuts the runtime down to what this program and its schemas need. Dropping dead code can leave a variable with one
 * possible value, and putting that value in can make more code dead, so the two steps take turns.
 */
export async function trim(linked: Source, used: readonly MemberUse[] | undefined, forSpeed: boolean): Promise<Source> {
  const joined = rejoinCodecs(linked);
  let source = shake(splitDeclarations(used ? hideUnnamed(joined) : joined), used);
  for (let gain = Infinity, before = Infinity; gain >= MIN_GAIN; before = source.code.length) {
    source = shake(await simplify(fold(source, forSpeed)), used);
    gain = before - source.code.length;
  }
  const inlined = await simplify(inlineFunctions(dropFieldNames(source, used)));
  return simplify(fold(inlined, forSpeed));
}

async function simplify(source: Source): Promise<Source> {
  return { ...source, code: (await transform(source.code, { ...printing, minifySyntax: true })).code };
}
