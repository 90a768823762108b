import { CORRUPT_FRAME, OK, OUT_OF_RANGE } from "../status.js";
import type { Framing } from "./framing.js";

const HEADER_SIZE = 4;
const FIRST_MARK = 0x94;
const SECOND_MARK = 0xc3;
/** The protocol's limit. A header that announces more is noise, and waiting for its payload would swallow frames. */
const MAX_PAYLOAD_SIZE = 512;

/** Meshtastic's serial and TCP streams: `94 C3`, then the length in two bytes, big-endian. Log text is passed over. */
export const meshtastic: Framing = {
  headerSize: () => HEADER_SIZE,
  resync: true,

  read(bytes, _length, frame) {
    const size = (bytes[2]! << 8) | bytes[3]!;
    if (bytes[0] !== FIRST_MARK || bytes[1] !== SECOND_MARK || size > MAX_PAYLOAD_SIZE) return CORRUPT_FRAME;
    frame.start = HEADER_SIZE;
    frame.end = HEADER_SIZE + size;
    return OK;
  },

  write(writer, start, payloadSize) {
    if (payloadSize > MAX_PAYLOAD_SIZE) return OUT_OF_RANGE;
    const bytes = writer.bytes;
    bytes[start] = FIRST_MARK;
    bytes[start + 1] = SECOND_MARK;
    bytes[start + 2] = payloadSize >> 8;
    bytes[start + 3] = payloadSize & 0xff;
    return OK;
  },
};
