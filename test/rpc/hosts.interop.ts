// The gRPC-Web client in the hosts that it is made for, against connect-node.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import http from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, expect, it, onTestFinished } from "vitest";
import { createVehicleServer } from "../../examples/vehicle/server.js";
import { findEngine } from "../../scripts/engines.js";
import { bundle } from "../../src/bundle/index.js";
import { packageRoot } from "../../src/support/package.js";
import { bundleWith } from "../support/bundle-with.js";
import { connectLab, listen, output } from "./lab.js";

const program = new URL("program.ts", import.meta.url);
const webHeaders = { "content-type": "application/grpc-web+proto" };
/** The sum of one answer's padding: the bytes 56 to 255. */
const padding = 31_100;

const cases = [
  [{ method: "get", count: 200, timeoutMs: 60_000 }, `Ok 1 ${padding + 200} ada`],
  [{ method: "watch", count: 500 }, `Ok 500 ${500 * padding + 124_750} ada`],
  [{ method: "watch", script: "fail", count: 1 }, `NotFound 1 ${padding} ada gone: no such café: 100%`],
  [{ method: "get", script: "huge" }, "ResourceExhausted 0 0 ada"],
  [{ method: "watch", script: "hang", count: 1, cancelOn: "message" }, `Cancelled 1 ${padding} ada`],
  [{ method: "watch", script: "hang", count: 1, cancelOn: "headers" }, "Cancelled 0 0 ada"],
  [{ method: "get", path: "/silent", timeoutMs: 50 }, "DeadlineExceeded 0 0 -"],
  [{ method: "get", path: "/trailers-only" }, "PermissionDenied 0 0 - locked: not yours"],
  [{ method: "watch", path: "/short" }, "Internal 1 5 -"],
  [{ method: "watch", path: "/broken" }, "Unavailable 1 5 -"],
  [{ method: "get", path: "/missing" }, "Unimplemented 0 0 -"],
] as const;
const steps = JSON.stringify(cases.map(([step]) => step));
const expected = cases.map(([, line]) => line);

let page = "";
const vehicle = createVehicleServer(1);
const server = http.createServer((request, response) => {
  const cut = Uint8Array.of(0, 0, 0, 0, 2, 8, 5, 0, 0, 0);
  switch (request.url!.split("/")[1]) {
    case "":
      return response.writeHead(200, { "content-type": "text/html; charset=utf-8" }).end(page);
    case "report":
      return request.toArray().then((chunks) => server.emit("report", Buffer.concat(chunks), response.end()));
    case "silent":
      return;
    case "trailers-only":
      return response
        .writeHead(200, { ...webHeaders, "grpc-status": "7", "grpc-message": "not%20yours", "x-why": "locked" })
        .end();
    case "short":
      return response.writeHead(200, webHeaders).end(cut);
    case "broken":
      return response.writeHead(200, webHeaders).write(cut, () => setTimeout(() => response.destroy(), 1000));
    case "vehicle.Vehicle":
      return vehicle.emit("request", request, response);
    default:
      // Qt adds a charset to every content type, and connect-node refuses one.
      request.headers["content-type"] = request.headers["content-type"]?.split(";")[0];
      return connectLab(request, response);
  }
});
const url = `http://${await listen(server)}`;
afterAll(() => void server.close().closeAllConnections());

const reporter = `function report(value) {
  var xhr = new XMLHttpRequest();
  xhr.open("POST", "${url}/report");
  xhr.send(JSON.stringify(value));
}`;

function scratch(): string {
  const dir = mkdtempSync(join(tmpdir(), "boundbuf-host-"));
  onTestFinished(() => rm(dir, { recursive: true, force: true, maxRetries: 10 }));
  return dir;
}

/** Runs a host until its script reports. */
async function reportOf(program: string | undefined, args: string[]): Promise<unknown> {
  const env = { ...process.env, QT_QPA_PLATFORM: "offscreen", QML_DISABLE_DISK_CACHE: "1" };
  const host = spawn(program ?? "qml", args, { env, detached: true, stdio: ["ignore", "ignore", "pipe"] });
  let log = "";
  host.stderr.on("data", (text) => (log += text));
  const exit = once(host, "exit").then(
    (how) => new Error(`${program} ended (${how}) without a report:\n${log}`),
    () => new Error(`${host.spawnfile} is not installed. Run scripts/install-interop.sh.`),
  );
  const first = await Promise.race([once(server, "report"), exit]);
  if (first instanceof Error) throw first;
  // The whole group, since Chromium's own children would go on writing to the profile.
  process.kill(-host.pid!, "SIGKILL");
  await exit;
  return JSON.parse(first[0]);
}

function inChromium(script: string): Promise<unknown> {
  page = `<!doctype html><script>${reporter}\nonerror = report;</script><script>${script}</script>`;
  return reportOf(process.env.CHROMIUM ?? "chromium", [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    `--user-data-dir=${scratch()}`,
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    `${url}/`,
  ]);
}

it("works in QML, with the transport and the timer that it finds there", async () => {
  const dir = scratch();
  const start = `function start() { run("${url}", {}, ${steps}, report) }`;
  writeFileSync(join(dir, "client.js"), `${await bundleWith(output, program, "qml")}\n${reporter}\n${start}`);
  // Without a window, the `qml` program ends as soon as it has loaded.
  const main = 'import QtQuick\nimport "client.js" as Client\nWindow { Component.onCompleted: Client.start() }';
  writeFileSync(join(dir, "main.qml"), main);
  expect(await reportOf(findEngine("qml"), [join(dir, "main.qml")])).toEqual(expected);
});

it.each(["xhrTransport", "fetchTransport"])("works in Chromium over %s", async (transport) => {
  const script = await bundleWith(output, program, "es5");
  expect(await inChromium(`${script}\nrun("", { transport: ${transport}() }, ${steps}, report)`)).toEqual(expected);
});

it("runs the dashboard's client in Chromium", async () => {
  const { code } = await bundle({ entry: join(packageRoot, "examples/vehicle/client.ts"), engine: "qml" });
  const watch = `var seen = [];
    watch("", 40, (s) => seen.push([Math.round(s.speedKmh), s.fuel.percent, String(s.navigation.road)]),
      (problem) => report([problem, seen.length, seen.pop()]))`;
  expect(await inChromium(`${code}\n${watch}`)).toEqual(["", 40, [87, 64, "Königstraße"]]);
});

it("shows the vehicle's speed, fuel and next turn on the dashboard, offscreen", async () => {
  const picture = join(scratch(), "dashboard.png");
  const args = ["run", "example:vehicle", "--", "--snapshot", picture];
  const env = { ...process.env, LC_ALL: "C.UTF-8" };
  const { stderr } = await promisify(execFile)("npm", args, { cwd: packageRoot, env });
  expect(stderr).toContain("Showing: 64% | 448 km | 87 | km/h | ↱ | 300 m | Königstraße\n");
  expect(stderr).not.toMatch(/\.(qml|js):\d+/);
  expect(readFileSync(picture).subarray(1, 4).toString()).toBe("PNG");
});
