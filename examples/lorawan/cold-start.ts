// Times what a network server does for each message: it parses the script in a new VM, runs it, and makes one call.

import { fileURLToPath } from "node:url";
import { findEngine, runScript, whyMissing } from "../../scripts/engines.js";
import { bundle } from "../../src/bundle/index.js";

const RUNS = 21;

const calls = {
  decodeUplink: { bytes: [8, 196, 23, 21, 0, 0, 72, 65, 26, 3, 29, 152, 3, 32, 2], fPort: 10 },
  encodeDownlink: { data: { position: "POSITION_CLOSED", reportMinutes: 30, label: "north bed" } },
};

const { code } = await bundle({ entry: fileURLToPath(new URL("codec.ts", import.meta.url)), engine: "es5" });
console.log(`The script has ${Buffer.byteLength(code)} bytes.`);

for (const engine of ["goja", "quickjs"] as const) {
  if (findEngine(engine) === undefined) {
    console.error(whyMissing(engine));
    process.exitCode = 1;
    continue;
  }
  for (const [name, input] of Object.entries(calls)) {
    const timed = `var start = Date.now();
      var answer = (0, eval)(${JSON.stringify(`${code}\n${name}(${JSON.stringify(input)})`)});
      if (answer.errors) throw new Error(answer.errors[0]);
      print(Date.now() - start);`;
    const times: number[] = [];
    for (let run = 0; run < RUNS; run++) times.push(Number(await runScript(engine, timed)));
    times.sort((a, b) => a - b);
    console.log(`${engine}, ${name}: median ${times[RUNS >> 1]} ms, from ${times[0]} to ${times.at(-1)}`);
  }
}
