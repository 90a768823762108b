// Shortcuts for write-scalar.ts, which the two quick writers share. Each throws where the plain writer has to take over.
//
// biome-ignore-all lint/style/useTemplate: lowered to ES5, a template is a call, and `+` is not

import { COMPILES, EXACT_PRINTING } from "../host/host.js";
import { base64Slice, latin1Slice, QUOTES_STRINGS } from "../host/native.js";
import type { Context } from "../memory/context.js";
import type { FieldFacts } from "../message/facts.js";
import { giveUp } from "../message/give-up.js";
import type { Bytes, Utf8 } from "../message/strings.js";
import type { Integer64 } from "../protocol/int64.js";
import { decodeAscii } from "../protocol/to-text.js";
import { BYTES, DOUBLE, ENUM, FLOAT, STRING } from "../protocol/types.js";
import { isUtf8 } from "../protocol/unicode.js";
import { reflectEnum } from "../reflect/enum-info.js";
import type { FieldInfo } from "../reflect/message-info.js";
import { OK } from "../status.js";
import { encodeBase64 } from "./base64.js";
import { printDouble, printFloat } from "./numbers.js";
import type { JsonOptions } from "./options.js";
import { Output, RUN } from "./output.js";
import { isNullValue } from "./well-known.js";
import { writeScalar } from "./write-scalar.js";

/** The text is set aside in pieces of about this length, since `+=` copies its left side on engines without ropes. */
export const PIECE = 2048;
/** Up to this many bytes, looking for a character to escape is quicker than `JSON.stringify`. */
const SHORT_TEXT = 32;
// biome-ignore lint/suspicious/noControlCharactersInRegex: those are what JSON escapes
const NEEDS_ESCAPE = /["\\\x00-\x1f]/;

/** One call of `toJsonString`. */
export interface Writing {
  readonly $ctx: Context;
  readonly $options: JsonOptions;
}

/** Gives what stands for a value: its text, or a number or a bool that prints as that. */
export type Print<Call = Writing> = (value: never, writing: Call) => string | number;

/** For a singular field, an element, a map's value or a map's key; undefined for a message. */
export function printFor(info: FieldInfo): Print | undefined {
  const field = info.$value;
  if (field.child) return undefined;
  if (field.type === STRING) return textPrint(field);
  if (field.type === BYTES) return bytesPrint(field);
  if (field.type === DOUBLE) return printDouble;
  if (field.type === FLOAT) return shortenFloat;
  if (field.type !== ENUM) return field.isWide ? printWide : printSimple;
  if (isNullValue(info)) return () => "null";
  const names = reflectEnum(info.enumType!);
  return (value: number, writing) => {
    if (writing.$options.enumAsInteger === true) return value;
    const name = typeof names === "number" ? giveUp() : names.nameOf(value);
    return name === undefined ? value : '"' + name + '"';
  };
}

export function keyPrintFor(info: FieldInfo): Print {
  const print = printFor(info.key!)!;
  return print === printSimple ? (key) => '"' + key + '"' : print;
}

export function printSimple(value: number): number {
  return value;
}

function printWide(value: Integer64): string {
  const hi = value.hi;
  return (
    '"' + (EXACT_PRINTING && hi < 0x200000 && hi > -0x200000 ? hi * 4294967296 + value.lo : value.toString()) + '"'
  );
}

/**
 * The double with the fewest digits that rounds to a float. In the range of most measurements, a float times the powers
 * of ten that are tried is exact. They start at six digits, to which a float that needs fewer rounds as well.
 */
function shortenFloat(value: number, writing: Writing): string | number {
  const size = value < 0 ? -value : value;
  if (!(EXACT_PRINTING && size >= 0.001 && size < 1e7)) return printFloat(writing.$ctx, value);
  const float = writing.$ctx.$float;
  let scale = size < 100 ? 1e4 : size < 1e4 ? 100 : 1;
  while (size * scale < 1e5) scale *= 10;
  for (; ; scale *= 10) {
    const rounded = ((size * scale + 0.5) | 0) / scale;
    float[0] = rounded;
    if (float[0] === size) return value < 0 ? -rounded : rounded;
  }
}

function textPrint(field: FieldFacts): Print {
  return (value: Utf8 & { readonly $ascii?: boolean }, writing) => {
    const { $length: length, $ascii: isAscii } = value;
    const isFit = isAscii || field.verifyUtf8 || isUtf8(value.$data, value.$start, value.$start + length);
    if (!isFit || (length > RUN * 16 && !latin1Slice)) return printInRuns(value, writing, field);
    const text = isAscii ? decodeAscii(value.$data, value.$start, length) : value.toString();
    if ((length <= SHORT_TEXT || !QUOTES_STRINGS) && !NEEDS_ESCAPE.test(text)) return '"' + text + '"';
    return QUOTES_STRINGS ? JSON.stringify(text) : printInRuns(value, writing, field);
  };
}

function bytesPrint(field: FieldFacts): Print {
  return (value: Bytes, writing) => {
    const { $start: start, $length: length } = value;
    if (base64Slice && length > SHORT_TEXT) return '"' + base64Slice.call(value.$data, start, start + length) + '"';
    if (length > RUN) return printInRuns(value, writing, field);
    return '"' + encodeBase64(value.$data, start, start + length) + '"';
  };
}

function printInRuns(value: Utf8 | Bytes, writing: Writing, field: FieldFacts): string {
  const out = new Output(0, "");
  return (writeScalar(out, writing.$ctx, field, value) === OK && out.$finish()) || giveUp();
}

export function joinIntegers(
  integers: ArrayLike<number> & { join?(separator: string): string },
  separator: string,
): string {
  if (!COMPILES && integers.join) return integers.join(separator);
  const array: number[] = [];
  for (let i = 0; i < integers.length; i++) array.push(integers[i]!);
  // V8 prints a plain array as JSON in a fraction of the time that it takes to join any array.
  return separator === "," ? JSON.stringify(array).slice(1, -1) : array.join(separator);
}

/**
 * False only for the empty string. V8 keeps a sum of strings as a tree of its parts until a character is read. That tree
 * is several times the size, and a large one is slow to collect.
 */
export function isFlattened(text: string): boolean {
  return text.charAt(0) !== "";
}
