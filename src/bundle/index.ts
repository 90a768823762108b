import { breakDown, type Share } from "./breakdown.js";
import { flattenClasses } from "./classes.js";
import { type EngineName, engines } from "./engines.js";
import { splitExports, wrap } from "./exports.js";
import { assignFields } from "./fields.js";
import { hoistFunctions } from "./hoist.js";
import { link } from "./link.js";
import { lower, lowerRecent } from "./lower.js";
import { mangle } from "./mangle.js";
import { minify } from "./minify.js";
import type { Stage } from "./stage.js";
import { trim } from "./trim.js";
import { findUsage } from "./usage.js";

export interface BundleOptions {
  readonly entry: string;
  readonly engine: EngineName;
  /** A dotted path to the object that takes the exports. Without it they are top-level variables. */
  readonly global?: string | undefined;
  /** In place of the engine's own limit on `maxDepth`, for a stack of another size. */
  readonly maxDepth?: number | undefined;
}

export interface Bundle {
  readonly code: string;
  readonly warnings: readonly string[];
  /** The absolute path of every file that was read. */
  readonly inputs: readonly string[];
  /** Where a message may get to code that could call any of its methods, so that the script keeps them all. */
  readonly escape: string | undefined;
  /** How many bytes of `code` each source file gave. */
  breakDown(): Share[];
}

/** Makes one flat, minified script. Throws a `BundleError` for what the user can cure. */
export async function bundle(options: BundleOptions): Promise<Bundle> {
  const usual = engines[options.engine];
  const engine = { ...usual, deepest: options.maxDepth ?? usual.deepest };
  // Unused code is dropped first: once a class is lowered, nothing can tell that defining it has no effect.
  const linked = await link(options.entry, engine);
  const usage = [...linked.roles.values()].includes("core") ? findUsage(linked) : undefined;
  const used = usage?.members;
  const assigned = assignFields(mangle(hoistFunctions(await trim(linked, used)), used !== undefined));
  const source = await lowerRecent(engine.syntax === "es5" ? flattenClasses(assigned) : assigned, engine.syntax);
  const { body, exports } = splitExports(source.code);
  // Source maps take a third of these steps' time, so a breakdown goes through them again.
  const finish = (withMaps: boolean): [Stage, Stage] => {
    const lowered = wrap(lower(body, engine.syntax, withMaps), exports, options.global);
    return [lowered, minify(lowered.code, engine, withMaps)];
  };
  return {
    code: finish(false)[1].code,
    warnings: linked.warnings,
    inputs: linked.inputs,
    escape: usage?.escape,
    breakDown: () => breakDown(source, finish(true)),
  };
}
