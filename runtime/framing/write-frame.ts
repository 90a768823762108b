import { asBytes, copyBytes, moveBytes, type RawBytes } from "../host/host.js";
import { classOf, isMessage, type MessageAsBytes } from "../message/message.js";
import { holdsBytes, lengthOf } from "../protocol/bytes.js";
import { isIndex } from "../protocol/numbers.js";
import { Writer } from "../protocol/writer.js";
import { INVALID_ARGUMENT, OK, OUTPUT_FULL, type Status } from "../status.js";
import type { Framing } from "./framing.js";

/**
 * Appends one frame to the writer. A failure leaves `writer.length` as it was.
 *
 * @param payload A message, or bytes that are already encoded.
 * @param id For a framing that carries one. Default: the id in the message's schema, or else 0.
 */
export function writeFrame(
  framing: Framing,
  writer: Writer,
  payload: MessageAsBytes | Uint8Array | readonly number[] | RawBytes,
  id?: number,
): Status {
  if (!(writer instanceof Writer) || !isIndex(writer.length)) return INVALID_ARGUMENT;
  const frameId = id ?? (isMessage(payload) ? classOf(payload).$table.id : undefined) ?? 0;
  if (!isIndex(frameId)) return INVALID_ARGUMENT;

  const start = writer.length;
  const status = appendFrame(framing, writer, payload, frameId);
  if (status !== OK) writer.length = start;
  return status;
}

function appendFrame(
  framing: Framing,
  writer: Writer,
  payload: MessageAsBytes | ArrayLike<number> | RawBytes,
  id: number,
): Status {
  const start = writer.length;
  // The payload goes behind the smallest header and moves if it needs a larger one, which is cheaper than sizing it.
  const guess = start + framing.headerSize(0);
  if (guess > writer.bytes.length) return OUTPUT_FULL;
  writer.length = guess;
  const status = isMessage(payload)
    ? payload.serialize(writer)
    : appendBytes(writer, asBytes(payload as ArrayLike<number>));
  if (status !== OK) return status;

  const size = writer.length - guess;
  const at = start + framing.headerSize(size);
  const end = at + size + (framing.trailerSize ?? 0);
  if (end > writer.bytes.length) return OUTPUT_FULL;
  if (at !== guess) moveBytes(writer.bytes, at, guess, size);
  writer.length = end;
  return framing.write(writer, start, size, id);
}

function appendBytes(writer: Writer, bytes: ArrayLike<number>): Status {
  if (lengthOf(bytes) < 0 || !holdsBytes(bytes, 0, bytes.length)) return INVALID_ARGUMENT;
  if (bytes.length > writer.bytes.length - writer.length) return OUTPUT_FULL;
  copyBytes(writer.bytes, writer.length, bytes, 0, bytes.length);
  writer.length += bytes.length;
  return OK;
}
