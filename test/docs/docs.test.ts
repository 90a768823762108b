import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { runScript } from "../../scripts/engines.js";
import { writeFiles } from "../../src/cli/generate-files.js";
import { packageRoot } from "../../src/support/package.js";
import { generate } from "../support/generate.js";
import { scratch } from "../support/programs.js";
import { linked } from "../support/run-program.js";

const read = (page: string) => readFileSync(join(packageRoot, page), "utf8");
const inFolder = (folder: string) => readdirSync(join(packageRoot, folder)).map((name) => `${folder}/${name}`);

const manual = inFolder("docs").filter((page) => page.endsWith(".md"));
const examples = inFolder("examples").map((folder) => `${folder}/README.md`);
const pages = ["README.md", ...manual, ...examples.filter((page) => existsSync(join(packageRoot, page)))];

/** A block of code in a language: the first, unless an index is given. */
function block(page: string, language: string, index = 0): string {
  return [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))][index]![1]!;
}

test.each([0, 1])("the README's program %i prints what the README shows", async (index) => {
  const { files } = await generate({ "packet.proto": block("README.md", "proto") });
  const dir = scratch({ "main.ts": block("README.md", "ts", index) });
  writeFiles(join(dir, "gen"), files);
  expect(await runScript("node", await linked('import "./main.ts";', dir))).toBe(block("README.md", "text", index));
});

test("the wire format's example reads back what it wrote", async () => {
  const dir = scratch({ "main.ts": block("docs/wire.md", "ts") });
  expect(await runScript("node", await linked('import "./main.ts";', dir))).toBe("-1\n300\n");
});

test("the README lists every page of the manual", () => {
  expect(manual.filter((page) => !read("README.md").includes(`](${page})`))).toEqual([]);
});

test.each(pages)("every link in %s leads somewhere", (page) => {
  const prose = read(page).replace(/^```.*?^```/gms, "");
  const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
    const target = path === "" ? page : join(dirname(page), path!);
    if (!existsSync(join(packageRoot, target))) return true;
    if (anchor === "") return false;
    const slug = (heading: string) =>
      heading
        .toLowerCase()
        .replace(/^#+ |[^\w -]/g, "")
        .replaceAll(" ", "-");
    return !read(target)
      .match(/^#+ .*/gm)!
      .map(slug)
      .includes(anchor!);
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
