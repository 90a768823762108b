import type { EngineSettings } from "../../runtime/bundling.js";
import { forEspruino } from "./dialects/espruino/index.js";
import { forMicroQuickJs, separateCatchVariables } from "./dialects/mquickjs.js";
import { mergeExits } from "./dialects/njs.js";

/** What the bundler has to know about an engine. */
export interface Engine {
  /** The newest syntax that the script may use. */
  readonly syntax: "es5" | "es2016" | "es2020";
  /** The largest `maxDepth` of a context, and its default where that is under 100. docs/engines.md has the method. */
  readonly deepest: number;
  readonly hasTypedArrays: boolean;
  /** False where `DataView`, `ArrayBuffer.isView` or `copyWithin` may be missing. */
  readonly hasViews: boolean;
  /** False where no property can be hidden or frozen. */
  readonly hasAttributes: boolean;
  /** True where an escaped surrogate pair is another string than the character itself, so text must stay unescaped. */
  readonly keepsCodePoints: boolean;
  /** True where the stack is so short that a function with many variables has to keep them elsewhere. */
  readonly spillsVariables: boolean;
  /** True where a function's frame grows with its length. */
  readonly hasLongFrames: boolean;
  /** True where `let` and `const` are slower than `var`. */
  readonly prefersVar: boolean;
  /** True where a variable that a function uses before the line that declares it gets a warning. */
  readonly declaresFirst: boolean;
  /** Whether the script keeps the code that is only a quicker way to the same result. */
  readonly shortcuts: boolean;
  /** The host's helpers that the script looks for when it runs. */
  readonly natives: readonly ("TextDecoder" | "Duktape")[];
  /** Writes a minified script again, where the engine departs from the language. */
  readonly dialect?: (script: string) => string;
  /** The values of the runtime's constants in which it differs from all other engines. */
  readonly constants?: EngineSettings;
}

const usual = {
  deepest: 100,
  hasTypedArrays: true,
  hasViews: true,
  hasAttributes: true,
  keepsCodePoints: false,
  spillsVariables: false,
  hasLongFrames: false,
  prefersVar: false,
  declaresFirst: false,
  shortcuts: true,
  natives: ["TextDecoder"],
} as const;

const smallest = { ...usual, syntax: "es5", shortcuts: false, natives: [] } as const;

export const engines = {
  es5: { ...smallest, hasViews: false, dialect: separateCatchVariables },
  quickjs: { ...usual, prefersVar: true, syntax: "es2020" },
  hermes: { ...usual, syntax: "es5" },
  xs: { ...usual, deepest: 32, syntax: "es2020" },
  duktape: { ...usual, syntax: "es5", natives: ["TextDecoder", "Duktape"] },
  njs: { ...usual, deepest: 6, syntax: "es5", hasLongFrames: true, dialect: mergeExits },
  mujs: { ...smallest, deepest: 8, hasTypedArrays: false, keepsCodePoints: true, spillsVariables: true },
  qml: { ...usual, declaresFirst: true, syntax: "es2016", natives: [] },
  mquickjs: { ...smallest, hasViews: false, hasAttributes: false, dialect: forMicroQuickJs },
  espruino: {
    ...smallest,
    deepest: 8,
    hasViews: false,
    hasAttributes: false,
    keepsCodePoints: true,
    dialect: forEspruino,
    // A view's offset has 16 bits.
    constants: {
      ARRAYS_AS_VALUES: true,
      BYTE_CHARACTERS: true,
      EXACT_PRINTING: false,
      RESERVES_PROTO: true,
      LARGEST_BUFFER: 65528,
    },
  },
  jerryscript: { ...smallest, deepest: 16 },
  goja: smallest,
} as const satisfies Record<string, Engine>;

export type EngineName = keyof typeof engines;

export function isEngineName(name: string): name is EngineName {
  return Object.hasOwn(engines, name);
}

/** The values for the runtime's constants in host.ts and native.ts. */
export function constantsFor(engine: Engine): EngineSettings {
  return {
    DEFAULT_MAX_DEPTH: Math.min(engine.deepest, 100),
    DEEPEST: engine.deepest,
    SHORTCUTS: engine.shortcuts,
    COMPILES: false,
    // The engines that came with `FinalizationRegistry` are those that take the syntax of its time.
    MAY_COLLECT: engine.syntax === "es2020",
    CALL_ARGUMENTS: engine.deepest < usual.deepest ? 64 : 512,
    MAY_BE_BARE: !engine.hasViews,
    MAY_FREEZE: engine.hasAttributes,
    HIDDEN_PROPERTIES: engine.hasAttributes,
    MAY_BE_NODE: false,
    MAY_BE_DUKTAPE: engine.natives.includes("Duktape"),
    MAY_HAVE_DECODER: engine.natives.includes("TextDecoder"),
    ...engine.constants,
  };
}
