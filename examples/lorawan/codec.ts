import { Context, describeError, FixedAllocator, isFailure, type Message, type MessageClass } from "boundbuf";
import { decodeObject, encodeObject, type MessageInit } from "boundbuf/object";
import { Downlink, Uplink } from "./gen/valve_bb.js";

const PORT = 10;

/** The budget for a message that lacks a bound, and so has no `MAX_FOOTPRINT`. */
const UNBOUNDED_BUDGET = 32768;

interface Payload {
  bytes: number[];
  fPort: number;
}

type Answer<T> = T | { errors: string[] };

export function decodeUplink(input: Payload): Answer<{ data: object }> {
  return decode(Uplink, input);
}

/** The Things Stack calls this for every downlink that it shows, without checking that it exists. */
export function decodeDownlink(input: Payload): Answer<{ data: object }> {
  return decode(Downlink, input);
}

export function encodeDownlink(input: { data: MessageInit<Downlink> }): Answer<Payload> {
  const ctx = contextFor(Downlink);
  // Every key, type and bound is checked, whatever the server hands over. The Things Stack turns `{}` into `null`.
  const bytes = encodeObject(ctx, Downlink, input.data, { nulls: "empty" });
  return isFailure(bytes) ? { errors: [describeError(ctx)] } : { bytes: [].slice.call(bytes), fPort: PORT };
}

function decode(type: MessageClass<Message>, { bytes, fPort }: Payload): Answer<{ data: object }> {
  if (fPort !== PORT) return { errors: [`unknown fPort ${fPort}`] };
  const ctx = contextFor(type);
  // ChirpStack would show a Uint8Array as an object with numbered keys.
  const data = decodeObject(ctx, type, bytes, { enums: "name", bytes: "array" });
  return isFailure(data) ? { errors: [describeError(ctx)] } : { data };
}

function contextFor(type: MessageClass<Message>): Context {
  return new Context(new FixedAllocator(type.MAX_FOOTPRINT ?? UNBOUNDED_BUDGET));
}
