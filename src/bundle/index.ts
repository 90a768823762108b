import { breakDown, type Share } from "./breakdown.js";
import { flattenClasses } from "./classes.js";
import { type EngineName, engines } from "./engines.js";
import { splitExports, wrap } from "./exports.js";
import { link } from "./link.js";
import { lower } from "./lower.js";
import { mangle } from "./mangle.js";
import { minify } from "./minify.js";
import { trim } from "./trim.js";
import { usedMembers } from "./usage.js";

export interface BundleOptions {
  readonly entry: string;
  readonly engine: EngineName;
  /** A dotted path to the object that takes the exports. Without it they are top-level variables. */
  readonly global?: string | undefined;
}

export interface Bundle {
  readonly code: string;
  readonly warnings: readonly string[];
  /** The absolute path of every file that was read. */
  readonly inputs: readonly string[];
  /** How many bytes of `code` each source file gave. */
  breakDown(): Share[];
}

/** Makes one flat, minified script. Throws a `BundleError` for what the user can cure. */
export async function bundle(options: BundleOptions): Promise<Bundle> {
  const engine = engines[options.engine];
  // Unused code is dropped first: once a class is lowered, nothing can tell that defining it has no effect.
  const linked = await link(options.entry, engine);
  const used = [...linked.roles.values()].includes("core") ? usedMembers(linked) : undefined;
  const mangled = mangle(await trim(linked, used, engine), used !== undefined);
  const source = engine.syntax === "es5" ? flattenClasses(mangled) : mangled;
  const { body, exports } = splitExports(source.code);
  const lowered = wrap(lower(body, engine.syntax), exports, options.global);
  const minified = await minify(lowered.code, engine);
  return {
    code: minified.code,
    warnings: linked.warnings,
    inputs: linked.inputs,
    breakDown: () => breakDown(source, [lowered, minified]),
  };
}
