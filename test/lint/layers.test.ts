import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../src/support/package.js";
import { ended, scratch } from "../support/programs.js";

const value = (path) => `import { a } from "${path}"; export const b = a;`;
const type = (path) => `import type { A } from "${path}"; export type B = A;`;

/** A file, its text, and the rule that it breaks, if any. */
const tree = [
  ["src/support/a.ts", ""],
  ["src/model/a.ts", value("../support/a.js")],
  ["src/emit/a.ts", type("./b.js")],
  ["src/emit/b.ts", value("./a.js")],
  ["src/cli/a.ts", value("../../runtime/status.js")],
  ["runtime/status.ts", ""],
  ["runtime/tree/a.ts", value("../status.js")],
  ["runtime/struct/a.ts", value("../status.js")],
  ["runtime/index.ts", value("./tree/a.js")],
  ["test/a.ts", ""],

  ["src/support/up.ts", value("../model/a.js"), "layer-order"],
  ["src/model/type-up.ts", type("../cli/a.js"), "layer-order"],
  ["src/model/inline-type-up.ts", 'export type B = import("../cli/a.js").A;', "layer-order"],
  ["src/model/late-up.ts", 'export const b = () => import("../cli/a.js");', "layer-order"],
  ["src/dynamic/sideways.ts", 'export * from "../emit/a.js";', "layer-order"],
  ["src/cli/to-stranger.ts", value("../stranger/imported.js"), "layer-order"],
  ["src/stranger/imported.ts", ""],
  ["src/stranger/importing.ts", value("../support/a.js"), "unknown-layer"],
  ["src/models/alone.ts", "", "unknown-layer"],
  ["src/check/ring-1.ts", value("./ring-2.js"), "value-cycle"],
  ["src/check/ring-2.ts", `${type("./ring-3.js")} ${value("./ring-3.js")}`],
  ["src/check/ring-3.ts", 'import { type A, a } from "./ring-1.js"; export const b: A = a;'],
  ["src/cli/to-test.ts", value("../../test/a.js"), "not-shipped"],
  ["src/cli/lost.ts", value("./nowhere.js"), "unresolved"],
  ["runtime/tree/to-struct.ts", type("../struct/a.js"), "layer-order"],
  ["runtime/struct/to-tree.ts", type("../tree/a.js"), "layer-order"],
  ["runtime/memory/to-index.ts", value("../index.js"), "layer-order"],
  ["runtime/stranger.ts", value("./status.js"), "unknown-layer"],
  ["runtime/json/to-node.ts", value("node:fs"), "runtime-stands-alone"],
  ["runtime/json/to-src.ts", type("../../src/support/a.js"), "runtime-stands-alone"],
];

test("the lint fails on each wrong import, and on no other", async () => {
  const { scripts } = JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8"));
  const command = scripts.lint.split(" && ").find((each) => each.startsWith("depcruise"));
  const cwd = scratch({
    ...Object.fromEntries(tree),
    "package.json": '{ "type": "module" }',
    ".dependency-cruiser.js": readFileSync(join(packageRoot, ".dependency-cruiser.js"), "utf8"),
  });
  const { status, stdout } = await ended(spawn(join(packageRoot, "node_modules/.bin", command), { cwd, shell: true }));
  const found = [...stdout.matchAll(/error ([\w-]+): (\S+)/g)].map(([, rule, file]) => `${file} ${rule}`);
  expect(found.sort()).toEqual(tree.flatMap(([file, , rule]) => (rule ? `${file} ${rule}` : [])).sort());
  expect(status).not.toBe(0);
});
