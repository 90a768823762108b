import { transform } from "esbuild";
import { fold } from "./fold.js";
import { hideUnnamed } from "./hide.js";
import { type MemberUse, shake } from "./shake.js";
import { printing, type Source, splitDeclarations } from "./source.js";

/** Each round shows more constants and more dead code to the next. After one that gains less, next to nothing is left. */
const MIN_GAIN = 400;

/** Cuts the runtime down to what this program and its schemas need. */
export async function trim(linked: Source, used: readonly MemberUse[] | undefined, forSpeed: boolean): Promise<Source> {
  let source = shake(splitDeclarations(used ? hideUnnamed(linked) : linked), used);
  for (let gain = Infinity, before = Infinity; gain >= MIN_GAIN; before = source.code.length) {
    source = shake(await simplify(fold(source, forSpeed)), used);
    gain = before - source.code.length;
  }
  return source;
}

async function simplify(source: Source): Promise<Source> {
  return { ...source, code: (await transform(source.code, { ...printing, minifySyntax: true })).code };
}
