import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { writeFiles } from "../../src/cli/generate-files.js";
import { packageRoot } from "../../src/support/package.js";
import { codecs, generate } from "../support/generate.js";
import { typeErrors } from "../support/typecheck.js";

it("derives exact types for both shapes, from either codec", async () => {
  const claims = readFileSync(new URL("type-claims.ts", import.meta.url), "utf8");
  const programs = [];
  for (const codec of codecs) {
    const dir = join(packageRoot, ".cache/object-types", codec);
    const { files } = await generate(["test/object/shapes.proto"], codec);
    writeFiles(dir, new Map([...files, ["claims.ts", claims]]));
    programs.push(join(dir, "claims.ts"));
  }
  expect(typeErrors(programs)).toEqual([]);
});
