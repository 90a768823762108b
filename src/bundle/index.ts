import { breakDown, type Share } from "./breakdown.js";
import { flattenClasses } from "./classes.js";
import { type Engine, type EngineName, engines } from "./engines.js";
import { splitExports, valuesOf, wrap } from "./exports.js";
import { assignFields } from "./fields.js";
import { deferEnding, fittingDepth, shareArguments } from "./frames.js";
import { hoistFunctions } from "./hoist.js";
import { type Linked, link } from "./link.js";
import { Library } from "./lower/library.js";
import { findNameRead } from "./lower/names.js";
import { lower, lowerRecent } from "./lower/runtime-code.js";
import { lowerUserCode } from "./lower/user-code.js";
import { mangle } from "./mangle.js";
import { minify } from "./minify.js";
import { describeOrigin } from "./origins.js";
import { BundleError, type Stage } from "./stage.js";
import { trim } from "./trim.js";
import { findUsage } from "./usage.js";
import { hoistVariables } from "./variables.js";

export interface BundleOptions {
  readonly entry: string;
  readonly engine: EngineName;
  /** A dotted path to the object that takes the exports. Without it they are top-level variables. */
  readonly global?: string | undefined;
  /** In place of the engine's own limit on `maxDepth`, for a stack of another size. */
  readonly maxDepth?: number | undefined;
  /** Built-ins that the host adds to the engine's, such as `Promise` or `Array.prototype.find`. */
  readonly provided?: readonly string[] | undefined;
}

export interface Bundle {
  readonly code: string;
  /** The largest `maxDepth` that a context has in this script. */
  readonly maxDepth: number;
  readonly warnings: readonly string[];
  /** The absolute path of every file that was read. */
  readonly inputs: readonly string[];
  /** Where a message may get to code that could call any of its methods, so that the script keeps them all. */
  readonly escape: string | undefined;
  /** How many bytes of `code` each source file gave. */
  breakDown(): Share[];
}

const ENDING = "__boundbufEnding";

/** Makes one flat, minified script. Throws a `BundleError` for what the user can cure. */
export async function bundle(options: BundleOptions): Promise<Bundle> {
  const library = new Library(options.engine, options.provided ?? []);
  const { linked, engine } = await linkToFit(options, library);
  const lowered = await lowerUserCode(linked, engine, library);
  // Unused code is dropped first: once a class is lowered, nothing can tell that defining it has no effect.
  const usage = [...linked.roles.values()].includes("core") ? findUsage(linked) : undefined;
  const used = usage?.members;
  const trimmed = hoistFunctions(await trim(lowered, usage, engine.shortcuts));
  const assigned = assignFields(mangle(engine.hasLongFrames ? shareArguments(trimmed) : trimmed, used !== undefined));
  const plain =
    engine.syntax === "es5" ? flattenClasses(assigned) : engine.prefersVar ? hoistVariables(assigned) : assigned;
  const source = await lowerRecent(plain, engine.syntax);
  const { body, exports } = splitExports(source.code);
  const deferred = engine.hasLongFrames ? deferEnding({ ...source, code: body }, ENDING, valuesOf(exports)) : undefined;
  // Source maps take a third of these steps' time, so a breakdown goes through them again.
  const finish = (withMaps: boolean): [Stage, Stage] => {
    const wrapped = wrap(lower(deferred ?? body, engine.syntax, withMaps), exports, options.global, deferred && ENDING);
    return [wrapped, minify(wrapped.code, engine, withMaps)];
  };
  return {
    code: finish(false)[1].code,
    maxDepth: engine.deepest,
    warnings: lowered.warnings,
    inputs: linked.inputs,
    escape: usage?.escape,
    breakDown: () => breakDown(source, finish(true)),
  };
}

/** Links with the depth that was asked for, or else with the one that the engine's stack holds of these messages. */
async function linkToFit(
  { entry, engine: name, maxDepth }: BundleOptions,
  library: Library,
): Promise<{ linked: Linked; engine: Engine }> {
  const usual: Engine = { ...engines[name], deepest: maxDepth ?? engines[name].deepest };
  const linked = await linkWithNames(entry, usual, library);
  const deepest = usual.hasLongFrames && maxDepth === undefined ? fittingDepth(linked, usual.deepest) : usual.deepest;
  if (deepest === usual.deepest) return { linked, engine: usual };
  const cure = "Generate with optimize=size.";
  if (deepest < 0) throw new BundleError(`${entry}: a message's decoder is too long for the stack of ${name}. ${cure}`);
  const engine = { ...usual, deepest };
  const warning = `${entry}: these decoders fit the stack of ${name} to a maxDepth of ${deepest}, not ${usual.deepest}. ${cure}`;
  return {
    linked: { ...(await linkWithNames(entry, engine, library)), warnings: [...linked.warnings, warning] },
    engine,
  };
}

/** Only a program that reads the name of a function pays for keeping them. */
async function linkWithNames(entry: string, engine: Engine, library: Library): Promise<Linked> {
  const linked = await link(entry, engine);
  const read = findNameRead(linked);
  if (read === undefined) return linked;
  if (library.engine === "es5" || !library.lacks("Function#name")) return link(entry, engine, true);
  const cure = "Give it a property that holds the name.";
  throw new BundleError(
    `${describeOrigin(linked.origins.of(read))}: on ${library.engine} a function cannot keep its name. ${cure}`,
  );
}
