import { asBytes, copyBytes, moveBytes, type RawBytes } from "../host/host.js";
import { holdsBytes, lengthOf } from "../protocol/bytes.js";
import { isIndex } from "../protocol/numbers.js";
import { CORRUPT_FRAME, INVALID_ARGUMENT, OK, SIZE_LIMIT, type Status, TRUNCATED } from "../status.js";
import type { Frame, Framing } from "./framing.js";

/** Takes one frame's payload, `bytes[start..end)`. The bytes are overwritten once it returns. */
export type FrameHandler = (bytes: Uint8Array, start: number, end: number, id: number) => void;

/** Turns the chunks of a stream, cut anywhere, into frames, inside one buffer. */
export class FrameReader {
  /** The bytes held of a frame that is not yet complete. */
  readonly pending: number = 0;
  /** How many damaged or oversized stretches a framing that resyncs has passed over. */
  readonly dropped: number = 0;
  /** Why the last of them was dropped. */
  readonly dropReason: Status = OK;

  private readonly $framing: Framing;
  private readonly $buffer: Uint8Array;
  private readonly $onFrame: FrameHandler;
  private readonly $frame: Frame = { start: 0, end: 0, id: 0 };
  /** How many bytes must be pending before there is more to decide. */
  private $needed: number;
  private $hasHeader = false;
  /** Inside a stretch that has been counted as dropped. */
  private $skipping = false;
  private $pushing = false;
  private $failure: Status = OK;

  constructor(framing: Framing, buffer: Uint8Array | RawBytes, onFrame: FrameHandler) {
    this.$framing = framing;
    this.$buffer = asBytes(buffer);
    this.$onFrame = onFrame;
    this.$needed = framing.headerSize(0);
  }

  /**
   * Reads a chunk, and calls `onFrame` for each frame that it completes.
   *
   * @returns `Ok` when the stream is sound so far, even in the middle of a frame. A bad or oversized frame loses the
   * stream, unless the framing resyncs: its failure is then the answer until `reset()`.
   */
  push(input: Uint8Array | readonly number[] | RawBytes, start = 0, end?: number): Status {
    const chunk = asBytes<Uint8Array | readonly number[]>(input);
    if (end === undefined) end = lengthOf(chunk);
    if (this.$pushing || !isRangeOf(chunk, start, end)) return INVALID_ARGUMENT;
    if (this.$failure !== OK) return this.$failure;

    const { delimiter, resync } = this.$framing;
    // What stands if onFrame throws: the rest of the chunk is then unread, and the place in the stream lost.
    let status: Status = INVALID_ARGUMENT;
    this.$pushing = true;
    try {
      status = delimiter === undefined ? this.$byHeader(chunk, start, end) : this.$byDelimiter(chunk, start, end);
    } finally {
      this.$pushing = false;
      if (status !== OK) {
        this.reset();
        if (delimiter === undefined && !resync) this.$failure = status;
      }
    }
    return status;
  }

  /** Ends the stream and readies the reader for another. `Truncated` means that it stopped inside a frame. */
  end(): Status {
    const status = this.$failure === OK && this.pending > 0 ? TRUNCATED : this.$failure;
    this.reset();
    return status;
  }

  /** Forgets a partial frame and a failure. `dropped` keeps counting. */
  reset(): void {
    this.$expectHeader(0);
    this.$skipping = false;
    this.$failure = OK;
  }

  private $byHeader(chunk: Uint8Array | readonly number[], start: number, end: number): Status {
    const buffer = this.$buffer;
    if (this.$needed > buffer.length || this.$needed < 1) return SIZE_LIMIT;
    let pos = start;
    for (;;) {
      const missing = this.$needed - this.pending;
      if (missing > 0) {
        const count = Math.min(missing, end - pos);
        copyBytes(buffer, this.pending, chunk, pos, count);
        (this as Counters).pending += count;
        pos += count;
        if (count < missing) return OK;
      }

      const status = this.$hasHeader ? this.$deliver() : this.$readHeader();
      if (status !== OK) {
        if (!this.$framing.resync) return status;
        this.$drop(status);
        this.$expectHeader(this.pending - 1);
        moveBytes(buffer, 0, 1, this.pending);
      }
    }
  }

  private $readHeader(): Status {
    const frame = this.$frame;
    frame.id = 0;
    const status = this.$framing.read(this.$buffer, this.pending, frame);
    let needed = this.pending + 1;
    if (status === OK) {
      if (!(frame.start >= 0 && frame.start <= frame.end && frame.end > 0)) return CORRUPT_FRAME;
      needed = frame.end + (this.$framing.trailerSize ?? 0);
    } else if (status !== TRUNCATED) {
      return status;
    }
    if (needed > this.$buffer.length) return SIZE_LIMIT;
    this.$needed = needed;
    this.$hasHeader = status === OK;
    return OK;
  }

  private $deliver(): Status {
    const status = this.$verify();
    if (status !== OK) return status;
    const size = this.$needed;
    this.$expectHeader(this.pending - size);
    this.$skipping = false;
    this.$onFrame(this.$buffer, this.$frame.start, this.$frame.end, this.$frame.id);
    // Bytes are left over only after a resync, which finds frames among those of a false one.
    if (this.pending > 0) moveBytes(this.$buffer, 0, size, this.pending);
    return OK;
  }

  private $byDelimiter(chunk: Uint8Array | readonly number[], start: number, end: number): Status {
    const buffer = this.$buffer;
    const delimiter = this.$framing.delimiter;
    for (let pos = start; pos < end; ) {
      let stop = pos;
      while (stop < end && chunk[stop] !== delimiter) stop++;
      if (stop - pos > buffer.length - this.pending) {
        this.$drop(SIZE_LIMIT);
        (this as Counters).pending = 0;
      } else if (!this.$skipping) {
        copyBytes(buffer, this.pending, chunk, pos, stop - pos);
        (this as Counters).pending += stop - pos;
      }
      if (stop < end) this.$closeFrame();
      pos = stop + 1;
    }
    return OK;
  }

  private $closeFrame(): void {
    const frame = this.$frame;
    const length = this.pending;
    (this as Counters).pending = 0;
    if (length > 0) {
      frame.id = 0;
      const status = this.$framing.read(this.$buffer, length, frame) || this.$verify();
      if (status === OK) this.$onFrame(this.$buffer, frame.start, frame.end, frame.id);
      else this.$drop(status);
    }
    this.$skipping = false;
  }

  private $verify(): Status {
    return this.$framing.verify === undefined ? OK : this.$framing.verify(this.$buffer, this.$frame);
  }

  private $expectHeader(pending: number): void {
    (this as Counters).pending = pending;
    this.$needed = this.$framing.headerSize(0);
    this.$hasHeader = false;
  }

  private $drop(reason: Status): void {
    if (this.$skipping) return;
    this.$skipping = true;
    (this as Counters).dropped++;
    (this as Counters).dropReason = reason;
  }
}

/** The properties that are read-only to everyone but the reader. */
interface Counters {
  pending: number;
  dropped: number;
  dropReason: Status;
}

function isRangeOf(chunk: Uint8Array | readonly number[], start: number, end: number): boolean {
  return isIndex(start) && isIndex(end) && start <= end && end <= lengthOf(chunk) && holdsBytes(chunk, start, end);
}
