import { COUNT_LIMIT, DEPTH_LIMIT, type Failure, OUT_OF_MEMORY, SIZE_LIMIT } from "../status.js";

/** gRPC's status codes. They are 0 or positive, where boundbuf's own failures are negative. */
export const Code = {
  Ok: 0,
  Cancelled: 1,
  Unknown: 2,
  InvalidArgument: 3,
  DeadlineExceeded: 4,
  NotFound: 5,
  AlreadyExists: 6,
  PermissionDenied: 7,
  ResourceExhausted: 8,
  FailedPrecondition: 9,
  Aborted: 10,
  OutOfRange: 11,
  Unimplemented: 12,
  Internal: 13,
  Unavailable: 14,
  DataLoss: 15,
  Unauthenticated: 16,
} as const;
export type Code = (typeof Code)[keyof typeof Code];

export function codeName(code: Code): string {
  return Object.keys(Code).filter((name) => Code[name as keyof typeof Code] === code)[0] ?? "Unknown";
}

/** A code from a peer. One that gRPC does not define is `Unknown`. */
export function toCode(value: number): Code {
  return value >>> 0 === value && value <= Code.Unauthenticated ? (value as Code) : Code.Unknown;
}

/** The code for a message that could not be read or written: too much for a limit, or else malformed. */
export function codeOfFailure(failure: Failure): Code {
  const tooMuch =
    failure === OUT_OF_MEMORY || failure === SIZE_LIMIT || failure === COUNT_LIMIT || failure === DEPTH_LIMIT;
  return tooMuch ? Code.ResourceExhausted : Code.Internal;
}
