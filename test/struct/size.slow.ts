import { expect, test } from "vitest";
import { programs } from "../../scripts/heap/programs.js";
import { bundleFiles, load } from "../bundle/project.js";
import { generate } from "../support/generate.js";
import { sizesOf } from "./sizes.js";

test("telemetry takes at most 1,024 bytes of a buffer and 9,000 of ES5", async () => {
  const { works, footprint, bytes } = await sizesOf(programs.telemetry);
  expect(works).toBe(true);
  expect(footprint).toBeLessThanOrEqual(1024);
  expect(bytes).toBeLessThanOrEqual(9000);
});

test("a type whose layout a script makes late is one type, however it is reached", async () => {
  const schema = `syntax = "proto3";
    message Top { Branch left = 1; Branch right = 2; Shared shared = 3; }
    message Branch { Twig twig = 1; Shared shared = 2; }
    message Twig { Leaf leaf = 1; }
    message Leaf { int32 size = 1; }
    message Shared { Leaf2 leaf = 1; }
    message Leaf2 { int32 size = 1; }`;
  const main = `import { Context, HeapAllocator, unwrap } from "boundbuf";
    import { assign, toObject } from "boundbuf/object";
    import { Top } from "./test_bb.js";
    export function run(): string {
      const ctx = new Context(new HeapAllocator());
      const [a, b] = [Top.create(ctx), Top.create(ctx)];
      const filled = assign(a, { left: { twig: { leaf: { size: 7 } }, shared: { leaf: { size: 8 } } } });
      const statuses = [filled, unwrap(b.ensureRight()).copyFrom(a.left!)];
      statuses.push(unwrap(b.ensureShared()).copyFrom(a.left!.shared!));
      return JSON.stringify([statuses, b.right!.twig!.equals(a.left!.twig!), unwrap(toObject(b))]);
    }`;
  const { files } = await generate(schema, "optimize=memory");
  const script = await bundleFiles({ ...Object.fromEntries(files), "main.ts": main });
  expect(script.code).toMatch(/function\(\)\{return\["/);
  const shared = { leaf: { size: 8 } };
  const right = { twig: { leaf: { size: 7 } }, shared };
  expect(JSON.parse(load(script).run())).toEqual([[0, 0, 0], true, { right, shared }]);
});
