import { minify as terser } from "terser";
import type { Engine } from "./engines.js";
import type { Stage } from "./stage.js";

export async function minify(code: string, engine: Engine): Promise<Stage> {
  const result = await terser(code, {
    ecma: engine.syntax === "es5" ? 5 : 2015,
    compress: {
      passes: 3,
      // Moving a function into its one caller makes a closure at every call, and the caller's frame larger.
      reduce_funcs: false,
      inline: 1,
    },
    format: { ascii_only: !engine.keepsCodePoints, comments: false, wrap_func_args: false },
    sourceMap: true,
  });
  return { code: `${result.code}\n`, map: result.map as string };
}
