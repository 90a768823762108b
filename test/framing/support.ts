import { Status, Writer } from "boundbuf";
import { FrameReader, type Framing, frameBufferSize, writeFrame } from "boundbuf/framing";
import { expect } from "vitest";

export interface Sent {
  id: number;
  payload: number[];
}

/** A vendor's framing: two magic bytes, an id, a length in two bytes, and a one-byte sum at the end. */
export const vendor: Framing = {
  headerSize: () => 5,
  trailerSize: 1,
  resync: true,
  read(bytes, _length, frame) {
    if (bytes[0] !== 0xaa || bytes[1] !== 0x55) return Status.CorruptFrame;
    frame.id = bytes[2];
    frame.start = 5;
    frame.end = 5 + ((bytes[3] << 8) | bytes[4]);
    return Status.Ok;
  },
  verify: (bytes, frame) => (bytes[frame.end] === sum(bytes, 0, frame.end) ? Status.Ok : Status.CorruptFrame),
  write({ bytes, length }, start, size, id) {
    if (size > 0xffff || id > 0xff) return Status.OutOfRange;
    bytes.set([0xaa, 0x55, id, size >> 8, size & 0xff], start);
    bytes[length - 1] = sum(bytes, start, length - 1);
    return Status.Ok;
  },
};

function sum(bytes: Uint8Array, start: number, end: number) {
  return bytes.subarray(start, end).reduce((total, byte) => total + byte, 0) & 0xff;
}

export function frame(framing: Framing, payload: number[], id = 0): number[] {
  const writer = new Writer(new Uint8Array(frameBufferSize(framing, payload.length)).fill(0xee));
  expect(writeFrame(framing, writer, payload, id)).toBe(Status.Ok);
  return [...writer.view()];
}

/** A reader that records its frames. */
export function record(framing: Framing, maxPayload: number) {
  const frames: Sent[] = [];
  const buffer = new Uint8Array(frameBufferSize(framing, maxPayload));
  const reader = new FrameReader(framing, buffer, (bytes, start, end, id) => {
    frames.push({ id, payload: [...bytes.subarray(start, end)] });
  });
  return { frames, reader, buffer };
}

/** Pushes a stream in pieces of the given sizes, round and round, and gives all that can be seen of the reader. */
export function readCut(framing: Framing, maxPayload: number, stream: number[], sizes = [stream.length]) {
  const { frames, reader } = record(framing, maxPayload);
  let status: Status = Status.Ok;
  for (let at = 0, i = 0; at < stream.length; i++) {
    const piece = stream.slice(at, at + sizes[i % sizes.length]);
    status = reader.push(i % 2 === 0 ? Uint8Array.from(piece) : piece);
    at += piece.length;
  }
  return { frames, status, dropped: reader.dropped, pending: reader.pending, end: reader.end() };
}
