import { OK } from "../status.js";
import type { Framing } from "./framing.js";
import { putVarint, readLeadingVarint, varintSize } from "./varint.js";

/** A varint length, then the message: nanopb's `PB_ENCODE_DELIMITED` and Java's `writeDelimitedTo`. */
export const delimited: Framing = {
  headerSize: varintSize,

  read(bytes, length, frame) {
    const status = readLeadingVarint(bytes, length, frame);
    if (status !== OK) return status;
    frame.end = frame.start + frame.id;
    frame.id = 0;
    return OK;
  },

  write(writer, start, payloadSize) {
    putVarint(writer.bytes, start, payloadSize);
    return OK;
  },
};
