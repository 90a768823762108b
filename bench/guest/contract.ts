// What passes between the benchmark and the scripts that it runs on an engine.

/** On a message that is reused. */
export const WARM_OPERATIONS = ["decode", "read", "encode", "fill"] as const;
/** Those that the documents show. */
export const HEADLINE_OPERATIONS = [
  ...WARM_OPERATIONS,
  ...(["toObject", "decodeObject", "assign", "encodeObject", "parse", "toJson", "fromJson"] as const),
] as const;
export const TIMED_OPERATIONS = [...HEADLINE_OPERATIONS, "first"] as const;
export const OPERATIONS = [...TIMED_OPERATIONS, "garbage", "latency", "memory"] as const;
export type TimedOperation = (typeof TIMED_OPERATIONS)[number];
export type Operation = (typeof OPERATIONS)[number];

/** Bytes, or text for JSON. */
export type Input = Uint8Array | string;

/**
 * One library's code for one root type, with a function for each timed operation that the library has. Messages stay
 * inside it, as they do in a program for a small engine, so that `boundbuf bundle` sees all that is done with them.
 */
export interface Codec extends Partial<Record<TimedOperation, (argument: never) => unknown>> {
  /** Decodes into a message of its own, and keeps that. The result is what `encode` and `toJson` take. */
  hold(input: Input, data?: unknown): number;
  /** What `assign` and `encodeObject` take. Without this function, it is the document that `JSON.parse` gives. */
  toPlain?(input: Input, data?: unknown): unknown;
  /** The checksum of the message that was last decoded. */
  digest(): number;
  /** The checksum of what `toObject` or `decodeObject` gave. */
  digestPlain?(plain: unknown): number;
  /** What the last `encode`, `fill` or `assign` wrote. */
  output(): Input;
}

export interface Setting {
  inputs: Input[];
  largestInput: number;
  /** Whether messages will be made with contexts of their own. */
  decodesNew: boolean;
  borrowInput: boolean;
}

/** The exports of a printed program: a codec's maker for each root type. */
export interface Subject {
  codecs: ((setting: Setting) => Codec)[];
}

/** A sample in the forms that the operations start from, each as JSON. A form that none needs is empty. */
export interface SampleTexts {
  root: number;
  /** An array of bytes, or for the JSON library its document. */
  input: string;
  /** For `fill`, and for a library that cannot encode what it decoded. */
  data: string;
  /** For `assign` and `encodeObject`. */
  plain: string;
  /** ProtoJSON. */
  json: string;
}

export interface Job {
  operations: Operation[];
  samples: SampleTexts[];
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
