import { Status, Writer } from "boundbuf";
import { meshtastic, writeFrame } from "boundbuf/framing";
import fc from "fast-check";
import { expect, it } from "vitest";
import { frame, readCut } from "./support.js";

const filled = (length: number) => new Array(length).fill(7);
const payloadsOf = (stream: number[], sizes?: number[]) =>
  readCut(meshtastic, 0xffff, stream, sizes).frames.map(({ payload }) => payload);

it("writes the two marks and a big-endian length", () => {
  expect(frame(meshtastic, [8, 1])).toEqual([0x94, 0xc3, 0, 2, 8, 1]);
  expect(frame(meshtastic, filled(512)).slice(0, 4)).toEqual([0x94, 0xc3, 2, 0]);
});

it("refuses to write more than 512 bytes, and leaves the writer as it was", () => {
  const writer = new Writer(new Uint8Array(1024));
  expect([writeFrame(meshtastic, writer, filled(513)), writer.length]).toEqual([Status.OutOfRange, 0]);
});

it.each([513, 0x94c3, 0xffff])("takes a length of %i for noise, even with a buffer that could hold it", (size) => {
  const stream = [0x94, 0xc3, size >> 8, size & 0xff, ...frame(meshtastic, filled(512))];
  expect(readCut(meshtastic, 0xffff, stream)).toMatchObject({ frames: [{ payload: filled(512) }], dropped: 1 });
});

it("finds a frame that starts inside a false header", () => {
  for (const noise of [[0x94], [0x94, 0xc3], [0x94, 0xc3, 0x03]]) {
    expect(payloadsOf([...noise, ...frame(meshtastic, [1, 2])])).toEqual([[1, 2]]);
  }
});

it("gives every frame among log text and wake-up bytes, however the stream is cut", () => {
  const noise = fc.array(fc.oneof(fc.nat(127), fc.constant(0xc3)));
  const pieces = fc.array(fc.tuple(noise, fc.array(fc.nat(255), { maxLength: 512, size: "max" })), { maxLength: 5 });
  const cuts = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });
  const property = fc.property(pieces, cuts, (sent, sizes) => {
    const stream = sent.flatMap(([text, payload]) => [...text, ...frame(meshtastic, payload)]);
    expect(payloadsOf(stream, sizes)).toEqual(sent.map(([, payload]) => payload));
  });
  fc.assert(property, { seed: 7, numRuns: 40 });
});
