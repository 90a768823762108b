import { failWith } from "../memory/error.js";
import { isBuiltIn } from "../message/given.js";
import type { Message } from "../message/message.js";
import { isDuration, isTimestamp, type Time, timestampAt } from "../message/time.js";
import type { Int64, Int64Input } from "../protocol/int64.js";
import { INVALID_ARGUMENT, OUT_OF_RANGE, type Status } from "../status.js";
import { isWellKnown, refuseTarget } from "./target.js";

/** A Timestamp or a Duration, of this module or as `optimize=memory` generates it. */
interface TimeMessage extends Message {
  readonly seconds: Int64;
  readonly nanos: number;
  setSeconds(value: Int64Input): Status;
  setNanos(value: number): Status;
}

/** Whole milliseconds since 1970, rounded towards the past. NaN if the fields make no Timestamp. */
export function timestampMs(timestamp: TimeMessage): number {
  const seconds = timestamp.seconds.toNumber();
  return isTimestamp(seconds, timestamp.nanos) ? seconds * 1000 + Math.floor(timestamp.nanos / 1e6) : NaN;
}

/** The time to the millisecond. An invalid `Date` if the fields make no Timestamp. */
export function timestampDate(timestamp: TimeMessage): Date {
  return new Date(timestampMs(timestamp));
}

/** Takes a `Date`, or milliseconds since 1970, from the year 1 to the year 9999. */
export function setTimestamp(timestamp: TimeMessage, time: Date | number): Status {
  return setTime(timestamp, "Timestamp", isBuiltIn(time, "Date") ? (time as Date).getTime() : time, timestampAt);
}

/** Milliseconds, with their fraction. NaN if the fields make no Duration. */
export function durationMs(duration: TimeMessage): number {
  const seconds = duration.seconds.toNumber();
  return isDuration(seconds, duration.nanos) ? seconds * 1000 + duration.nanos / 1e6 : NaN;
}

/** Takes milliseconds, up to 10,000 years either way, and rounds them to the nanosecond. */
export function setDuration(duration: TimeMessage, milliseconds: number): Status {
  return setTime(duration, "Duration", milliseconds, durationOf);
}

/** Both parts take the sign. */
function durationOf(milliseconds: number): Time | undefined {
  const sign = milliseconds < 0 ? -1 : 1;
  const nanos = Math.round(((sign * milliseconds) % 1000) * 1e6);
  const seconds = Math.floor((sign * milliseconds) / 1000) + Math.floor(nanos / 1e9);
  return isDuration(seconds, 0) ? { $seconds: sign * seconds, $nanos: sign * (nanos % 1e9) } : undefined;
}

function setTime(
  target: TimeMessage,
  kind: string,
  milliseconds: unknown,
  split: (milliseconds: number) => Time | undefined,
): Status {
  if (!isWellKnown(target, kind)) return refuseTarget(target, kind);
  if (typeof milliseconds !== "number") return failWith(target.$ctx, INVALID_ARGUMENT, `not a value for a ${kind}`);
  const time = split(milliseconds);
  if (!time) return failWith(target.$ctx, OUT_OF_RANGE, `no ${kind} holds ${milliseconds} ms`);
  // Only the first write can need storage, so a failure changes nothing.
  return target.setSeconds(time.$seconds) || target.setNanos(time.$nanos);
}
