import { RESERVES_PROTO } from "../host/host.js";
import type { Input } from "../protocol/bytes.js";
import type { MessageNotes } from "./notes.js";

/** An object that a program gives or gets. */
export type Plain = Record<string, unknown>;

/** What the options of `toObject` make of the values that have more than one plain form. `path` names the field. */
export interface PlainForm {
  $wants(path: string): boolean;
  /** The low half is unsigned, and the high one carries any sign. */
  $ofWide(low: number, high: number, path: string): unknown;
  $ofBytes(bytes: Input, start: number, length: number): unknown;
  /** The value of the field with this number, in the type that has these notes. */
  $ofEnum(value: number, notes: MessageNotes | undefined, number: number, path: string): unknown;
  /** Called for a map with the key `__proto__`, where no object can have it. */
  $refuseProto?(path: string): void;
}

/** Gives an object an entry of a map. An assignment would take the key `__proto__` for the prototype. */
export function addEntry(plain: Plain, key: string, value: unknown): void {
  if (RESERVES_PROTO && key === "__proto__") return;
  Object.defineProperty(plain, key, { value, writable: true, enumerable: true, configurable: true });
}
