import type { Plugin } from "esbuild";

/** Leaves protoplugin's transpiler out of a bundle. It is never called, and loading it takes a second. */
export const noTranspiler: Plugin = {
  name: "no-transpiler",
  setup: (build) =>
    build.onLoad({ filter: /protoplugin.*transpile\.js$/ }, () => ({ contents: "export let transpile;" })),
};
