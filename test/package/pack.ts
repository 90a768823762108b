// Runs once before the package's tests, and packs both packages for them.
import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { packageRoot } from "../../src/support/package.js";
import { succeed } from "../support/programs.js";

/** Fills a folder outside the checkout: `sources` is the working tree, committed or not, and the tarballs lie beside it. */
export default async function pack(project: TestProject) {
  const work = mkdtempSync(join(tmpdir(), "boundbuf-package-"));
  const listed = await succeed(packageRoot, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const name of listed.split("\0").filter((name) => name !== "" && existsSync(join(packageRoot, name)))) {
    cpSync(join(packageRoot, name), join(work, "sources", name));
  }

  const built = join(work, "built");
  cpSync(join(work, "sources"), built, { recursive: true });
  symlinkSync(join(packageRoot, "node_modules"), join(built, "node_modules"));
  await succeed(built, "npm", "run", "pack:runtime", "--", "--pack-destination", work);
  // That has built boundbuf too. The test of a git URL shows that it also builds by itself.
  await succeed(built, "npm", "pack", "--ignore-scripts", "--pack-destination", work);
  project.provide("work", work);
  return () => rmSync(work, { recursive: true, force: true });
}
