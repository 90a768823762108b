// The protocol's corners, with replies that a sound server does not give.
import http from "node:http";
import { Status } from "boundbuf";
import { binaryValues, Code, codeName, GrpcWebClient, type HttpListener, type HttpRequest } from "boundbuf/rpc";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { toBase64 } from "../../runtime/rpc/metadata.js";
import { answer, ask, Lab, listen, newContext } from "./lab.js";

const { get, watch, sum } = Lab.methods;
const webHeaders = { "content-type": "application/grpc-web+proto" };
const frame = (flags: number, body: number[]) => [flags, 0, 0, body.length >> 8, body.length & 255, ...body];
const message = (index: number) => frame(0, [8, index]);
const trailers = (text: string) => frame(0x80, [...Buffer.from(text)]);
const ok = trailers("grpc-status: 0\r\n");

/** A client whose server the test plays. */
function scripted(options = {}) {
  const link = { request: {} as HttpRequest, listener: {} as HttpListener, abort: vi.fn(), resume: vi.fn() };
  const transport = (request: HttpRequest, listener: HttpListener) => Object.assign(link, { request, listener });
  return { link, client: new GrpcWebClient("http://lab.test/api", { transport, ...options }) };
}

function play(body: number[], { status = 200, headers = webHeaders as object, sizes = [body.length], ...rest } = {}) {
  const { link, client } = scripted();
  const seen: number[] = [];
  const call = client.call(watch, ask(), answer(), { onMessage: ({ index }) => seen.push(index), ...rest });
  link.listener.onHeaders(status, headers as never);
  for (let at = 0, i = 0; at < body.length; at += sizes[i++ % sizes.length]) {
    link.listener.onData(body.slice(at, at + sizes[i % sizes.length]));
  }
  link.listener.onEnd();
  return { ...call.result!, seen };
}

describe("the request", () => {
  it("is one framed message, with gRPC-Web's headers and the merged metadata", () => {
    const { link, client } = scripted({ metadata: { a: "client", b: "client" } });
    client.call(get, ask("", 3), answer(), { metadata: { B: "call", "c-bin": Uint8Array.of(255) } });
    expect(link.request).toEqual({
      url: "http://lab.test/api/lab.Lab/Get",
      headers: {
        ...webHeaders,
        accept: webHeaders["content-type"],
        "x-grpc-web": "1",
        a: "client",
        b: "call",
        "c-bin": "/w",
      },
      body: Uint8Array.of(0, 0, 0, 0, 2, 16, 3),
    });
  });

  it.each([
    [0.2, "1m"],
    [99_999_999, "99999999m"],
    [100_000_001, "100001S"],
    [1e12, "277778H"],
    [Infinity, undefined],
  ])("gives a timeout of %d ms in eight digits at most", (timeoutMs, header) => {
    const { link, client } = scripted();
    client.call(get, ask(), answer(), { timeoutMs }).cancel();
    expect(link.request.headers["grpc-timeout"]).toBe(header);
  });

  it("uses the given timer, waits out a deadline past 32 bits, and aborts at its end", () => {
    const timers: [number, () => void][] = [];
    const { link, client } = scripted({ timer: (ms, fire) => timers.push([ms, fire]) && (() => {}) });
    const call = client.call(get, ask(), answer(), { timeoutMs: 2 ** 31 + 4 });
    timers[0][1]();
    expect([call.result, timers[1][0]]).toEqual([undefined, 5]);
    timers[1][1]();
    expect(call.result?.code).toBe(Code.DeadlineExceeded);
    expect(link.abort).toHaveBeenCalledOnce();
  });

  it("is not sent for a method that streams its requests", () => {
    expect(scripted().client.call(sum, ask(), answer()).result?.details).toBe("gRPC-Web cannot stream requests");
  });
});

describe("the response", () => {
  it("reads the same however it is cut", () => {
    const body = [...message(1), ...frame(0, []), ...message(2), ...trailers("Grpc-Status:0\r\nx: a\r\nx: b:c")];
    const property = fc.property(fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1 }), (sizes) => {
      expect(play(body, { sizes })).toMatchObject({ code: Code.Ok, seen: [1, 0, 2], trailers: { x: "a, b:c" } });
    });
    fc.assert(property, { seed: 7 });
  });

  it("is never Ok when it is cut short", () => {
    const body = [...message(1), ...ok];
    for (let length = 0; length < body.length; length++) {
      expect(play(body.slice(0, length)).code).toBe(length === 0 || length === 7 ? Code.Unknown : Code.Internal);
    }
  });

  it.each([200, 503])("takes a trailers-only status over HTTP's %d", (status) => {
    const headers = { ...webHeaders, "grpc-status": "7", "grpc-message": "not%20yours", x: "y" };
    expect(play([], { status, headers })).toMatchObject({ code: 7, details: "not yours", trailers: { x: "y" } });
  });

  it("takes a trailers-only Ok as an empty stream", () => {
    expect(play([], { headers: { "grpc-status": "0" } })).toMatchObject({ code: Code.Ok, seen: [] });
  });

  it("maps a bare HTTP status by gRPC's table", () => {
    const names = [400, 401, 403, 404, 429, 502, 503, 504, 500].map((status) => codeName(play(ok, { status }).code));
    expect(names.join(" ")).toBe(
      "Internal Unauthenticated PermissionDenied Unimplemented Unavailable Unavailable Unavailable Unavailable Unknown",
    );
  });

  it.each(["text/html", "application/grpc-web-text", "application/grpc-web+json"])("is not read as %s", (type) => {
    expect(play(ok, { headers: { "content-type": type } }).code).toBe(Code.Unknown);
  });

  it.each([
    ["a compressed message", frame(1, []), Code.Internal],
    ["compressed trailers", frame(0x81, []), Code.Internal],
    ["a message after the trailers", [...ok, ...message(1)], Code.Internal],
    ["a message that does not parse", [...frame(0, [8]), ...ok], Code.Internal],
    ["an oversized message, from its prefix", [0, 255, 255, 255, 255], Code.ResourceExhausted],
    ["oversized trailers, from their prefix", [0x80, 0, 1, 0, 0], Code.ResourceExhausted],
    ["trailers without a status", trailers("x: y\r\n"), Code.Unknown],
    ["an empty status", trailers("grpc-status:\r\n"), Code.Unknown],
    ["a status that gRPC lacks", trailers("grpc-status: 17\r\n"), Code.Unknown],
  ])("fails on %s", (_name, body, code) => {
    expect(play(body)).toMatchObject({ code, seen: [] });
  });

  it("keeps a broken escape in the status text", () => {
    expect(play(trailers("grpc-status: 3\r\ngrpc-message: %C3%A9 %ff 5%\r\n")).details).toBe("é %ff 5%");
  });

  it("reads the status text as UTF-8, escaped or raw, in a trailer frame or in the headers", () => {
    const texts = fc.string({ unit: "grapheme" }).map((text) => `<${text}à`);
    const property = fc.property(texts, (text) => {
      for (const sent of [encodeURIComponent(text), text.replaceAll("%", "%25")]) {
        expect(play(trailers(`grpc-status: 3\r\ngrpc-message: ${sent}\r\n`)).details).toBe(text);
        const headers = { "grpc-status": "3", "grpc-message": Buffer.from(sent).toString("latin1") };
        expect(play([], { headers }).details).toBe(text);
      }
    });
    fc.assert(property, { seed: 1 });
  });

  it.each(["caf\xe9 ferm\xe9", "déjà 日本"])(
    "keeps the status text %s, which is Latin-1 or decoded already",
    (text) => {
      expect(play([], { headers: { "grpc-status": "3", "grpc-message": text } }).details).toBe(text);
    },
  );

  it("keeps a trailer called __proto__ as data", () => {
    expect(Object.keys(play(trailers("grpc-status: 0\r\n__proto__: x")).trailers)).toContain("__proto__");
  });

  it("stays within the caller's buffer", () => {
    const buffer = new Uint8Array(2);
    const body = [...message(5), ...frame(0, [8, 200, 1]), ...ok];
    expect(play(body, { buffer })).toMatchObject({ code: Code.ResourceExhausted, seen: [5] });
    expect([...buffer]).toEqual([8, 5]);
  });

  it("leaves borrowed bytes alone when the trailers come", () => {
    const { link, client } = scripted();
    const response = answer(newContext(1024, { borrowInput: true }));
    client.call(get, ask(), response, { buffer: new Uint8Array(64) });
    link.listener.onHeaders(200, webHeaders);
    link.listener.onData([...frame(0, [18, 2, 7, 8]), ...ok]);
    link.listener.onEnd();
    expect([...response.padding.view()]).toEqual([7, 8]);
  });

  it("asks for more only when the iterator has taken what came", async () => {
    const { link, client } = scripted();
    const messages = client.call(watch, ask(), answer())[Symbol.asyncIterator]();
    link.listener.onHeaders(200, webHeaders);
    expect(link.listener.onData([...message(1), ...message(2)])).toBe(false);
    expect((await messages.next()).value.index).toBe(1);
    expect((await messages.next()).value.index).toBe(2);
    expect(link.resume).not.toHaveBeenCalled();
    messages.next();
    expect(link.resume).toHaveBeenCalledOnce();
  });
});

it("reports a connection that breaks inside a frame as Unavailable, after the whole messages", async () => {
  let breakOff = () => {};
  const server = http.createServer((_request, response) => {
    response.writeHead(200, webHeaders).write(Uint8Array.from([...message(1), 0, 0]));
    breakOff = () => response.destroy();
  });
  const call = new GrpcWebClient(`http://${await listen(server)}`).call(watch, ask(), answer());
  const seen = [];
  for await (const { index } of call) {
    seen.push(index);
    breakOff();
  }
  server.close();
  expect([seen, call.result?.code]).toEqual([[1], Code.Unavailable]);
});

it("reads and writes binary metadata as Node does, padded or not", () => {
  const property = fc.property(fc.uint8Array(), (bytes) => {
    const padded = Buffer.from(bytes).toString("base64");
    expect(toBase64(bytes)).toBe(padded.replaceAll("=", ""));
    expect(binaryValues(`${padded}, ${toBase64(bytes)}`)).toEqual([bytes, bytes]);
  });
  fc.assert(property, { seed: 7 });
  expect(binaryValues("A")).toBe(Status.InvalidArgument);
});
