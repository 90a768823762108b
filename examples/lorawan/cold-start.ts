// Measures what a network server does for each message: it parses the script, runs it, and makes one call. Neither engine
// keeps compiled code from one `eval` to the next, so each is a cold start. It counts processor time, and needs Linux.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { type EngineName, findEngine, runScript, whyMissing } from "../../scripts/engines.js";
import { bundle } from "../../src/bundle/index.js";

/** The starts of two processes. The difference between them leaves out the engine's own launch. */
const [FEW, MANY] = [10, 110];
const MILLISECONDS_PER_TICK = 10;

const calls = {
  decodeUplink: { bytes: [8, 196, 23, 21, 0, 0, 72, 65, 26, 3, 29, 152, 3, 32, 2], fPort: 10 },
  encodeDownlink: { data: { position: "POSITION_CLOSED", reportMinutes: 30, label: "north bed" } },
};

/** The processor time of all child processes that have ended, in all their threads. */
function timeOfChildren(): number {
  const fields = readFileSync("/proc/self/stat", "utf8")
    .replace(/^.*\) /, "")
    .split(" ");
  return (Number(fields[13]) + Number(fields[14])) * MILLISECONDS_PER_TICK;
}

async function timeOf(engine: EngineName, start: string, count: number): Promise<number> {
  const before = timeOfChildren();
  await runScript(
    engine,
    `for (var i = 0; i < ${count}; i++) {
      var answer = (0, eval)(${JSON.stringify(start)});
      if (answer.errors) throw new Error(answer.errors[0]);
    }`,
  );
  return timeOfChildren() - before;
}

const { code } = await bundle({ entry: fileURLToPath(new URL("codec.ts", import.meta.url)), engine: "es5" });
console.log(`The script has ${Buffer.byteLength(code)} bytes.`);

for (const engine of ["goja", "quickjs"] as const) {
  if (findEngine(engine) === undefined) {
    console.error(whyMissing(engine));
    process.exitCode = 1;
    continue;
  }
  for (const [name, input] of Object.entries(calls)) {
    const start = `${code}\n${name}(${JSON.stringify(input)})`;
    const time = (await timeOf(engine, start, MANY)) - (await timeOf(engine, start, FEW));
    console.log(`${engine}, ${name}: ${(time / (MANY - FEW)).toFixed(1)} ms`);
  }
}
