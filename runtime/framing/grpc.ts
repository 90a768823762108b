import { CORRUPT_FRAME, OK } from "../status.js";
import type { Framing } from "./framing.js";

export const GRPC_PREFIX_SIZE = 5;

/** The message length in the prefix at the start of `bytes`. */
export function grpcMessageSize(bytes: ArrayLike<number>): number {
  return ((bytes[1]! << 24) | (bytes[2]! << 16) | (bytes[3]! << 8) | bytes[4]!) >>> 0;
}

/** gRPC's prefix: a flag byte, then the length in four bytes, big-endian. Compressed messages are refused. */
export const grpc: Framing = {
  headerSize: () => GRPC_PREFIX_SIZE,

  read(bytes, _length, frame) {
    if (bytes[0] !== 0) return CORRUPT_FRAME;
    frame.start = GRPC_PREFIX_SIZE;
    frame.end = GRPC_PREFIX_SIZE + grpcMessageSize(bytes);
    return OK;
  },

  write(writer, start, payloadSize) {
    const bytes = writer.bytes;
    bytes[start] = 0;
    for (let i = 1; i < GRPC_PREFIX_SIZE; i++) bytes[start + i] = (payloadSize >>> (32 - 8 * i)) & 0xff;
    return OK;
  },
};
