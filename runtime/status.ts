// The runtime uses the plain constants, which bundlers inline. Programs use the `Status` object.
export const OK = 0;
export const OUT_OF_MEMORY = -1;
export const TRUNCATED = -2;
export const MALFORMED_VARINT = -3;
export const INVALID_TAG = -4;
export const INVALID_UTF8 = -5;
export const DEPTH_LIMIT = -6;
export const SIZE_LIMIT = -7;
export const COUNT_LIMIT = -8;
export const WRONG_FIXED_SIZE = -9;
export const OUT_OF_RANGE = -10;
export const OUTPUT_FULL = -11;
export const MISSING_REQUIRED = -12;
export const INVALID_ARGUMENT = -13;
export const CORRUPT_FRAME = -14;
export const NEEDS_REFLECTION = -15;

/** The outcome of an operation: `Ok` is 0, and every failure is negative. */
export const Status = {
  Ok: 0,
  OutOfMemory: -1,
  Truncated: -2,
  MalformedVarint: -3,
  InvalidTag: -4,
  InvalidUtf8: -5,
  DepthLimit: -6,
  SizeLimit: -7,
  CountLimit: -8,
  WrongFixedSize: -9,
  OutOfRange: -10,
  OutputFull: -11,
  MissingRequired: -12,
  InvalidArgument: -13,
  CorruptFrame: -14,
  NeedsReflection: -15,
} as const;

export type Status = (typeof Status)[keyof typeof Status];
export type Failure = Exclude<Status, 0>;

/** A value, or the reason why there is none. */
export type Result<T> = T | Failure;

export function isFailure(result: unknown): result is Failure {
  return typeof result === "number" && result < 0;
}

export function statusName(status: number): string {
  for (const name in Status) {
    if (Status[name as keyof typeof Status] === status) return name;
  }
  return "Unknown";
}
