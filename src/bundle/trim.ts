import { transform } from "esbuild";
import { fold } from "./fold.js";
import { hideUnnamed } from "./hide.js";
import { type MemberUse, shake } from "./shake.js";
import { printing, type Source, splitDeclarations } from "./source.js";

/** Each round shows more constants and more dead code to the next. Little is left to gain after this many. */
const MAX_ROUNDS = 12;

/** Cuts the runtime down to what this program and its schemas need. */
export async function trim(linked: Source, used: readonly MemberUse[] | undefined): Promise<Source> {
  let source = shake(splitDeclarations(used ? hideUnnamed(linked) : linked), used);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const next = shake(await simplify(fold(source)), used);
    if (next.code === source.code) break;
    source = next;
  }
  return source;
}

async function simplify(source: Source): Promise<Source> {
  return { ...source, code: (await transform(source.code, { ...printing, minifySyntax: true })).code };
}
