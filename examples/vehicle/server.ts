// As much of a gRPC-Web server as one streaming method needs. Any other, or a proxy before a gRPC server, would do.
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { Context, FixedAllocator, Status, unwrap, Writer } from "boundbuf";
import { FrameReader, frameBufferSize, grpc, writeFrame } from "boundbuf/framing";
import { Code } from "boundbuf/rpc";
import { drive } from "./drive.js";
import { State, Vehicle, WatchRequest } from "./gen/vehicle_bb.js";

const TRAILERS_FLAG = 0x80;

export function createVehicleServer(tickMs = 100): Server {
  const ctx = new Context(new FixedAllocator(4096));
  const state = State.create(ctx);
  const writer = new Writer(new Uint8Array(frameBufferSize(grpc, State.MAX_ENCODED_SIZE)));
  let tick = 0;

  async function watch(request: IncomingMessage, response: ServerResponse): Promise<Code> {
    const asked = WatchRequest.create(ctx);
    const parses: Status[] = [];
    const buffer = new Uint8Array(frameBufferSize(grpc, WatchRequest.MAX_ENCODED_SIZE));
    const reader = new FrameReader(grpc, buffer, (bytes, start, end) =>
      parses.push(asked.parseFrom(bytes, start, end)),
    );
    for await (const chunk of request) reader.push(chunk);
    if (reader.end() !== Status.Ok || parses.length !== 1 || parses[0] !== Status.Ok) return Code.Internal;

    for (let sent = 0; sent < asked.updates && !response.destroyed; sent++) {
      drive(state, ++tick);
      writer.reset();
      unwrap(writeFrame(grpc, writer, state));
      response.write(writer.view().slice()); // Node keeps the bytes until they are sent
      await sleep(tickMs);
    }
    return Code.Ok;
  }

  return createServer(async (request, response) => {
    response.setHeader("content-type", "application/grpc-web+proto");
    const known = request.url === Vehicle.methods.watch.path;
    const code = known ? await watch(request, response).catch(() => Code.Internal) : Code.Unimplemented;
    const trailers = Buffer.from(`grpc-status: ${code}\r\n`);
    response.end(Uint8Array.of(TRAILERS_FLAG, 0, 0, 0, trailers.length, ...trailers));
  });
}
