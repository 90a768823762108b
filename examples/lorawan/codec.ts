import { Context, describeError, FixedAllocator, isFailure, Status, toBytes } from "boundbuf";
import { assign, type MessageInit, type PlainObject, toObject } from "boundbuf/object";
import { Downlink, Uplink } from "./gen/valve_bb.js";

const PORT = 10;

type Answer<T> = T | { errors: string[] };

export function decodeUplink(input: {
  bytes: number[];
  fPort: number;
}): Answer<{ data: PlainObject<Uplink, { enums: "name" }> }> {
  if (input.fPort !== PORT) return { errors: [`unknown fPort ${input.fPort}`] };
  const ctx = new Context(new FixedAllocator(Uplink.MAX_FOOTPRINT));
  const uplink = Uplink.parse(ctx, input.bytes);
  const data = isFailure(uplink) ? uplink : toObject(uplink, { enums: "name" });
  return isFailure(data) ? { errors: [describeError(ctx)] } : { data };
}

export function encodeDownlink(input: { data: MessageInit<Downlink> }): Answer<{ bytes: number[]; fPort: number }> {
  const ctx = new Context(new FixedAllocator(Downlink.MAX_FOOTPRINT));
  const downlink = Downlink.create(ctx);
  // `assign` checks every key, type and bound, whatever the server hands over.
  const status = assign(downlink, input.data);
  const bytes = status === Status.Ok ? toBytes(downlink) : status;
  return isFailure(bytes) ? { errors: [describeError(ctx)] } : { bytes: [].slice.call(bytes), fPort: PORT };
}
