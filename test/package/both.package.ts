// The two packages side by side, as in a project that generates with one and runs with the other.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { packageRoot } from "../../src/support/package.js";
import { entryPoints, importing, install, node, npx, oldNode, printed, tarball, write } from "./project.js";

const packages = ["boundbuf", "boundbuf-runtime"];
let dir = "";

beforeAll(async () => {
  dir = await install("both", ...packages.map(tarball));
  await npx(dir, "boundbuf", "generate", "proto", "--out", "boundbuf", "--opt", "target=js");
  await npx(dir, "boundbuf", "generate", "proto", "--out", "boundbuf-runtime", "--opt", "target=js,runtime=package");
  for (const name of packages) write(dir, { [`${name}.js`]: importing(name, name) });
});

describe.each(packages)("%s", (name) => {
  test("passes publint", async () => {
    expect(await npx(packageRoot, "publint", "--strict", "--level", "warning", tarball(name))).toContain("All good");
  });

  test("has the right types for each entry point, however it is resolved", async () => {
    const report = await npx(packageRoot, "attw", "--format", "ascii", tarball(name));
    expect(report).toContain("No problems found");
    for (const entry of entryPoints(name)) expect(report).toContain(`"${entry}"`);
  });

  test.each([
    ["this Node", []],
    ["a Node that cannot require an ES module", oldNode],
  ])("is one copy by import and by require, on %s", async (_, flags) => {
    write(dir, {
      "both.cjs": `(async () => {
        const keys = (exports) => Object.keys(exports).filter((key) => !/^(__esModule|default)$/.test(key)).sort();
        for (const name of ${JSON.stringify(entryPoints(name))}) {
          require("assert").deepStrictEqual(keys(require(name)), keys(await import(name)));
        }
        require("assert").strictEqual(require("${name}/reflect").loadSchema, require("${name}/dynamic").loadSchema);
        const compilers = Object.keys(require.cache).filter((path) => path.endsWith("typescript.js"));
        console.log(require("${name}").Context === (await import("${name}")).Context, compilers.length);
      })();`,
    });
    expect(await node(dir, ...flags, "both.cjs")).toBe("true 0\n");
  });
});

test("they export the same names", async () => {
  const exported = (name) => {
    const script = `console.log(JSON.stringify(${JSON.stringify(entryPoints(name))}.map((e) => Object.keys(require(e)).sort())))`;
    return node(dir, "--input-type=commonjs", "--eval", script).then(JSON.parse);
  };
  const names = await exported("boundbuf");
  expect(names[0]).toContain("Context");
  expect(await exported("boundbuf-runtime")).toEqual(names);
});

test("a program that mixes them is refused", async () => {
  write(dir, { "mixed.js": importing("boundbuf-runtime", "boundbuf") });
  await expect(node(dir, "mixed.js")).rejects.toThrow(/InvalidArgument|cop(y|ies)/);
});

test("boundbuf bundle makes the same script of either", async () => {
  for (const name of packages) await npx(dir, "boundbuf", "bundle", `${name}.js`, "--engine=es5", `--out=${name}.cjs`);
  const [first, second] = packages.map((name) => readFileSync(join(dir, `${name}.cjs`), "utf8"));
  expect(second).toBe(first);
  expect(await node(dir, "boundbuf-runtime.cjs")).toBe(printed);
});

test("another bundler drops as much of the joined modules as of the single ones", async () => {
  const sizeWith = async (name) => {
    const options = { entryPoints: [join(dir, `${name}.js`)], bundle: true, minify: true, write: false };
    return (await build(options)).outputFiles[0].text.length;
  };
  expect(await sizeWith("boundbuf-runtime")).toBeLessThan(1.02 * (await sizeWith("boundbuf")));
});
