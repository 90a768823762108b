// Bundles the client, starts the server and opens the dashboard.
// With `--snapshot <file.png>` it runs offscreen for 40 updates, prints what it shows and saves a picture.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { findEngine } from "../../scripts/engines.js";
import { bundle } from "../../src/bundle/index.js";
import { createVehicleServer } from "./server.js";

const here = fileURLToPath(new URL(".", import.meta.url));
const { snapshot } = parseArgs({ options: { snapshot: { type: "string" } } }).values;

const qml = findEngine("qml");
if (qml === undefined) {
  console.error("Qt's qml program was not found. On Debian or Ubuntu, run scripts/install-interop.sh.");
  process.exit(1);
}

// The same as: boundbuf bundle client.ts --engine qml --out dist/client.js
mkdirSync(`${here}dist`, { recursive: true });
writeFileSync(`${here}dist/client.js`, (await bundle({ entry: `${here}client.ts`, engine: "qml" })).code);

const server = createVehicleServer(snapshot === undefined ? 100 : 5).listen(0, "127.0.0.1");
await once(server, "listening");
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
console.log(`The vehicle is at ${url}`);

const offscreen = { QT_QPA_PLATFORM: "offscreen", QT_QUICK_BACKEND: "software", QT_FORCE_STDERR_LOGGING: "1" };
const hasDisplay = process.platform !== "linux" || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
if (snapshot === undefined && !hasDisplay && !process.env.QT_QPA_PLATFORM) {
  console.error("There is no display. For a picture instead: npm run example:vehicle -- --snapshot dashboard.png");
  process.exit(1);
}
const dashboard = spawn(qml, [`${here}Main.qml`, "--", url, ...(snapshot === undefined ? [] : [resolve(snapshot)])], {
  stdio: "inherit",
  env: { ...process.env, ...(snapshot === undefined ? {} : offscreen) },
});
const [code] = await once(dashboard, "exit");
process.exit(code ?? 1);
