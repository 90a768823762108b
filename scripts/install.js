// Installs the dependencies if any is missing or out of date. Plain JavaScript, since it runs before all of them.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const root = new URL("../", import.meta.url);
const read = (path) => JSON.parse(readFileSync(new URL(path, root), "utf8"));

const isInstalled = Object.entries(read("package-lock.json").packages).every(([folder, { version, optional }]) => {
  if (folder === "" || optional) return true;
  return existsSync(new URL(`${folder}/package.json`, root)) && read(`${folder}/package.json`).version === version;
});

if (!isInstalled) {
  // Nothing here needs an install script, and the tests and the example run from the sources, without a build.
  const install = "npm install --include=dev --no-save --ignore-scripts --no-audit --no-fund";
  process.exitCode = spawnSync(install, { cwd: root, shell: true, stdio: "inherit" }).status ?? 1;
}
