// Bundled into dist/client.js for the dashboard. A browser runs it unchanged.
import { Context, FixedAllocator } from "boundbuf";
import { type Call, Code, codeName, GrpcWebClient, xhrTransport } from "boundbuf/rpc";
import { State, Vehicle, WatchRequest } from "./gen/vehicle_bb.js";

export { Maneuver } from "./gen/vehicle_bb.js";

const ctx = new Context(new FixedAllocator(2048));
const request = WatchRequest.create(ctx);
const state = State.create(ctx);

/** Calls `onState` for each update, always with the same message, and then `onEnd`, with "" if all went well. */
export function watch(
  url: string,
  updates: number,
  onState: (state: State) => void,
  onEnd: (problem: string) => void,
): Call<State> {
  request.setUpdates(updates);
  return new GrpcWebClient(url, { transport: xhrTransport() }).call(Vehicle.methods.watch, request, state, {
    timeoutMs: 10_000 + 200 * updates,
    onMessage: onState,
    onEnd: ({ code, details }) => onEnd(code === Code.Ok ? "" : `${codeName(code)}: ${details}`),
  });
}
