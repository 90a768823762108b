import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const runtime = fileURLToPath(new URL("runtime", import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^boundbuf$/, replacement: `${runtime}/index.ts` },
      { find: /^boundbuf\/(\w+)$/, replacement: `${runtime}/$1/index.ts` },
    ],
  },
  test: { include: ["test/**/*.test.ts"], testTimeout: 120_000, hookTimeout: 120_000 },
});
