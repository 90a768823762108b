import { isMessage } from "../message/message.js";
import type { Bytes } from "../message/strings.js";
import { isByteRange } from "../protocol/bytes.js";
import type { Int64Input, Integer64 } from "../protocol/int64.js";

/** What vitest and Jest give a tester as `this`. */
interface Comparer {
  equals(a: unknown, b: unknown, testers?: never[]): boolean;
}

/** A list, a map, a string, bytes or a 64-bit value. */
interface FieldValue {
  toJSON(): unknown;
}

/**
 * An equality tester for vitest and Jest: `expect.addEqualityTesters([messageEquality])`. Messages are then compared by
 * their fields, with each other or with plain data, and not by their contexts and spare storage.
 */
export function messageEquality(this: Comparer, a: unknown, b: unknown, testers?: unknown[]): boolean | undefined {
  if (isMessage(a) && isMessage(b)) return a.equals(b);
  const [ours, other] = isOurs(a) ? [a, b] : [b, a];
  if (!isOurs(ours)) return undefined;
  if (isWide(ours)) return ours.equals(other as Int64Input);
  if (isByteRange(ours) && !Array.isArray(other)) return (ours as unknown as Bytes).equals(other as Bytes);
  return this.equals(contentsOf(a), contentsOf(b), testers as never[]);
}

// A test runner may load the runtime twice, so nothing here goes by class.

function isOurs(value: unknown): value is FieldValue {
  return isWide(value) || (value as { $ctx?: { allocator?: unknown } } | undefined)?.$ctx?.allocator !== undefined;
}

function isWide(value: unknown): value is Integer64 {
  return typeof (value as Integer64 | undefined)?.$signed === "function";
}

/** One level of a value as plain data. What lies deeper comes back to the tester. */
function contentsOf(value: unknown): unknown {
  if (!isOurs(value)) return value;
  const contents = value.toJSON();
  // A map gives an object without a prototype, which `toStrictEqual` would tell from a literal.
  return typeof contents === "object" && !Array.isArray(contents) ? { ...contents } : contents;
}
