import { Context, describeError, FixedAllocator, HeapAllocator, Status, toBytes, unwrap } from "boundbuf";
import { Packet } from "./gen/packet_bb.js";

// The sender runs on a host with memory to spare, and may throw.
const outgoing = Packet.create(new Context(new HeapAllocator()));
unwrap(outgoing.setSender("buoy-7"));
unwrap(outgoing.setHops(2));
unwrap(outgoing.mutableSamples().assign([118, 121, 119]));
moveTo(outgoing, 54.18, 7.89, "North Sea");
const frame = unwrap(toBytes(outgoing));

// An update with a new position. A byte of its last field is damaged on the way, after two fields that are sound.
outgoing.clear();
moveTo(outgoing, 55.32, 15.19, "Baltic Sea");
const update = unwrap(toBytes(outgoing));
update[update.length - 1] = 0xff;

// The receiver has 4 KiB, and checks each status.
const allocator = new FixedAllocator(4096);
const ctx = new Context(allocator);
const packet = Packet.create(ctx);

report(`Parsing a packet of ${frame.length} bytes`, packet.parseFrom(frame));
report(`Merging a damaged update of ${update.length} bytes`, packet.mergeFrom(update));
console.log(`In use: ${allocator.used} of ${allocator.capacity} bytes, and ${allocator.peak} at the peak`);
packet.release();
ctx.trim();
console.log(`After release and trim: ${allocator.used} bytes`);

function moveTo(message: Packet, latitude: number, longitude: number, place: string): void {
  const position = unwrap(message.ensurePosition());
  unwrap(position.setLatitude(latitude));
  unwrap(position.setLongitude(longitude));
  unwrap(position.setPlace(place));
}

function report(action: string, status: Status): void {
  const { sender, hops, samples, position } = packet;
  console.log(`${action}: ${status === Status.Ok ? "Ok" : `refused, ${describeError(ctx)}`}`);
  console.log(`  from ${sender}, ${hops} hops, samples ${[...samples].join(" ")}`);
  console.log(`  at ${position?.latitude}, ${position?.longitude} (${position?.place})\n`);
}
