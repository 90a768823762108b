import { breakDown, type Share } from "./breakdown.js";
import { deferEnding, fittingDepth, shareArguments } from "./dialects/frames.js";
import { type Engine, type EngineName, engines } from "./engines.js";
import { splitExports, valuesOf, wrap } from "./exports.js";
import { type Linked, link } from "./link.js";
import { flattenClasses } from "./lower/classes.js";
import { assignFields } from "./lower/fields.js";
import { Library } from "./lower/library.js";
import { needsNames } from "./lower/names.js";
import { lower, lowerRecent } from "./lower/runtime-code.js";
import { lowerUserCode } from "./lower/user-code.js";
import { hoistVariables } from "./lower/variables.js";
import { minify } from "./minify.js";
import { settingsFor, withHelperUses } from "./settings.js";
import { parse } from "./source.js";
import { BundleError, type Stage } from "./stage.js";
import { mangle } from "./trim/mangle.js";
import { trim } from "./trim/trim.js";
import { findUsage, type Usage } from "./usage/usage.js";

export interface BundleOptions {
  readonly entry: string;
  readonly engine: EngineName;
  /** A dotted path to the object that takes the exports. Without it they are top-level variables. */
  readonly global?: string | undefined;
  /** In place of the engine's own limit on `maxDepth`, for a stack of another size. */
  readonly maxDepth?: number | undefined;
  /** Built-ins that the host adds to the engine's, such as `Promise` or `Array.prototype.find`. */
  readonly provided?: readonly string[] | undefined;
  /** Bytes. A script that is larger gives up speed for size, as far as it has to. It may still be larger. */
  readonly maxSize?: number | undefined;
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
  /** Whether it gave up speed to come within `maxSize`. */
  readonly isSqueezed: boolean;
  /** How many bytes each source file gave, before anything was abbreviated. */
  breakDown(): Share[];
}

interface Fitted {
  readonly linked: Linked;
  readonly engine: Engine;
  /** Undefined for a program that has nothing of boundbuf. */
  readonly usage: Usage | undefined;
}

const ENDING = "__boundbufEnding";

/** Makes one flat, minified script. Throws a `BundleError` for what the user can cure. */
export async function bundle(options: BundleOptions): Promise<Bundle> {
  const engine: Engine = engines[options.engine];
  const usual = await bundleFor(engine, options);
  if (!engine.shortcuts || fits(usual.code, options)) return usual;
  return { ...(await bundleFor({ ...engine, shortcuts: false }, options)), isSqueezed: true };
}

function fits(code: string, { maxSize = Infinity }: BundleOptions): boolean {
  return Buffer.byteLength(code) <= maxSize;
}

async function bundleFor(target: Engine, options: BundleOptions): Promise<Bundle> {
  const library = new Library(options.engine, options.provided ?? []);
  const { linked, engine, usage } = await linkToFit(target, options, library);
  const lowered = await lowerUserCode(linked, engine, library);
  // Unused code is dropped first: once a class is lowered, nothing can tell that defining it has no effect.
  const used = usage?.members;
  const trimmed = await trim(lowered, used, engine.shortcuts);
  const assigned = assignFields(mangle(engine.hasLongFrames ? shareArguments(trimmed) : trimmed, used !== undefined));
  const plain =
    engine.syntax === "es5" ? flattenClasses(assigned) : engine.prefersVar ? hoistVariables(assigned) : assigned;
  const source = await lowerRecent(plain, engine.syntax);
  const { body, exports } = splitExports(source.code);
  const deferred = engine.hasLongFrames ? deferEnding({ ...source, code: body }, ENDING, valuesOf(exports)) : undefined;
  // Source maps take a third of these steps' time, so a breakdown goes through them again.
  const finish = (withMaps: boolean, abbreviates: boolean = false): [Stage, Stage] => {
    const wrapped = wrap(lower(deferred ?? body, engine.syntax, withMaps), exports, options.global, deferred && ENDING);
    return [wrapped, minify(wrapped.code, engine, withMaps, abbreviates)];
  };
  const { code } = finish(false)[1];
  const isSqueezed = !engine.shortcuts && !fits(code, options);
  return {
    code: isSqueezed ? finish(false, true)[1].code : code,
    isSqueezed,
    maxDepth: engine.deepest,
    warnings: lowered.warnings,
    inputs: linked.inputs,
    escape: usage?.escape,
    breakDown: () => breakDown(source, finish(true)),
  };
}

/** Links twice. The first time shows what the program has and does, and the second fits the runtime to that. */
async function linkToFit(target: Engine, options: BundleOptions, library: Library): Promise<Fitted> {
  const { entry, maxDepth } = options;
  const usual: Engine = { ...target, deepest: maxDepth ?? target.deepest };
  const draft = await link(entry, { engine: usual });
  const statements = parse(draft);
  const usage = statements.some(({ role }) => role !== "user")
    ? withHelperUses(findUsage(draft), statements)
    : undefined;
  const keepNames = needsNames(draft, statements, library);
  if (usage === undefined && !keepNames) return { linked: draft, engine: usual, usage };

  const deepest = usual.hasLongFrames && maxDepth === undefined ? fittingDepth(draft, usual.deepest) : usual.deepest;
  const [stack, cure] = [`the stack of ${options.engine}`, "Generate with optimize=size."];
  if (deepest < 0) throw new BundleError(`${entry}: a message's decoder is too long for ${stack}. ${cure}`);
  const warning = `${entry}: these decoders fit ${stack} to a maxDepth of ${deepest}, not ${usual.deepest}. ${cure}`;
  const warnings = deepest < usual.deepest ? [...draft.warnings, warning] : draft.warnings;

  const engine = { ...usual, deepest };
  const linked = await link(entry, { engine, settings: usage && settingsFor(statements, usage), keepNames });
  // Both links read the same modules, so what the compiler found in those of the first still holds.
  return { linked: { ...linked, modules: draft.modules, warnings }, engine, usage };
}
