// Runs every check, also after one has failed. A vitest suite counts as its tests, and any other step as one.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { packageRoot } from "../src/support/package.js";

process.chdir(packageRoot);
const scripts: Record<string, string> = JSON.parse(readFileSync("package.json", "utf8")).scripts;
const report = ".cache/test-report.json";
const failedSteps: string[] = [];
let passed = 0;
let failed = 0;

for (const name of readdirSync("scripts").filter((name) => /^install-.*\.sh$/.test(name))) {
  // An installation is no test, so it counts only when it fails.
  if (!run(`bash scripts/${name}`)) failed++;
}
check("npx biome ci --error-on-warnings .");
check("npx tsc --noEmit");
check("npm run generate -- --check");
for (const name of Object.keys(scripts).filter((name) => /^test($|:)/.test(name))) {
  if (scripts[name]!.includes("vitest")) suite(name);
  else check(`npm run ${name}`);
}

console.log(failedSteps.map((step) => `\nFailed: ${step}`).join(""));
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;

function run(command: string, extraArguments = ""): boolean {
  console.log(`\n== ${command}`);
  const started = Date.now();
  const { status } = spawnSync(command + extraArguments, { shell: true, stdio: "inherit" });
  console.log(`== ${command} took ${Math.round((Date.now() - started) / 1000)} s`);
  if (status !== 0) failedSteps.push(command);
  return status === 0;
}

function check(command: string): void {
  if (run(command)) passed++;
  else failed++;
}

function suite(name: string): void {
  rmSync(report, { force: true });
  const isGreen = run(`npm run ${name}`, ` -- --reporter=default --reporter=json --outputFile.json=${report}`);
  const { numPassedTests = 0, numTotalTests = 0 } = existsSync(report) ? JSON.parse(readFileSync(report, "utf8")) : {};
  passed += numPassedTests;
  // A skipped test counts as failed, and so does a suite that broke outside its tests.
  failed += Math.max(numTotalTests - numPassedTests, isGreen ? 0 : 1);
  if (isGreen && numPassedTests < numTotalTests) failedSteps.push(`npm run ${name} skipped tests`);
}
