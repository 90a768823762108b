import { transform } from "esbuild";
import ts from "typescript";
import { fold } from "./fold.js";
import { hideUnnamed } from "./hide.js";
import { rejoinCodecs } from "./rejoin.js";
import { shake } from "./shake.js";
import { parse, printing, rewrite, type Source, splitDeclarations } from "./source.js";
import type { Usage } from "./usage.js";

/** Each round shows more constants and more dead code to the next. After one that gains less, next to nothing is left. */
const MIN_GAIN = 400;

/** Cuts the runtime down to what this program and its schemas need. */
export async function trim(linked: Source, usage: Usage | undefined, forSpeed: boolean): Promise<Source> {
  const used = usage?.members;
  const joined = rejoinCodecs(usage?.mayAssign ? linked : withoutGuards(linked));
  let source = shake(splitDeclarations(used ? hideUnnamed(joined) : joined), used);
  for (let gain = Infinity, before = Infinity; gain >= MIN_GAIN; before = source.code.length) {
    source = shake(await simplify(fold(source, forSpeed)), used);
    gain = before - source.code.length;
  }
  return source;
}

/** Turns off the encoders' search for fields that were assigned to, which folding then takes out. */
function withoutGuards(source: Source): Source {
  const code = rewrite(parse(source), ({ role }) => (node) => {
    const isFlag = role === "core" && ts.isPropertyDeclaration(node) && node.name.getText() === "$guarded";
    return isFlag ? "$guarded = !1;" : undefined;
  });
  return { ...source, code };
}

async function simplify(source: Source): Promise<Source> {
  return { ...source, code: (await transform(source.code, { ...printing, minifySyntax: true })).code };
}
