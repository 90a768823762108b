import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, it, onTestFinished } from "vitest";
import { packageRoot } from "../../src/support/package.js";
import { fromHex, toHex } from "../support/messages.js";

const folder = join(packageRoot, "examples/meshtastic");
const read = (name: string) => readFileSync(join(folder, name), "utf8");

// The radio's side is spelled out in bytes, so that it does not lean on the client's schema.
const text = (value: string) => toHex(Buffer.from(value));
const sized = (hex: string) => `${toHex(Uint8Array.of(fromHex(hex).length))} ${hex}`;
const frame = (hex: string) => `94 c3 00 ${sized(hex)}`;
const textData = (value: string) => `22 ${sized(`08 01 12 ${sized(text(value))}`)}`;

const answers = new Map([
  [
    frame("18 01"),
    [
      text("INFO booted\r\n"),
      frame(`08 05 22 ${sized(`08 07 12 ${sized(`12 ${sized(text("Harbour"))}`)}`)}`),
      frame("22 02 08 09"),
      frame("38 01"),
    ].join(" "),
  ],
  [
    frame(`0a ${sized(`15 ff ff ff ff ${textData("Hello, mesh")}`)}`),
    frame(`12 ${sized(`0d 07 00 00 00 ${textData('Heard "Hello, mesh"')}`)}`),
  ],
]);

it("talks to a simulated radio, and prints what its README shows", async () => {
  const requests: string[] = [];
  const radio = createServer((socket) =>
    socket.on("data", (request) => {
      const answer = answers.get(toHex(request));
      if (answer) socket.write(fromHex(answer));
      if (requests.push(toHex(request)) === answers.size || !answer) socket.end();
    }),
  );
  onTestFinished(() => void radio.close());
  await new Promise((listening) => radio.listen(0, "127.0.0.1", listening));

  const args = ["--import=tsx", "client.ts", "127.0.0.1", `${radio.address().port}`, "Hello, mesh"];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: folder });
  expect(requests).toEqual([...answers.keys()]);
  expect(stdout).toBe(/```text\n(.*?)```/s.exec(read("README.md"))[1]);
});

it("takes at most 42 lines", () => {
  expect(read("client.ts").trimEnd().split("\n").length).toBeLessThanOrEqual(42);
});
