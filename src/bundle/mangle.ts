import { transform } from "esbuild";
import type { Stage } from "./stage.js";

const internalName = /(?<![\w$])\$[a-z][\w$]*/g;
const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/**
 * Shortens the `$name` properties of the runtime and of generated code, but for those that the user's modules mention.
 * The new names keep the `$`, so that none can meet a field of a message.
 */
export async function mangle(code: string, userModules: Iterable<string>): Promise<Stage> {
  const reserved = new Set([...userModules].flatMap((source) => source.match(/\$[a-zA-Z][\w$]*/g) ?? []));
  const uses = new Map<string, number>();
  for (const name of code.match(internalName) ?? []) uses.set(name, (uses.get(name) ?? 0) + 1);
  const { mangleCache: properties = {} } = await transform(code, { mangleProps: /^\$[a-z]/, mangleCache: {} });

  const mangleCache: Record<string, string | false> = {};
  let next = 0;
  for (const name of Object.keys(properties).sort((a, b) => (uses.get(b) ?? 0) - (uses.get(a) ?? 0))) {
    while (reserved.has(shortName(next))) next++;
    mangleCache[name] = reserved.has(name) ? false : shortName(next++);
  }
  return transform(code, { mangleProps: /^\$[a-z]/, mangleCache, charset: "utf8", sourcemap: true });
}

function shortName(index: number): string {
  const rest = Math.floor(index / letters.length);
  return `${rest === 0 ? "$" : shortName(rest - 1)}${letters[index % letters.length]}`;
}
