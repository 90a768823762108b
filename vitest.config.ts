import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const root = fileURLToPath(new URL(".", import.meta.url));

// The mode picks the suite: `vitest run` takes *.test.ts, and `vitest run --mode corpus` takes *.corpus.ts.
export default defineConfig(({ mode }) => ({
  resolve: {
    alias: [
      { find: /^boundbuf$/, replacement: `${root}runtime/index.ts` },
      { find: /^boundbuf\/dynamic$/, replacement: `${root}src/dynamic/index.ts` },
      { find: /^boundbuf\/(\w+)$/, replacement: `${root}runtime/$1/index.ts` },
    ],
  },
  // As in the build, protoplugin comes without its transpiler, which takes a second to load and is never called.
  plugins: [
    {
      name: "no-transpiler",
      load: (id) => (/protoplugin\/dist\/esm\/transpile\.js$/.test(id) ? "export let transpile;" : undefined),
    },
  ],
  test: {
    include: [`test/**/*.${mode}.ts`],
    server: { deps: { inline: ["@bufbuild/protoplugin"] } },
    // Loading the generator and the compiler anew would take longer than most files' tests.
    isolate: false,
    maxWorkers: "100%",
    globalSetup: mode === "package" ? ["test/package/pack.ts"] : [],
    testTimeout: mode === "package" ? 400_000 : 120_000,
    hookTimeout: mode === "package" ? 400_000 : 120_000,
  },
}));
