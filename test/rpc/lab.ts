import { once } from "node:events";
import type { AddressInfo, Server } from "node:net";
import { Code, ConnectError, type HandlerContext } from "@connectrpc/connect";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import { Context, FixedAllocator } from "boundbuf";
import { generate } from "../support/generate.js";

export const output = await generate("test/rpc/lab.proto");
export const { Lab, Ask, Answer } = await output.load();
export const labSchema = output.schemas.registry.getService("lab.Lab")!;

export const newContext = (budget = 2048, options = {}) => new Context(new FixedAllocator(budget), options);
export const answer = (ctx = newContext()) => Answer.create(ctx);

export function ask(script = "", count = 0) {
  const request = Ask.create(newContext());
  request.setScript(script);
  request.setCount(count);
  return request;
}

export async function listen(server: Server): Promise<string> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Settles when the latest call that hangs has been given up by its client. */
export let hangEnded: Promise<unknown> = Promise.resolve();

/** What the server does after its responses, by the request's script. */
async function act(script: string, context: HandlerContext) {
  if (script === "fail") throw new ConnectError("no such café: 100%", Code.NotFound, { "x-why": "gone" });
  if (script === "hang") await hangEnded;
  if (script === "timeout") context.responseTrailer.set("x-timeout", `${context.timeoutMs()}`);
}

function begin(script: string, context: HandlerContext) {
  if (script === "hang") hangEnded = once(context.signal, "abort");
  context.responseHeader.set("x-user", context.requestHeader.get("x-user") ?? "nobody");
  context.responseTrailer.set("x-key-bin", context.requestHeader.get("x-key-bin") ?? "");
}

const padding = (script: string) =>
  Uint8Array.from({ length: { huge: 100_000, long: 201 }[script] ?? 200 }, (_, i) => i + 56);

/** The service on connect-node and protobuf-es, for an HTTP/1.1 or HTTP/2 server. */
export const connectLab = connectNodeAdapter({
  routes: (router) =>
    router.service(labSchema, {
      async get({ script, count }, context) {
        begin(script, context);
        await act(script, context);
        return { index: count, padding: padding(script) };
      },
      async *watch({ script, count }, context) {
        begin(script, context);
        for (let index = 0; index < count; index++) yield { index, padding: padding(script) };
        await act(script, context);
      },
      async sum(requests) {
        let index = 0;
        for await (const { count } of requests) index += count;
        return { index };
      },
      async *echo(requests) {
        for await (const { count } of requests) yield { index: count };
      },
    }),
});
