import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { Context, FixedAllocator, Status, statusName, unwrap, Writer } from "boundbuf";
import { delimited, FrameReader, frameBufferSize, writeFrame } from "boundbuf/framing";
import { buildNanopbProgram } from "../../scripts/nanopb.js";
import { Command, State } from "./gen/thermostat_bb.js";

// All the memory is taken here, in sizes that the generator worked out from thermostat.options.
const allocator = new FixedAllocator(Command.MAX_FOOTPRINT + State.MAX_FOOTPRINT);
const ctx = new Context(allocator);
const command = Command.create(ctx);
const state = State.create(ctx);
unwrap(command.reserve());
unwrap(state.reserve());
const writer = new Writer(new Uint8Array(frameBufferSize(delimited, Command.MAX_ENCODED_SIZE)));
const reader = new FrameReader(delimited, new Uint8Array(frameBufferSize(delimited, State.MAX_ENCODED_SIZE)), onState);
console.log(`Reserved ${allocator.used} of ${allocator.capacity} bytes`);

const firmware = buildNanopbProgram(fileURLToPath(new URL("thermostat.c", import.meta.url)), ["thermostat.proto"]);
const device = spawn(firmware, { stdio: ["pipe", "pipe", "inherit"] });
let answered = (): void => {};
device.stdout.on("data", (chunk: Buffer) => unwrap(reader.push(chunk)));

await send("Kitchen", 205);
await send("", 180);
await send("The long gallery", 190);
await send("", 40000);
await send("Long gallery", -15);
device.stdin.end();
await once(device, "close");
console.log(`The peak was ${allocator.peak} bytes`);

/** What the device would refuse is refused here, by the setter, and never reaches the line. */
async function send(room: string, target: number): Promise<void> {
  const status = command.setRoom(room) || command.setTarget(target);
  console.log(`-> "${room}", ${target}${status === Status.Ok ? "" : `: not sent, ${statusName(status)}`}`);
  if (status !== Status.Ok) return;
  writer.reset();
  unwrap(writeFrame(delimited, writer, command));
  await new Promise<void>((resolve) => {
    answered = resolve;
    device.stdin.write(writer.view());
  });
}

function onState(bytes: Uint8Array, start: number, end: number): void {
  unwrap(state.parseFrom(bytes, start, end), ctx);
  console.log(`<- ${state.room} is set to ${state.target}; history ${[...state.history].join(" ")}`);
  answered();
}
