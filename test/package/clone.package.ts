import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { succeed } from "../support/programs.js";
import { install, npx, printed, runGenerated, work } from "./project.js";

const clone = join(work, "clone");
const git = (...args) => succeed(clone, "git", ...args);

beforeAll(async () => {
  cpSync(join(work, "sources"), clone, { recursive: true });
  await git("init", "--quiet");
  await git("add", ".");
  await git("-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "--quiet", "--message=Test");
});

test("npm start on a fresh clone installs, generates, and shows a damaged update refused", async () => {
  rmSync(join(clone, "examples/start/gen"), { recursive: true });
  expect(await succeed(clone, "npm", "start")).toMatch(
    /Ok\n(.*\n.*North Sea.*\n)\n.*refused, InvalidUtf8.*\n\1\nIn use: \d+ of 4096/,
  );
  expect(await git("status", "--porcelain")).toBe("");
});

test("installed from a git URL, it generates and runs", async () => {
  const dir = await install("from-git", `git+${pathToFileURL(clone)}`);
  await npx(dir, "boundbuf", "generate", "proto", "--out", "gen", "--opt", "target=js");
  expect(await runGenerated(dir, "gen")).toBe(printed);
});
