// Runs every check, also after one has failed. A vitest suite counts as its tests, and any other step as one.
// Few steps keep all cores busy, so one runs for each core, and each prints its output when it ends.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { packageRoot } from "../src/support/package.js";

process.chdir(packageRoot);
const scripts: Record<string, string> = JSON.parse(readFileSync("package.json", "utf8")).scripts;
const tests = Object.keys(scripts).filter((name) => /^test($|:)/.test(name));
const suites = tests.filter((name) => scripts[name]!.includes("vitest"));
const needNoInstallation = ["test", "test:slow", "test:package"];
/** The longest start early, so that none is left to run alone at the end. */
const first = ["test", "test:engines", "test:slow", "test:package"];

/** Past this, more steps at once would only have each suite's workers wait for each other. */
const MOST_LANES = 4;

const failedSteps: string[] = [];
let passed = 0;
let failed = 0;

const installed = install();
const steps: (() => Promise<void>)[] = [
  () => installed,
  ...scripts.lint!.split(" && ").map((command) => () => check(`npx ${command}`)),
  () => check("npm run generate -- --check"),
  ...[...first, ...tests.filter((name) => !first.includes(name))].map((name) => async () => {
    if (!needNoInstallation.includes(name)) await installed;
    await (suites.includes(name) ? suite(name) : check(`npm run ${name}`));
  }),
];

await Promise.all(
  Array.from({ length: Math.min(availableParallelism(), MOST_LANES) }, async () => {
    while (steps.length > 0) await steps.shift()!();
  }),
);

console.log(failedSteps.map((step) => `\nFailed: ${step}`).join(""));
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;

/** One at a time, as apt takes a lock. An installation is no test, so it counts only when it fails. */
async function install(): Promise<void> {
  for (const name of readdirSync("scripts").filter((name) => /^install-.*\.sh$/.test(name))) {
    if (!(await run(`bash scripts/${name}`))) failed++;
  }
}

async function run(command: string, extraArguments = ""): Promise<boolean> {
  console.log(`== ${command} starts`);
  const started = Date.now();
  const child = spawn(command + extraArguments, { shell: true, stdio: ["ignore", "pipe", "pipe"] });
  const output: Buffer[] = [];
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk: Buffer) => output.push(chunk));
  const [status] = await once(child, "close");
  const seconds = Math.round((Date.now() - started) / 1000);
  console.log(`\n== ${command}\n${Buffer.concat(output)}== ${command} took ${seconds} s\n`);
  if (status !== 0) failedSteps.push(command);
  return status === 0;
}

async function check(command: string): Promise<void> {
  if (await run(command)) passed++;
  else failed++;
}

async function suite(name: string): Promise<void> {
  const report = `.cache/reports/${name.replace(":", "-")}.json`;
  rmSync(report, { force: true });
  const isGreen = await run(`npm run ${name}`, ` -- --reporter=default --reporter=json --outputFile.json=${report}`);
  const { numPassedTests = 0, numTotalTests = 0 } = existsSync(report) ? JSON.parse(readFileSync(report, "utf8")) : {};
  passed += numPassedTests;
  // A skipped test counts as failed, and so does a suite that broke outside its tests.
  failed += Math.max(numTotalTests - numPassedTests, isGreen ? 0 : 1);
  if (isGreen && numPassedTests < numTotalTests) failedSteps.push(`npm run ${name} skipped tests`);
}
