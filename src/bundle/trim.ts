import { transform } from "esbuild";
import type { Engine } from "./engines.js";
import { fold } from "./fold.js";
import { type MemberUse, shake } from "./shake.js";
import { type Source, splitDeclarations } from "./source.js";

/** Each round shows more constants and more dead code to the next. Little is left to gain after this many. */
const MAX_ROUNDS = 10;

/** Cuts the runtime down to what this program and its schemas need. */
export async function trim(linked: Source, used: readonly MemberUse[] | undefined, engine: Engine): Promise<Source> {
  let source = shake(splitDeclarations(linked), used);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const next = shake(await simplify(fold(source)), used);
    if (next.code === source.code) break;
    source = next;
  }
  // TypeScript would lower these too, but to twice the bytes.
  const supported = { "logical-assignment": false, "nullish-coalescing": false, "optional-chain": false };
  return engine.syntax === "es2020" ? source : simplify(source, supported);
}

async function simplify(source: Source, supported: Record<string, boolean> = {}): Promise<Source> {
  const options = { minifySyntax: true, legalComments: "inline", charset: "utf8", supported } as const;
  return splitDeclarations({ ...source, code: (await transform(source.code, options)).code });
}
