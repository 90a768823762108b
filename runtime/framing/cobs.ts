import { isIndex } from "../protocol/numbers.js";
import { wordAt } from "../protocol/scan.js";
import { CORRUPT_FRAME, OK } from "../status.js";
import { crc32 } from "./crc32.js";
import type { Framing } from "./framing.js";
import { putVarint, readLeadingVarint, varintSize } from "./varint.js";

const MAX_ID_SIZE = 5;
const CRC_SIZE = 4;
/** The code of a block of 254 bytes, the only kind that no zero follows. */
const FULL_BLOCK = 0xff;

/**
 * For noisy lines: `00`, COBS(varint id, message, little-endian CRC-32 of both), `00`. The opening zero cuts a frame
 * off from whatever noise came before it.
 */
export const cobs: Framing = {
  headerSize,
  trailerSize: 5, // the CRC and the closing zero
  delimiter: 0,

  read(bytes, length, frame) {
    const end = unstuff(bytes, length) - CRC_SIZE;
    if (end < 1) return CORRUPT_FRAME;
    if (wordAt(bytes, end) !== crc32(bytes, 0, end)) return CORRUPT_FRAME;
    if (readLeadingVarint(bytes, end, frame) !== OK || !isIndex(frame.id)) return CORRUPT_FRAME;
    frame.end = end;
    return OK;
  },

  write(writer, start, payloadSize, id) {
    const bytes = writer.bytes;
    const payload = start + headerSize(payloadSize);
    const from = payload - varintSize(id);
    const end = payload + payloadSize;
    putVarint(bytes, from, id);
    const crc = crc32(bytes, from, end);
    for (let i = 0; i < CRC_SIZE; i++) bytes[end + i] = (crc >>> (8 * i)) & 0xff;

    const stuffedEnd = stuff(bytes, start + 1, from, end + CRC_SIZE);
    bytes[start] = 0;
    bytes[stuffedEnd] = 0;
    writer.length = stuffedEnd + 1;
    return OK;
  },
};

/** The opening zero, the id, and all that stuffing can add: with that head start it works in place. */
function headerSize(payloadSize: number): number {
  const codes = 1 + (((MAX_ID_SIZE + payloadSize + CRC_SIZE) / (FULL_BLOCK - 1)) | 0);
  return 1 + codes + MAX_ID_SIZE;
}

/** Encodes `from`..`end` at `to`, and returns where the result ends. */
function stuff(bytes: Uint8Array, to: number, from: number, end: number): number {
  let codeAt = to;
  let out = to + 1;
  for (let i = from; i < end; i++) {
    const byte = bytes[i]!;
    if (byte !== 0) bytes[out++] = byte;
    if (byte === 0 || (out - codeAt === FULL_BLOCK && i + 1 < end)) {
      bytes[codeAt] = out - codeAt;
      codeAt = out++;
    }
  }
  bytes[codeAt] = out - codeAt;
  return out;
}

/** Decodes in place, and returns the new length, or -1 when a block runs past the end. */
function unstuff(bytes: Uint8Array, length: number): number {
  let out = 0;
  let pos = 0;
  while (pos < length) {
    const code = bytes[pos]!;
    const blockEnd = pos + code;
    if (blockEnd > length) return -1;
    for (pos++; pos < blockEnd; pos++) bytes[out++] = bytes[pos]!;
    if (code !== FULL_BLOCK && pos < length) bytes[out++] = 0;
  }
  return out;
}
