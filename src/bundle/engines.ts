/** What the bundler has to know about an engine. */
export interface Engine {
  /** The newest syntax that the script may use. */
  readonly syntax: "es5" | "es2016" | "es2020";
  /** The largest `maxDepth` of a context, and its default where that is under 100. docs/engines.md has the method. */
  readonly deepest: number;
  readonly hasTypedArrays: boolean;
  /** True where an escaped surrogate pair is another string than the character itself, so text must stay unescaped. */
  readonly keepsCodePoints: boolean;
}

const usual = { deepest: 100, hasTypedArrays: true, keepsCodePoints: false };

export const engines = {
  es5: { ...usual, syntax: "es5" },
  quickjs: { ...usual, syntax: "es2020" },
  hermes: { ...usual, syntax: "es5" },
  xs: { ...usual, deepest: 16, syntax: "es2020" },
  duktape: { ...usual, syntax: "es5" },
  njs: { ...usual, deepest: 12, syntax: "es5" },
  mujs: { ...usual, deepest: 2, syntax: "es5", hasTypedArrays: false, keepsCodePoints: true },
  qml: { ...usual, syntax: "es2016" },
} as const satisfies Record<string, Engine>;

export type EngineName = keyof typeof engines;

export function isEngineName(name: string): name is EngineName {
  return Object.hasOwn(engines, name);
}
