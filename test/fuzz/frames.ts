import { deepStrictEqual, ok } from "node:assert/strict";
import { statusName, unwrap, Writer } from "boundbuf";
import { cobs, delimited, FrameReader, frameBufferSize, grpc, writeFrame } from "boundbuf/framing";
import { toHex } from "../support/messages.js";
import { concat, damage } from "../support/random-message.js";
import type { Target } from "./target.js";

const framings = { delimited, grpc, cobs };

/** A stream with some frames damaged gives the same however it is cut, and every frame that it should. */
export const frames: Target = (random, note) => {
  const name = random.pick(["delimited", "grpc", "cobs"] as const);
  const framing = framings[name];
  const size = frameBufferSize(framing, 300);
  const sent = Array.from({ length: 1 + random.below(6) }, () => {
    const length = random.pick([random.below(8), random.below(301), 253 + random.below(4), 400]);
    const payload = random.chance(0.5) ? random.bytes(length) : new Uint8Array(length).fill(random.below(2));
    const id = name === "cobs" ? random.bits() >>> random.below(32) : 0;
    const writer = new Writer(new Uint8Array(512));
    unwrap(writeFrame(framing, writer, payload, id));
    const damaged = random.chance(0.2);
    const bytes = damaged ? damage(writer.view(), random) : writer.view();
    return { frame: `${id}: ${toHex(payload)}`, bytes, sound: !damaged && length <= 300 };
  });
  const stream = concat(sent.map(({ bytes }) => bytes));
  note({ name, stream: toHex(stream) });

  const [whole, cut] = [Infinity, random.pick([1, 7, 300])].map((longest) => {
    const received: string[] = [];
    const reader = new FrameReader(framing, new Uint8Array(size), (bytes, start, end, id) => {
      received.push(`${id}: ${toHex(bytes.subarray(start, end))}`);
    });
    let status = 0;
    for (let at = 0, next = 0; at < stream.length; at = next) {
      next = Math.min(stream.length, longest === Infinity ? longest : at + 1 + random.below(longest));
      status = reader.push(stream, at, next);
    }
    return { received, dropped: reader.dropped, status: status || reader.end() };
  });
  deepStrictEqual(cut, whole);

  const firstBad = sent.findIndex(({ sound }) => !sound);
  const due = sent.filter(({ sound }, i) => sound && (name === "cobs" || firstBad < 0 || i < firstBad));
  let at = 0;
  for (const { frame } of due) {
    at = whole!.received.indexOf(frame, at) + 1;
    ok(at > 0, `lost ${frame}`);
  }
  return `${name} ${statusName(whole!.status)}`;
};
