// Finds which of Node's built-ins each engine lacks, and writes src/bundle/lower/lacking.ts. An engine that is not
// installed keeps what the file says of it.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { engines } from "../src/bundle/engines.js";
import { lackedBy } from "../src/bundle/lower/library.js";
import { packageRoot } from "../src/support/package.js";
import { probeBuiltIns } from "./built-ins.js";
import { type EngineName, findEngine } from "./engines.js";

const enginesByName = new Map<string, string[]>();
for (const engine of Object.keys(engines).filter((name) => name !== "es5") as EngineName[]) {
  const isInstalled = findEngine(engine) !== undefined;
  if (!isInstalled) console.log(`${engine} is not installed, and was not measured.`);
  for (const name of isInstalled ? await probeBuiltIns(engine) : lackedBy(engine)) {
    enginesByName.set(name, [...(enginesByName.get(name) ?? []), engine]);
  }
}

const groups = new Map<string, string[]>();
for (const [name, lacking] of [...enginesByName].sort(([a], [b]) => (a < b ? -1 : 1))) {
  const key = lacking.sort().join(" ");
  groups.set(key, [...(groups.get(key) ?? []), name]);
}
const rows = [...groups.keys()].sort().map((key) => {
  const lines = `${groups.get(key)!.join(" ")} `.match(/.{1,112} /g)!.map((line) => line.trimEnd());
  return `  ${key.includes(" ") ? `"${key}"` : key}: \`\n    ${lines.join("\n    ")}\`,\n`;
});
writeFileSync(
  join(packageRoot, "src/bundle/lower/lacking.ts"),
  `// Written by \`npm run measure:built-ins\`.

/** For each group of engines, what Node 20 has and they lack. library.ts explains the names. */
export const lacking: Readonly<Record<string, string>> = {
${rows.join("")}};
`,
);
