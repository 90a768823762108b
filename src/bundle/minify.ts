import { minify_sync as terser } from "terser";
import { abbreviate } from "./abbreviate.js";
import { avoidQuirks } from "./dialects/quirks.js";
import type { Engine } from "./engines.js";
import type { Stage } from "./stage.js";

export function minify(code: string, engine: Engine, withMap: boolean, abbreviates: boolean): Stage {
  const ecma = engine.syntax === "es5" ? 5 : 2015;
  const format = { ascii_only: !engine.keepsCodePoints, comments: false, wrap_func_args: false };
  const result = terser(code, {
    ecma,
    compress: {
      passes: 2,
      // Moving a function into its one caller makes a closure at every call, and the caller's frame larger.
      reduce_funcs: false,
      inline: 1,
      // Plain statements run about 2% faster on XS and Duktape than the expressions that these make of them.
      ...(engine.shortcuts && { sequences: false, conditionals: false, booleans: false }),
      hoist_vars: engine.declaresFirst,
    },
    format,
    sourceMap: withMap,
  });
  const shortest = abbreviates ? terser(abbreviate(result.code!), { ecma, format, compress: false }) : result;
  const script = `${shortest.code}\n`;
  const safe = engine.syntax === "es2020" ? script : avoidQuirks(script, engine);
  return { code: engine.dialect?.(safe) ?? safe, map: (result.map as string) ?? "" };
}
