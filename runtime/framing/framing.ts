import type { Writer } from "../protocol/writer.js";
import type { Status } from "../status.js";

/** Where a frame's payload lies in the reader's buffer. `Framing.read` fills it in. */
export interface Frame {
  start: number;
  end: number;
  /** The message id. It stays 0 in a framing that carries none. */
  id: number;
}

/** How a link marks off one message from the next. It holds no state, so any number of readers can share it. */
export interface Framing {
  /** The bytes that come before a payload of this size. It never falls as the size grows. */
  headerSize(payloadSize: number): number;

  /** The bytes that come after the payload, such as a checksum. Default 0. */
  readonly trailerSize?: number;

  /** After a bad frame, look for the next one a byte further on, instead of giving up on the stream. */
  readonly resync?: boolean;

  /** A byte that ends each frame and appears nowhere inside one. It implies `resync`. */
  readonly delimiter?: number;

  /**
   * Reads the header at the start of `bytes`, of which `length` have arrived, and at least `headerSize(0)`. With a
   * `delimiter` they are a whole frame instead, of any length, and may be decoded in place.
   *
   * @returns `Ok` with `frame` filled in, `Truncated` for one more byte of header, or another failure for a bad frame.
   */
  read(bytes: Uint8Array, length: number, frame: Frame): Status;

  /** Checks a frame once all of it has arrived. Its trailer starts at `frame.end`. */
  verify?(bytes: Uint8Array, frame: Frame): Status;

  /**
   * Fills in the header at `start` and the trailer, around a payload that is already in place. `writer.length` is at
   * the trailer's end; a framing that needs less room than it asked for lowers it.
   */
  write(writer: Writer, start: number, payloadSize: number, id: number): Status;
}

/** A buffer of this size reads or writes any frame whose payload is within `maxEncodedSize`. */
export function frameBufferSize(framing: Framing, maxEncodedSize: number): number;
export function frameBufferSize(framing: Framing, maxEncodedSize: number | undefined): number | undefined;
export function frameBufferSize(framing: Framing, maxEncodedSize: number | undefined): number | undefined {
  if (maxEncodedSize === undefined) return undefined;
  return framing.headerSize(maxEncodedSize) + maxEncodedSize + (framing.trailerSize ?? 0);
}
