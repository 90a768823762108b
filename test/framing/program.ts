// Runs on the engines: writes, damages, cuts and reads a stream in each framing.
import { Context, HeapAllocator, statusName, Writer } from "boundbuf";
import {
  cobs,
  delimited,
  FrameReader,
  type Framing,
  frameBufferSize,
  grpc,
  meshtastic,
  Router,
  writeFrame,
} from "boundbuf/framing";
import { Reading } from "./link_bb.js";

const bytes = (size: number) => (typeof Uint8Array === "function" ? new Uint8Array(size) : new Array(size));

function link(framing: Framing, cobsId: number) {
  const ctx = new Context(new HeapAllocator(8192));
  const size = frameBufferSize(framing, Reading.MAX_ENCODED_SIZE);
  const totals = { frames: 0, sum: 0 };
  const router = new Router(ctx);
  const id = framing === cobs ? cobsId : 0;
  const count = (reading: Reading) => {
    totals.frames++;
    totals.sum += reading.value + reading.raw.length;
  };
  router.on(Reading, count, id);
  const reader = new FrameReader(framing, bytes(size), router.onFrame);
  const reading = Reading.create(ctx);
  const writer = new Writer(bytes(size));

  function send(value: number, step: number, damaged = false) {
    reading.setValue(value);
    writer.reset();
    writeFrame(framing, writer, reading, id);
    if (damaged) writer.bytes[writer.length >> 1] ^= 0x10;
    for (let at = 0; at < writer.length; at += step) {
      reader.push(writer.bytes, at, Math.min(at + step, writer.length));
    }
  }
  function pad(length: number) {
    const raw = [];
    for (let i = 0; i < length; i++) raw.push(length === 300 ? 255 : i & 255);
    reading.setRaw(raw);
  }
  return { reader, totals, send, pad };
}

export function exercise() {
  return [delimited, grpc, cobs, meshtastic].map((framing) => {
    const { reader, totals, send, pad } = link(framing, 0xfffffffe);
    for (let i = 0; i <= 10; i++) {
      pad(30 * i);
      send(-i, 1 + i * i * i, framing === cobs && i === 5);
    }
    reader.push(framing === grpc ? [0, 255, 255, 255, 255] : [255, 255, 255, 255, 15]);
    return [totals.frames, totals.sum, reader.dropped, statusName(reader.end())].join(" ");
  });
}

/** The bytes that `allocated` counts over 3,000 frames, once warm. */
export function garbage(allocated: () => number) {
  // Hermes boxes a number of more than 28 bits when it is stored in a property.
  const links = [delimited, grpc, cobs].map((framing) => link(framing, 0xfffffff));
  for (let i = 0; i < links.length; i++) links[i].pad(200);
  const run = () => {
    for (let i = 0; i < 3000; i++) links[i % 3].send(i, 64);
  };
  for (let i = 0; i < 10; i++) run();
  const before = allocated();
  run();
  return [allocated() - before, links[0].totals.frames + links[1].totals.frames + links[2].totals.frames];
}
