// What a Timestamp and a Duration may hold.

export interface Time {
  readonly $seconds: number;
  readonly $nanos: number;
}

const FIRST_SECOND = -62135596800;
const LAST_SECOND = 253402300799;
const LONGEST_DURATION = 315576000000;
const MAX_NANOS = 999999999;

/** From the year 1 to the year 9999. */
export function isTimestamp(seconds: number, nanos: number): boolean {
  return seconds >= FIRST_SECOND && seconds <= LAST_SECOND && nanos >= 0 && nanos <= MAX_NANOS;
}

/** At most 10,000 years, and both parts have one sign. */
export function isDuration(seconds: number, nanos: number): boolean {
  return Math.abs(seconds) <= LONGEST_DURATION && Math.abs(nanos) <= MAX_NANOS && seconds * nanos >= 0;
}

/** The Timestamp of whole milliseconds since 1970, if there is one. Its nanos count forwards, before 1970 too. */
export function timestampAt(milliseconds: number): Time | undefined {
  const seconds = Math.floor(milliseconds / 1000);
  const nanos = (milliseconds - seconds * 1000) * 1e6;
  return isTimestamp(seconds, nanos) ? { $seconds: seconds, $nanos: nanos } : undefined;
}
