// Both clients against connect-node, which speaks gRPC-Web over HTTP/1.1 and gRPC over HTTP/2.
import http from "node:http";
import http2 from "node:http2";
import * as grpc from "@grpc/grpc-js";
import { binaryValues, Code, GrpcJsClient, GrpcWebClient } from "boundbuf/rpc";
import { afterAll, describe, expect, it } from "vitest";
import { answer, ask, connectLab, hangEnded, Lab, listen, newContext } from "./lab.js";

const webServer = http.createServer(connectLab);
const grpcServer = http2.createServer(connectLab);
const channel = new grpc.Client(await listen(grpcServer), grpc.credentials.createInsecure());
const grpcClient = new GrpcJsClient(grpc, channel);
const webClient = new GrpcWebClient(`http://${await listen(webServer)}/`);
const { get, watch, sum, echo } = Lab.methods;
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i);

afterAll(() => {
  channel.close();
  grpcServer.close();
  webServer.close().closeAllConnections();
});

describe.each([
  ["gRPC-Web", webClient, "no such café: 100%"],
  // Connect escapes the colon, and grpc-js leaves that escape in the text.
  ["grpc-js", grpcClient, "no such café%3A 100%"],
])("%s", (_name, client, details) => {
  it("makes a unary call, with metadata each way", async () => {
    const response = answer();
    const key = Uint8Array.of(0, 255, 254, 1);
    const metadata = { "X-User": "ada", "x-key-bin": key };
    const result = await client.call(get, ask("", 7), response, { metadata }).done();
    expect(result).toMatchObject({ code: Code.Ok, headers: { "x-user": "ada" } });
    expect(binaryValues(result.trailers["x-key-bin"])).toEqual([key]);
    expect(response.index).toBe(7);
  });

  it("calls back with headers, each message and the end, in that order", async () => {
    const seen: unknown[] = [];
    const call = client.call(watch, ask("", 2), answer(), {
      onHeaders: (headers) => seen.push(headers["x-user"]),
      onMessage: (message) => seen.push(message.index),
      onEnd: (result) => seen.push(result.code === Code.Ok),
    });
    await call.done();
    call.cancel();
    expect(seen).toEqual(["nobody", 0, 1, true]);
  });

  it("iterates a long stream in one message and one budget, and holds each while the loop waits", async () => {
    const response = answer(newContext(1024));
    const call = client.call(watch, ask("", 1000), response);
    const seen = [];
    for await (const message of call) {
      if (seen.length % 100 === 0) await new Promise(setImmediate);
      seen.push(message === response && message.index);
    }
    expect(seen).toEqual(upTo(1000));
    expect(call.result?.code).toBe(Code.Ok);
  });

  it("gives an error's code, text and trailers", async () => {
    const result = await client.call(get, ask("fail"), answer()).done();
    expect(result).toMatchObject({ code: Code.NotFound, details, trailers: { "x-why": "gone" } });
  });

  it("gives the messages that came before an error", async () => {
    const call = client.call(watch, ask("fail", 3), answer());
    const seen = [];
    for await (const message of call) seen.push(message.index);
    expect([seen, call.result?.code]).toEqual([upTo(3), Code.NotFound]);
  });

  it("calls a method that the server lacks Unimplemented", async () => {
    const result = await client.call({ ...get, path: "/lab.Lab/Gone" }, ask(), answer()).done();
    expect(result.code).toBe(Code.Unimplemented);
  });

  it.each(["huge", "long"])("refuses a response that is past its bound: %s", async (script) => {
    const result = await client.call(get, ask(script), answer()).done();
    expect(result.code).toBe(Code.ResourceExhausted);
  });

  it("refuses a response that is past the budget", async () => {
    const result = await client.call(get, ask(), answer(newContext(64))).done();
    expect(result).toMatchObject({ code: Code.ResourceExhausted, details: expect.stringContaining("OutOfMemory") });
  });

  it.each([0, 2])("refuses %d responses to a unary call", async (count) => {
    const result = await client.call({ ...watch, kind: "unary" }, ask("", count), answer()).done();
    expect(result.code).toBe(Code.Unimplemented);
  });

  it("tells the server the deadline", async () => {
    const { trailers } = await client.call(get, ask("timeout"), answer(), { timeoutMs: 600_000 }).done();
    expect(Number(trailers["x-timeout"]) / 600_000).toBeCloseTo(1, 0);
  });

  it.each([30, 0])("ends at a deadline of %d ms", async (timeoutMs) => {
    const silent = (client === webClient ? http : http2).createServer(() => {});
    const address = await listen(silent);
    const silentChannel = new grpc.Client(address, grpc.credentials.createInsecure());
    const other = client === webClient ? new GrpcWebClient(`http://${address}`) : new GrpcJsClient(grpc, silentChannel);
    expect((await other.call(get, ask(), answer(), { timeoutMs }).done()).code).toBe(Code.DeadlineExceeded);
    silentChannel.close();
    silent.close();
  });

  it("cancels on the server too when the loop is left", async () => {
    const call = client.call(watch, ask("hang", 1), answer());
    for await (const _ of call) break;
    await hangEnded;
    expect(call.result?.code).toBe(Code.Cancelled);
  });

  it("gives no message after its signal aborts", async () => {
    const controller = new AbortController();
    let count = 0;
    const onMessage = () => controller.abort(count++);
    const result = await client.call(watch, ask("", 50), answer(), { signal: controller.signal, onMessage }).done();
    expect([result.code, count]).toEqual([Code.Cancelled, 1]);
    expect(client.call(get, ask(), answer(), { signal: controller.signal }).result?.code).toBe(Code.Cancelled);
  });

  it("ends the call with the exception of a callback", async () => {
    const onMessage = () => {
      throw new Error("mine");
    };
    const result = await client.call(watch, ask("", 3), answer(), { onMessage }).done();
    expect(result).toMatchObject({ code: Code.Cancelled, details: expect.stringContaining("mine") });
  });

  it.each([{ "a b": "c" }, { a: "line\r\nbreak" }, { a: "é" }, { "a-bin": "!" }, { "grpc-timeout": "1S" }])(
    "does not start a call with the metadata %o",
    (metadata) => {
      const { result } = client.call(get, ask(), answer(), { metadata });
      expect(result).toMatchObject({ code: Code.Internal, details: expect.stringContaining(Object.keys(metadata)[0]) });
    },
  );
});

describe("grpc-js alone", () => {
  it("sends what a reused request held at each send", async () => {
    const request = ask();
    const response = answer();
    const call = grpcClient.open(sum, response);
    for (const count of upTo(101)) {
      request.setCount(count);
      call.send(request);
    }
    call.end();
    expect(await call.send(request)).toBe(false);
    expect([(await call.done()).code, response.index]).toEqual([Code.Ok, 5050]);
  });

  it("takes turns on a bidirectional stream", async () => {
    const call = grpcClient.open(echo, answer());
    const seen = [];
    await call.send(ask("", 0));
    for await (const { index } of call) {
      seen.push(index);
      if (index < 4) await call.send(ask("", index + 1));
      else call.end();
    }
    expect([seen, call.result?.code]).toEqual([upTo(5), Code.Ok]);
  });

  const headers = { "content-type": "application/grpc" };

  async function resultOf(reply: (stream: http2.ServerHttp2Stream) => void, options = {}) {
    const server = http2.createServer().on("stream", (stream) => reply(stream.on("error", () => {})));
    const raw = new grpc.Client(await listen(server), grpc.credentials.createInsecure());
    const result = await new GrpcJsClient(grpc, raw).call(watch, ask(), answer(), options).done();
    raw.close();
    server.close();
    return result;
  }

  it.each([
    [encodeURI("é #$&+,/:;=?@ 100%"), "é #$&+,/:;=?@ 100%"],
    ["no key a%252Fb", "no key a%2Fb"],
    // grpc-js gives the same for this as for the row above.
    ["no key a%2Fb", "no key a%2Fb"],
    ["no page: /a%252Fb", "no page: /a%2Fb"],
    ["broken %E9", "broken %E9"],
  ])("reports a trailers-only reply with the text %s", async (sent, details) => {
    const trailers = { ...headers, "grpc-status": 7, "grpc-message": sent };
    const result = await resultOf((stream) => stream.respond(trailers, { endStream: true }));
    expect(result).toMatchObject({ code: Code.PermissionDenied, details });
  });

  it.each([2 ** 31, 1e12, Number.MAX_SAFE_INTEGER])("takes a timeout of %d ms", async (timeoutMs) => {
    const reply = (stream) => stream.respond({ ...headers, "grpc-status": 0 }, { endStream: true });
    expect((await resultOf(reply, { timeoutMs })).code).toBe(Code.Ok);
  });

  it("reports a stream cut inside a frame", async () => {
    const result = await resultOf((stream) => {
      stream.respond(headers);
      stream.write(Uint8Array.of(0, 0, 0, 0, 9, 8), () => stream.close(http2.constants.NGHTTP2_INTERNAL_ERROR));
    });
    expect(result.code).toBe(Code.Internal);
  });
});
