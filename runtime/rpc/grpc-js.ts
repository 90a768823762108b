import { type Message, toBytes } from "../message/message.js";
import { isFailure, type Result } from "../status.js";
import {
  addMetadata,
  binaryValues,
  isBinaryName,
  type Metadata,
  type MutableMetadata,
  newMetadata,
  toBase64,
} from "./metadata.js";

// grpc-js queues messages in both directions, where a reused one would be overwritten. So the adapter gives it only
// bytes: it serializes at the moment of sending, and parses at the moment of delivery.

declare const Buffer: { from(buffer: ArrayBufferLike, offset: number, length: number): Uint8Array };

/** The part of the `@grpc/grpc-js` module that the adapter uses. */
export interface GrpcJs {
  readonly Metadata: new () => GrpcJsMetadata;
}

export interface GrpcJsMetadata {
  add(name: string, value: never): void;
  toJSON(): { [name: string]: (string | Uint8Array)[] };
}

/** A call of either side, opened as bidirectional: on the wire, the other three kinds are cases of that. */
export interface GrpcJsStream {
  read(): Uint8Array | null;
  write(bytes: Uint8Array, callback: () => void): boolean;
  on(event: string, listener: (value: never) => void): unknown;
}

/** Sends on a stream, and tells each sender when the connection has taken its message, or never will. */
export class Sender {
  private readonly $stream: GrpcJsStream;
  private readonly $waiting: ((sent: boolean) => void)[] = [];

  constructor(stream: GrpcJsStream) {
    this.$stream = stream;
  }

  $send(message: Message): Result<Promise<boolean>> {
    const bytes = toBytes(message);
    if (isFailure(bytes)) return bytes;
    return new Promise((resolve) => {
      this.$waiting.push(resolve);
      this.$stream.write(toBuffer(bytes), () => this.$waiting.shift()?.(true));
    });
  }

  $close(): void {
    while (this.$waiting.length > 0) this.$waiting.shift()!(false);
  }
}

export function passBytes(bytes: Uint8Array): Uint8Array {
  return bytes;
}

/** Takes metadata that `encodeMetadata` has checked. */
export function toGrpcJsMetadata(grpc: GrpcJs, metadata: MutableMetadata): GrpcJsMetadata {
  const result = new grpc.Metadata();
  Object.keys(metadata).forEach((name) => {
    const text = metadata[name]!;
    const values = isBinaryName(name) ? (binaryValues(text) as Uint8Array[]).map(toBuffer) : [text];
    for (let i = 0; i < values.length; i++) result.add(name, values[i] as never);
  });
  return result;
}

export function fromGrpcJsMetadata(metadata: GrpcJsMetadata): Metadata {
  const result = newMetadata();
  const entries = metadata.toJSON();
  Object.keys(entries).forEach((name) => {
    entries[name]!.forEach((value) => {
      addMetadata(result, name, typeof value === "string" ? value : toBase64(value));
    });
  });
  return result;
}

function toBuffer(bytes: Uint8Array): Uint8Array {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
