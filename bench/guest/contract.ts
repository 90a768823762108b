// What passes between the benchmark and the scripts that it runs on an engine.

export const TIMED_OPERATIONS = ["decode", "read", "encode", "fill", "first"] as const;
export const OPERATIONS = [...TIMED_OPERATIONS, "garbage", "latency", "memory"] as const;
export type Operation = (typeof OPERATIONS)[number];

/** Bytes, or text for JSON. */
export type Input = Uint8Array | string;

/** One library's code for one root type. Messages are opaque here. */
export interface Codec {
  /** May return the same message each time. */
  decode(input: Input): unknown;
  /** Decodes into a message, and for boundbuf a context, of its own. */
  decodeNew(input: Input): unknown;
  read(message: unknown): number;
  digest(message: unknown): number;
  fill(data: unknown): unknown;
  encode(message: unknown): number;
  /** What the last `encode` wrote. */
  output(): Input;
}

export interface Setting {
  inputs: Input[];
  largestInput: number;
  /** Whether `decodeNew` will be called. */
  decodesNew: boolean;
  borrowInput: boolean;
}

/** The exports of a printed program: a codec's maker for each root type. */
export interface Subject {
  codecs: ((setting: Setting) => Codec)[];
}

export interface Job {
  operations: Operation[];
  /** `input` is a JSON document or a JSON array of bytes, and `data` a JSON document to fill a message from. */
  samples: { root: number; input: string; data: string }[];
  inputForm: "text" | "bytes" | "buffer";
  stride: number;
  borrowInput: boolean;
  /** Whether the library keeps storage between calls, so that its first pass is slower than the rest. */
  warms: boolean;
  verify: boolean;
  pace: Pace;
}

export interface Pace {
  batchMs: number;
  /** Timing ends after this many batches in a row that are no faster than the best, */
  patience: number;
  /** but lasts at least `minMs`, and no batch starts after `maxMs`. */
  minMs: number;
  maxMs: number;
}

export interface Outcome {
  /** Microseconds or bytes, for one message. */
  values: Partial<Record<Operation, number>>;
  /** The digest of each operation's result, over all samples. */
  digests: Partial<Record<Operation, number>>;
}
