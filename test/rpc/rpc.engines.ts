import { expect, it } from "vitest";
import { engineNames, runScript } from "../../scripts/engines.js";
import { bundleWith } from "../support/bundle-with.js";
import { generate } from "../support/generate.js";

const output = await generate("test/rpc/lab.proto", "optimize=size");
const trailers = [...Buffer.from("grpc-status: 5\r\ngrpc-message: caf%C3%A9 voilà\r\nx-why: gone\r\n")];
const body = [0, 0, 0, 0, 2, 8, 3, 0, 0, 0, 0, 2, 8, 4, 0x80, 0, 0, 0, trailers.length, ...trailers];

// A host with nothing but a queue of things to do later.
const host = `
  var later = [];
  function transport(request, listener) {
    if (request.headers["grpc-timeout"] === undefined) later.push(function () {
      listener.onHeaders(200, { "x-user": request.headers["x-user"] });
      ${JSON.stringify(body)}.forEach(function (byte) { listener.onData([byte]) });
      listener.onEnd();
    });
    return { abort: function () {} };
  }
  function timer(ms, callback) { later.push(callback); return function () {} }
  var steps = [{ method: "watch" }, { method: "watch", cancelOn: "message" }, { method: "get", timeoutMs: 5 }];
  run("", { transport: transport, timer: timer }, steps, function (lines) { print(lines.join("; ")) });
  while (later.length > 0) later.shift()();`;

it.each(engineNames)("makes gRPC-Web calls with callbacks alone on %s", async (engine) => {
  const script = await bundleWith(output, new URL("program.ts", import.meta.url), engine === "node" ? "es5" : engine);
  const printed = await runScript(engine, `${script}\n${host}`);
  expect(printed.trim()).toBe("NotFound 2 7 ada gone: café voilà; Cancelled 1 3 ada; DeadlineExceeded 0 0 -");
});
