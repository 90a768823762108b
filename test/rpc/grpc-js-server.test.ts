// The server adapter against connect-node's gRPC client on protobuf-es.
import { createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";
import * as grpc from "@grpc/grpc-js";
import { addGrpcJsService, Code, GrpcJsClient } from "boundbuf/rpc";
import { afterEach, expect, it, vi } from "vitest";
import { answer, ask, Lab, labSchema, newContext } from "./lab.js";

let server: grpc.Server;
afterEach(() => server.forceShutdown());

async function serve(handlers: object, ctx = newContext()) {
  server = new grpc.Server();
  addGrpcJsService(grpc, server, Lab, ctx, handlers);
  const port = await new Promise((resolve, reject) =>
    server.bindAsync("127.0.0.1:0", grpc.ServerCredentials.createInsecure(), (e, p) => (e ? reject(e) : resolve(p))),
  );
  const address = `127.0.0.1:${port}`;
  return { address, client: createClient(labSchema, createGrpcTransport({ baseUrl: `http://${address}` })) };
}

async function* asks(counts: number[]) {
  for (const count of counts) yield { count };
}

async function indexes(stream: AsyncIterable<{ index: number }>) {
  const seen = [];
  for await (const { index } of stream) seen.push(index);
  return seen;
}

it("serves all four kinds of method, and gives back all that they held", async () => {
  const ctx = newContext();
  const { client } = await serve(
    {
      get: (request, response) => response.setIndex(request.script.byteLength),
      watch(request, response, call) {
        for (let i = 0; i < request.count; i++) {
          response.setIndex(i);
          call.send(response);
        }
      },
      async sum(requests, response) {
        for await (const { count } of requests) response.setIndex(response.index + count);
      },
      async echo(requests, response, call) {
        for await (const { count } of requests) {
          response.setIndex(count);
          await call.send(response);
        }
      },
    },
    ctx,
  );
  const counts = Array.from({ length: 100 }, (_, i) => i);
  expect((await client.get({ script: "four" })).index).toBe(4);
  expect(await indexes(client.watch({ count: 100 }))).toEqual(counts);
  expect((await client.sum(asks(counts))).index).toBe(4950);
  expect(await indexes(client.echo(asks(counts)))).toEqual(counts);
  ctx.trim();
  expect(ctx.allocator.used).toBe(0);
});

it("keeps the messages of calls that overlap apart", async () => {
  const get = async (request, response) => {
    await new Promise((resolve) => setTimeout(resolve, 5));
    response.setIndex(request.count);
  };
  const { client } = await serve({ get });
  const answers = await Promise.all([1, 2, 3].map((count) => client.get({ count })));
  expect(answers.map(({ index }) => index)).toEqual([1, 2, 3]);
});

it("passes metadata, the deadline, headers and trailers", async () => {
  const { client } = await serve({
    get(_request, _response, call) {
      call.sendHeaders({ "x-user": call.metadata["x-user"], "x-finite": `${Number.isFinite(call.deadline)}` });
      call.trailers["x-key-bin"] = Uint8Array.of(0, 255, 1);
    },
  });
  const seen = {};
  const keep = (headers: Headers) => Object.assign(seen, Object.fromEntries(headers));
  await client.get({}, { headers: { "x-user": "ada" }, timeoutMs: 60_000, onHeader: keep, onTrailer: keep });
  expect(seen).toMatchObject({ "x-user": "ada", "x-finite": "true", "x-key-bin": "AP8B" });
});

it.each([
  ["a code", () => Code.NotFound, Code.NotFound, ""],
  ["a code with details", () => ({ code: Code.Aborted, details: "é \ud83d" }), Code.Aborted, "é \ufffd"],
  ["a failure", (_, response) => response.setPadding(new Uint8Array(201)), Code.ResourceExhausted, "SizeLimit"],
  ["an exception", () => Promise.reject(new Error("secret")), Code.Unknown, "the handler threw"],
  ["nothing, when there is no handler", undefined, Code.Unimplemented, expect.any(String)],
])("answers with %s", async (_name, get, code, rawMessage) => {
  const logged = vi.spyOn(console, "error").mockImplementation(() => {});
  const { client } = await serve({ get });
  await expect(client.get({})).rejects.toMatchObject({ code, rawMessage });
  expect(logged).toHaveBeenCalledTimes(code === Code.Unknown ? 1 : 0);
  logged.mockRestore();
});

it("refuses a request that is past the budget, and serves the next", async () => {
  const get = vi.fn();
  const { client } = await serve({ get });
  await expect(client.get({ script: "x".repeat(5000) })).rejects.toMatchObject({ code: Code.ResourceExhausted });
  expect(get).not.toHaveBeenCalled();
  await client.get({ script: "x" });
  expect(get).toHaveBeenCalledOnce();
});

it.each([0, 2])("refuses %d requests to a unary method", async (count) => {
  const { address } = await serve({ get() {} });
  const channel = new grpc.Client(address, grpc.credentials.createInsecure());
  const call = new GrpcJsClient(grpc, channel).open({ ...Lab.methods.get, kind: "client_streaming" }, answer());
  for (let i = 0; i < count; i++) call.send(ask());
  call.end();
  expect((await call.done()).code).toBe(Code.Unimplemented);
  channel.close();
});

it("stops an endless stream when the client cancels", async () => {
  let stopped = false;
  const { client } = await serve({
    async watch(_request, response, call) {
      while (await call.send(response));
      await call.done();
      stopped = call.ended;
    },
  });
  const controller = new AbortController();
  await client.watch({}, { signal: controller.signal })[Symbol.asyncIterator]().next();
  controller.abort();
  await expect.poll(() => stopped, { timeout: 60_000 }).toBe(true);
});
