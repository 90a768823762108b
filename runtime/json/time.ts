// Timestamps and durations as text. The calendar is worked out here, since small engines disagree on `Date` for early years.

import type { Time } from "../message/time.js";

const DAY = 86400;

/** The days from 1970 to the first of a month, which may be the 13th. Its years start in March, to end on the leap day. */
function daysBefore(year: number, month: number): number {
  const years = month > 2 ? year : year - 1;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  return years * 365 + leapDays + Math.floor((153 * ((month + 9) % 12) + 2) / 5) - 719468;
}

/** Nothing, or a point and up to nine digits. */
function isFraction(text: string): boolean {
  return text === "" || (text.length <= 10 && /^\.\d+$/.test(text));
}

function nanosOf(fraction: string): number {
  return fraction ? parseInt(`${fraction}00000000`.slice(1, 10), 10) : 0;
}

export function parseTimestamp(text: string): Time | undefined {
  // Patterns on MuJS and Espruino can do little, so the numbers are found by their places.
  const isUtc = text.slice(-1) === "Z";
  const zoneAt = text.length - (isUtc ? 1 : 6);
  const zone = isUtc ? "+00:00" : text.slice(zoneAt);
  const isWhole = /^0000-00-00T00:00:00[-+]00:00$/.test((text.slice(0, 19) + zone).replace(/\d/g, "0"));
  if (zoneAt < 19 || !isWhole || !isFraction(text.slice(19, zoneAt))) return undefined;
  const year = parseInt(text.slice(0, 4), 10);
  const month = pairAt(text, 5);
  const day = pairAt(text, 8);
  const days = daysBefore(year, month) + day - 1;
  if (month < 1 || month > 12 || day < 1 || days >= daysBefore(year, month + 1)) return undefined;
  const minutes = minutesAt(text, 11);
  const seconds = pairAt(text, 17);
  const offset = minutesAt(zone, 1);
  if (minutes < 0 || seconds > 59 || offset < 0) return undefined;
  const inUtc = zone.charAt(0) === "-" ? minutes + offset : minutes - offset;
  return { $seconds: days * DAY + inUtc * 60 + seconds, $nanos: nanosOf(text.slice(19, zoneAt)) };
}

function pairAt(text: string, pos: number): number {
  return parseInt(text.slice(pos, pos + 2), 10);
}

/** Reads `hh:mm`; -1 if no day has that time. */
function minutesAt(text: string, pos: number): number {
  const hours = pairAt(text, pos);
  const minutes = pairAt(text, pos + 3);
  return hours > 23 || minutes > 59 ? -1 : hours * 60 + minutes;
}

export function parseDuration(text: string): Time | undefined {
  const sign = text.charAt(0) === "-" ? -1 : 1;
  const point = text.indexOf(".");
  // Without a point, these end at the last character, which is the unit.
  const seconds = text.slice(sign < 0 ? 1 : 0, point);
  const fraction = text.slice(point, -1);
  if (text.slice(-1) !== "s" || !/^\d+$/.test(seconds) || !isFraction(fraction)) return undefined;
  return { $seconds: sign * parseInt(seconds, 10), $nanos: sign * nanosOf(fraction) };
}

function padded(value: number, width: number): string {
  return `00000000${Math.floor(value)}`.slice(-width);
}

/** Nothing, or 3, 6 or 9 digits. */
function fractionOf(nanos: number): string {
  return nanos === 0 ? "" : `.${padded(nanos, 9).slice(0, nanos % 1e6 === 0 ? 3 : nanos % 1e3 === 0 ? 6 : 9)}`;
}

export function printTimestamp(seconds: number, nanos: number): string {
  const days = Math.floor(seconds / DAY);
  let year = Math.floor(days / 365.2425) + 1971;
  while (daysBefore(year, 1) > days) year--;
  let month = 12;
  while (daysBefore(year, month) > days) month--;
  const date = `${padded(year, 4)}-${padded(month, 2)}-${padded(days - daysBefore(year, month) + 1, 2)}`;
  const time = seconds - days * DAY;
  return `${date}T${padded(time / 3600, 2)}:${padded((time / 60) % 60, 2)}:${padded(time % 60, 2)}${fractionOf(nanos)}Z`;
}

export function printDuration(seconds: number, nanos: number): string {
  return `${seconds < 0 || nanos < 0 ? "-" : ""}${Math.abs(seconds)}${fractionOf(Math.abs(nanos))}s`;
}
