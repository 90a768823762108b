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
  test: { include: [`test/**/*.${mode}.ts`], testTimeout: 120_000, hookTimeout: 120_000 },
}));
